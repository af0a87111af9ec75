import { type Stats, lstatSync } from 'node:fs';
import { dirname, isAbsolute, normalize } from 'node:path';
import { getOrCreate } from '../model/collections.js';
import { causeOf } from '../model/errors.js';
import { baseName, isInside } from '../model/paths.js';
import type { FileKind } from '../method.js';
import type { Diagnostic, Log } from '../model/report.js';
import { sortedSet, toBytes } from '../model/text.js';
import { realPath } from '../system/files.js';
import { classify } from './file.js';
import type { Workspace } from './workspace.js';

export interface InputSettings {
  /** Whether any method may get the file. Others are not even opened. */
  wants(path: string): boolean;
  diagnostics: Diagnostic[];
  log?: Log;
  progress?: (files: number) => void;
  classified?: (kind: FileKind) => void;
}

function fail(settings: InputSettings, file: string, message: string): void {
  settings.diagnostics.push({ level: 'error', method: null, file, message, failed: true });
}

function add(
  workspace: Workspace,
  settings: InputSettings,
  path: string,
  diskPath: string,
  known?: Stats,
): void {
  workspace.listed.add(path);
  settings.progress?.(workspace.listed.size);
  if (!settings.wants(path)) {
    return known?.isDirectory() ? undefined : settings.log?.(2, `${path}: left out (skip)`);
  }
  try {
    const stats = known ?? lstatSync(toBytes(diskPath));
    const facts = classify(path, diskPath, stats);
    if (facts) {
      settings.classified?.(facts.kind);
      workspace.add(facts);
    } else if (!stats.isDirectory()) {
      settings.log?.(2, `${path}: not a regular file (skip)`);
    }
  } catch (error) {
    fail(settings, path, `cannot read: ${causeOf(error)}`);
  }
}

/** A checkout's own records hold sample hooks, and are no part of what it installs. */
const VERSION_CONTROL = /\/\.(?:git|hg|svn|bzr)(?:\/|$)/;

/** Classifies every file of the buildroot, except those in the folder `apart`. */
export function addTree(workspace: Workspace, given: InputSettings, apart?: string): void {
  const settings = { ...given, wants: (path: string) => given.wants(path) && !VERSION_CONTROL.test(path) };
  const tree = workspace.buildroot!;
  const unreadable = (folder: string, error: unknown): void => {
    if (settings.wants(`${folder}/`)) fail(settings, folder, `cannot read the folder: ${causeOf(error)}`);
  };
  for (const [path, stats] of tree.walk(unreadable)) {
    if (!apart || !isInside(path, apart)) add(workspace, settings, path, tree.diskPath(path), stats);
  }
}

/** Resolves every component but the last, so that a symlink stays a symlink. */
export function resolveFolders(path: string, cache = new Map<string, string>()): string {
  const name = baseName(path);
  if (name === '' || name === '.' || name === '..') return realPath(path);
  const folder = getOrCreate(cache, dirname(path), realPath);
  return `${folder === '/' ? '' : folder}/${name}`;
}

/** Classifies files that are named by their paths on disk. */
export function addFiles(workspace: Workspace, settings: InputSettings, paths: Iterable<string>): void {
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
      fail(settings, given, `cannot read: ${causeOf(error)}`);
    }
  }
}
