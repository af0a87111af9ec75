import { braceExpand, minimatch } from 'minimatch';
import { getOrCreate, memoized } from '../../model/collections.js';
import { DamagedStore } from '../../model/errors.js';
import type { PackageRecord, PackageSet } from '../../model/package.js';
import { baseName, folderOf, isInside } from '../../model/paths.js';
import { globMatcher } from '../../system/glob.js';
import type { Store } from './store.js';

export type Summary = PackageSet['summary'] & {
  /** What the sources were when the catalogue was built. */
  stamp: string;
  isEmpty: boolean;
  /** It lacks files in `DEFERRED_FOLDERS`. A question about those has it rebuilt, as damage does. */
  hasDeferred: boolean;
};

/** They hold over two fifths of Debian's files, and few packages use another's there. */
export const DEFERRED_FOLDERS = ['doc', 'help', 'icons', 'locale'].map((name) => `/usr/share/${name}`);

/** What a catalogue keeps in its store. Lists within a line are parted by NUL. */
export const KEYS = {
  /** Runs of owners, parted by commas, and then names. Two NULs part the runs. An owner may have its version after a space. */
  files: (folder: string): string => folder,
  /**
   * The folders of one depth. `top` is as many of their first components as `topDepthOf` says, and is left out of each.
   * The key begins as a path does, which keeps these long lists away from the packages.
   */
  folders: (top: string, depth: number): string => `/\0${depth}${top}`,
  /** A PackageRecord as JSON, for each version and architecture. */
  package: (name: string): string => `package ${name}`,
  /** A package and what it provides, with the version. */
  providers: (name: string): string => `providers ${name}`,
  /** A path that no package lists, and the packages that make it. */
  unlisted: 'unlisted',
};

export const topDepthOf = (depth: number): number => (depth > 5 ? 3 : depth > 2 ? 2 : 0);

const MAX_DEPTH = 32;
const KEPT_LISTINGS = 20_000;

/** One or more repositories: who ships a path, who provides a name, and what a package requires. */
export class Catalogue implements PackageSet {
  readonly kind = 'repository';
  readonly summary: Summary;
  private readonly listings = new Map<string, Map<string, string>>();
  private readonly globs = new Map<string, string[]>();
  private unlisted: Map<string, string[]> | undefined;

  constructor(private readonly store: Store<Summary>) {
    this.summary = store.summary;
  }

  namesIn(folder: string): string[] {
    return [...this.listing(folder).keys()];
  }

  ownersOf(path: string): string[] {
    const names = [...new Set(this.entriesOf(path).map((entry) => entry.split(' ', 1)[0]!))];
    return this.summary.sharesContents
      ? names.filter((name) => this.store.get(KEYS.package(name)).length > 0)
      : names;
  }

  ships({ name, version }: PackageRecord, path: string): boolean {
    return this.entriesOf(path).some((entry) => entry === name || entry === `${name} ${version}`);
  }

  /** The commands that packages make when they are installed, each by a likely path. */
  unlistedCommands(): ReadonlyMap<string, string[]> {
    return (this.unlisted ??= new Map(
      this.store.get(KEYS.unlisted).map((line) => {
        const [path, ...packages] = line.split('\0');
        return [path!, packages];
      }),
    ));
  }

  /** The folders that may match a glob. One without wildcards is returned as it is. */
  folders(glob: string): string[] {
    return getOrCreate(this.globs, glob, () =>
      braceExpand(glob).flatMap((plain) => {
        if (!/[*?[]/.test(plain)) return [plain];
        this.refuseDeferred((folder) => minimatch(folder, plain, { partial: true }));
        const parts = plain.split('/');
        const depths = plain.includes('**')
          ? Array.from({ length: MAX_DEPTH }, (_, i) => i)
          : [parts.length - 1];
        const tops = (depth: number): string[] =>
          depth > 2
            ? this.folders(
                parts
                  .slice(0, topDepthOf(depth) + 1)
                  .join('/')
                  .replaceAll('**', '*'),
              )
            : [''];
        return depths
          .flatMap((depth) => {
            const plainParts = parts.slice(topDepthOf(depth) + 1).filter((part) => /^[\w.-]+$/.test(part));
            return tops(depth).flatMap((top) =>
              this.foldersBelow(top, depth, plain.includes('**') ? [] : plainParts),
            );
          })
          .filter(globMatcher([plain]));
      }),
    );
  }

  readonly packages = memoized((name: string) =>
    this.store.get(KEYS.package(name)).map((line) => JSON.parse(line) as PackageRecord),
  );

  readonly providers = memoized((name: string) =>
    this.store.get(KEYS.providers(name)).map((line) => line.split('\0') as [name: string, provide: string]),
  );

  /** Those of one depth that have all the texts in what follows `top`. */
  private foldersBelow(top: string, depth: number, texts: readonly string[]): string[] {
    const mayMatch = (rest: string): boolean => texts.every((text) => rest.includes(text));
    const lines = this.store.get(KEYS.folders(top, depth)).filter(mayMatch);
    return Array.from(
      new Set(lines.flatMap((line) => line.split('\0').filter(mayMatch))),
      (rest) => top + rest,
    );
  }

  private refuseDeferred(isAsked: (folder: string) => boolean): void {
    if (this.summary.hasDeferred && DEFERRED_FOLDERS.some(isAsked)) throw new DamagedStore();
  }

  private entriesOf(path: string): string[] {
    return this.listing(folderOf(path)).get(baseName(path))?.split(',') ?? [];
  }

  private listing(folder: string): Map<string, string> {
    if (this.listings.size > KEPT_LISTINGS) this.listings.clear();
    return getOrCreate(this.listings, folder, () => {
      this.refuseDeferred((deferred) => isInside(folder, deferred));
      const files = new Map<string, string>();
      for (const run of this.store.get(KEYS.files(folder)).flatMap((line) => line.split('\0\0'))) {
        const [owners, ...names] = run.split('\0');
        for (const name of names) files.set(name, files.has(name) ? `${files.get(name)},${owners}` : owners!);
      }
      return files;
    });
  }
}
