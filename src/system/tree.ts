import type { Stats } from 'node:fs';
import { getOrCreate } from '../model/collections.js';
import { LIMITS } from '../model/limits.js';
import { sortedSet } from '../model/text.js';
import { lstat, readFolder, readLink } from './files.js';
import { type Matcher, globMatcher } from './glob.js';

/** Resolves symlinks and `..` as a chroot does. `linkAt` gives the target if a path is a link. Undefined for a loop. */
export function resolveLinks(
  path: string,
  followLast: boolean,
  linkAt: (path: string) => string | undefined,
): string | undefined {
  const pending = path.split('/').filter(Boolean).reverse();
  let resolved = '';
  for (let hops = 0; pending.length > 0;) {
    const name = pending.pop()!;
    if (name === '..') resolved = resolved.slice(0, Math.max(resolved.lastIndexOf('/'), 0));
    if (name === '..' || name === '.') continue;
    const target = followLast || pending.length > 0 ? linkAt(`${resolved}/${name}`) : undefined;
    if (target === undefined) {
      resolved += `/${name}`;
      continue;
    }
    if (++hops > LIMITS.symlinkHops) return undefined;
    if (target.startsWith('/')) resolved = '';
    pending.push(...target.split('/').filter(Boolean).reverse());
  }
  return resolved || '/';
}

/** A folder seen as a chroot sees it: no path or symlink leads out. Paths are absolute within it. */
export class Tree {
  private readonly links = new Map<string, string | undefined>();
  private readonly matchers = new Map<string, Matcher>();
  private readonly prefix: string;

  /** `root` is a real path. */
  constructor(readonly root: string) {
    this.prefix = root === '/' ? '' : root;
  }

  diskPath(path: string): string {
    return this.prefix + path;
  }

  /** Resolves symlinks and `..` as far as the path exists. Undefined for a loop. */
  resolve(path: string, followLast = true): string | undefined {
    return resolveLinks(path, followLast, (link) => this.linkAt(link));
  }

  find(path: string, followLast = true): { path: string; stats: Stats } | undefined {
    const resolved = this.resolve(path, followLast);
    const stats = resolved === undefined ? undefined : lstat(this.diskPath(resolved));
    return stats && { path: resolved!, stats };
  }

  /** The existing paths that match a glob whose wildcards stay within one component, sorted. */
  glob(pattern: string): string[] {
    let paths = [''];
    for (const component of pattern.split('/').filter(Boolean)) {
      paths = paths.flatMap((folder) =>
        this.namesMatching(folder, component).map((name) => `${folder}/${name}`),
      );
    }
    return sortedSet(paths.filter((path) => this.find(path, false)));
  }

  /** Everything below the root, without following a symlink. */
  *walk(
    onError: (folder: string, error: unknown) => void,
  ): Generator<[path: string, stats: Stats | undefined]> {
    const folders = [''];
    for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
      let names: string[] = [];
      try {
        names = readFolder(this.diskPath(`${folder}/`));
      } catch (error) {
        onError(folder || '/', error);
      }
      for (const name of names) {
        const path = `${folder}/${name}`;
        const stats = lstat(this.diskPath(path));
        if (stats?.isDirectory()) folders.push(path);
        yield [path, stats];
      }
    }
  }

  private namesMatching(folder: string, component: string): string[] {
    if (!/[*?[{]/.test(component)) return [component];
    const found = this.find(folder);
    if (!found?.stats.isDirectory()) return [];
    const matches = getOrCreate(this.matchers, component, () => globMatcher([component], { dot: false }));
    try {
      return readFolder(this.diskPath(found.path)).filter(matches);
    } catch {
      return []; // A shell passes over an unreadable folder too.
    }
  }

  private linkAt(path: string): string | undefined {
    return getOrCreate(this.links, path, () =>
      lstat(this.diskPath(path))?.isSymbolicLink() ? readLink(this.diskPath(path)) : undefined,
    );
  }
}
