import { type Stats, lstatSync } from 'node:fs';
import { dirname, isAbsolute, normalize } from 'node:path';
import { getOrCreate } from '../model/collections.js';
import { failure } from '../model/diagnostics.js';
import { causeOf } from '../model/errors.js';
import { baseName, isInside } from '../model/paths.js';
import type { Log } from '../model/report.js';
import { sortedSet, toBytes } from '../model/text.js';
import { realPath } from '../system/files.js';
import type { Tuner } from '../system/tuning.js';
import { classify } from './file.js';
import { Workspace, type WorkspaceOptions } from './workspace.js';

export interface ClassifyOptions extends WorkspaceOptions {
  /** Whether a file is left out. It is then not even opened. */
  skips?(path: string): boolean;
  log?: Log;
  /** Told how many files were found, as none done of so many. */
  progress?: (done: number, total: number) => void;
  tuner?: Tuner;
}

function add(
  workspace: Workspace,
  settings: ClassifyOptions,
  path: string,
  diskPath: string,
  known?: Stats,
): void {
  workspace.listed.add(path);
  settings.progress?.(0, workspace.listed.size);
  if (settings.skips?.(path)) {
    return known?.isDirectory() ? undefined : settings.log?.(2, `${path}: left out (skip)`);
  }
  try {
    const stats = known ?? lstatSync(toBytes(diskPath));
    const facts = classify(path, diskPath, stats);
    if (facts) {
      settings.tuner?.add(facts.kind, facts.size);
      workspace.add(facts);
    } else if (!stats.isDirectory()) {
      settings.log?.(2, `${path}: not a regular file (skip)`);
    }
  } catch (error) {
    workspace.unreadable.push(failure(`cannot read: ${causeOf(error)}`, path));
  }
}

/** A checkout's own records hold sample hooks, and are no part of what it installs. */
const VERSION_CONTROL = /\/\.(?:git|hg|svn|bzr)(?:\/|$)/;

/** Classifies every file of the buildroot, except those in the folder `apart`. */
export function classifyTree(options: ClassifyOptions, apart?: string): Workspace {
  const workspace = new Workspace(options);
  const skips = (path: string): boolean => options.skips?.(path) || VERSION_CONTROL.test(path);
  const [tree, settings] = [workspace.buildroot!, { ...options, skips }];
  const unreadable = (folder: string, error: unknown): void => {
    if (skips(`${folder}/`)) return;
    workspace.unreadable.push(failure(`cannot read the folder: ${causeOf(error)}`, folder));
  };
  for (const [path, stats] of tree.walk(unreadable)) {
    if (!apart || !isInside(path, apart)) add(workspace, settings, path, tree.diskPath(path), stats);
  }
  options.tuner?.finish();
  return workspace;
}

/** Resolves every component but the last, so that a symlink stays a symlink. */
export function resolveFolders(path: string, cache = new Map<string, string>()): string {
  const name = baseName(path);
  if (name === '' || name === '.' || name === '..') return realPath(path);
  const folder = getOrCreate(cache, dirname(path), realPath);
  return `${folder === '/' ? '' : folder}/${name}`;
}

/** Classifies files that are named by their paths on disk. */
export function classifyFiles(paths: Iterable<string>, settings: ClassifyOptions): Workspace {
  const workspace = new Workspace(settings);
  const tree = workspace.buildroot;
  const spellings = workspace.buildrootSpellings;
  const folders = new Map<string, string>();
  const locate = (given: string): [path: string, diskPath: string] => {
    if (!tree) {
      const diskPath = resolveFolders(given, folders);
      if (!isAbsolute(given) || given.includes('/../')) return [diskPath, diskPath];
      return [/\/\.?\//.test(given) ? normalize(given) : given, diskPath];
    }
    const prefix = spellings.find((spelling) => isInside(given, spelling));
    const absolute = prefix ? tree.root + given.slice(prefix.length) : resolveFolders(given, folders);
    if (!isInside(absolute, tree.root)) throw new Error(`it lies outside the buildroot ${tree.root}`);
    const path = tree.resolve(absolute.slice(tree.root.length), false);
    if (path === undefined) throw new Error('too many levels of symbolic links');
    return [path, tree.diskPath(path)];
  };
  // A string is an iterable too, of its characters.
  for (const given of sortedSet(typeof paths === 'string' ? [paths] : paths)) {
    try {
      const [path, diskPath] = locate(given);
      if (workspace.listed.has(path)) continue;
      workspace.givenAs.set(path, given);
      add(workspace, settings, path, diskPath);
    } catch (error) {
      workspace.unreadable.push(failure(`cannot read: ${causeOf(error)}`, given));
    }
  }
  settings.tuner?.finish();
  return workspace;
}
