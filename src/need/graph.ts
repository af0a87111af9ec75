/** Which files of a package load or run which others. */
import { resolve } from 'node:path';
import { getOrCreate, groupBy } from '../model/collections.js';
import { folderOf, usrTwin } from '../model/paths.js';
import type { Finding, Skipped } from '../model/report.js';
import { type PackagedFile, isPlugIn } from './roles.js';

interface Edge {
  to: string;
  /** Only an option leads there. */
  isFeature: boolean;
  /** The line that leads there may never run. */
  isDoubted: boolean;
}

const nameOf = (dependency: string): string => dependency.split(' ', 1)[0]!;

/** The files whose running makes the finding count: its own, or for a library's line the programs that reach it. */
export function usersOf({ file, reachedFrom }: Finding): readonly string[] {
  return reachedFrom ?? (file === null ? [] : [file]);
}

export class FileGraph {
  private readonly edges = new Map<string, Edge[]>();

  private reversed: Map<string, { from: string }[]> | undefined;

  constructor(files: readonly PackagedFile[], findings: readonly Finding[], skipped: readonly Skipped[]) {
    const add = (from: string, to: string, isFeature: boolean, isDoubted = false): void =>
      void getOrCreate(this.edges, from, () => []).push({
        to,
        isFeature: isFeature || (isPlugIn(to) && !isPlugIn(from)),
        isDoubted,
      });
    const providers = new Map<string, string>();
    for (const { type, dependency, file } of findings) {
      if (type === 'provides' && file !== null) providers.set(nameOf(dependency), file);
    }
    for (const { path, linkTarget } of files) {
      const target = linkTarget === undefined ? undefined : resolve(folderOf(path), linkTarget);
      for (const to of target ? [target, usrTwin(target) ?? target] : []) add(path, to, false);
    }
    for (const { reason, file, command } of skipped) {
      if (reason === 'self' && file !== null && command) add(file, command, false);
    }
    for (const finding of findings) {
      const { type, via, file, reachedFrom } = finding;
      if (reachedFrom) for (const program of reachedFrom) add(program, file!, true);
      const to =
        via === 'buildroot'
          ? finding.path
          : providers.size > 0 && type !== 'provides'
            ? providers.get(nameOf(finding.dependency))
            : undefined;
      // A probe for a file of the package itself succeeds, but a module may well be loaded only on request.
      const isFeature = finding.need === 'feature' || (type !== 'requires' && finding.command === undefined);
      if (to !== undefined) {
        for (const from of finding.scriptlet ? [SCRIPTLETS] : usersOf(finding)) {
          add(from, to, isFeature, finding.doubt !== undefined);
        }
      }
    }
  }

  /** The files themselves, and all that lead to them whatever the options. */
  leadingTo(ends: Iterable<string>): Set<string> {
    this.reversed ??= groupBy(
      [...this.edges].flatMap(([from, edges]) =>
        edges.flatMap(({ to, isFeature }) => (isFeature ? [] : { from, to })),
      ),
      ({ to }) => to,
    );
    const reached = new Set(ends);
    for (const path of reached) for (const { from } of this.reversed.get(path) ?? []) reached.add(from);
    return reached;
  }

  /** The files themselves, and all that they lead to. */
  reach(starts: Iterable<string>, withFeatures: boolean): Set<string> {
    return this.follow(starts, ({ isFeature }) => withFeatures || !isFeature);
  }

  /** The files themselves, and all that they lead to beyond doubt. */
  surelyReach(starts: Iterable<string>): Set<string> {
    return this.follow(starts, ({ isFeature, isDoubted }) => !isFeature && !isDoubted);
  }

  private follow(starts: Iterable<string>, counts: (edge: Edge) => boolean): Set<string> {
    const reached = new Set(starts);
    for (const path of reached) {
      for (const edge of this.edges.get(path) ?? []) if (counts(edge)) reached.add(edge.to);
    }
    return reached;
  }
}

/** Stands for all the scriptlets, which are no files of the package. */
export const SCRIPTLETS = 'scriptlets';
