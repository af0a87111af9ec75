/** Finds the source of an installed file by its content. */
import fastGlob from 'fast-glob';
import { getOrCreate, groupBy } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import { digestOf, userFolder } from '../../system/files.js';
import type { SourceFinder } from './sarif.js';

/** Returns a function that gives the path below the root of a file with this digest. One of the same name is preferred. */
export function sourceFinder(root: string): SourceFinder {
  const cwd = userFolder(root, 'the source root');
  const options = { cwd, dot: true, stats: true, followSymbolicLinks: false, suppressErrors: true } as const;
  const bySize = groupBy(fastGlob.sync(['**', '!**/.git/**'], options), ({ stats }) => stats!.size);
  const digests = new Map<string, string>();
  return (digest = '', installed) => {
    const size = parseInt(digest);
    // A build leaves copies behind, as in debian/demo/usr/bin.
    const rank = (path: string): number =>
      +(baseName(path) !== baseName(installed)) + 2 * +path.endsWith(installed);
    return (bySize.get(size) ?? [])
      .map(({ path }) => path)
      .filter((path) => getOrCreate(digests, path, () => digestOf(`${cwd}/${path}`, size)) === digest)
      .sort((a, b) => rank(a) - rank(b) || a.length - b.length || (a < b ? -1 : 1))[0];
  };
}
