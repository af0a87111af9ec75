import { dirname, join } from 'node:path';
import { parseFields } from '../formats/deb-control.js';
import { UsageError, causeOf } from '../model/errors.js';
import { otherFormatOf } from '../packages/archives/identify.js';
import { sortedSet } from '../model/text.js';
import { readFolder, readUserText, realPath, stat } from '../system/files.js';

/** The binary packages of an upload, which lie beside its .changes file. */
function listedIn(path: string, warn: (message: string, file: string) => void): string[] {
  const files = parseFields(readUserText(path, 'the changes file')).get('files');
  if (files === undefined) throw new UsageError(`${path} has no field Files`);
  const names = files.match(/(?<=\s)[^\s/]+\.[ud]?deb(?=\s*$)/gm) ?? [];
  if (names.length === 0) warn('lists no built package', path);
  return names.map((name) => join(dirname(path), name));
}

/** The packages that were named, and those in the folders that were. What is no package is found out later. */
export function findPackages(
  given: readonly string[],
  warn: (message: string, file: string) => void,
): string[] {
  const visited = new Set<string>();
  const below = (folder: string): string[] => {
    try {
      if (visited.has(realPath(folder))) return [];
      visited.add(realPath(folder));
      return sortedSet(readFolder(folder)).flatMap((name) => {
        const path = `${folder.replace(/\/+$/, '')}/${name}`;
        if (otherFormatOf(name)) {
          warn(`is left out, as the format of ${otherFormatOf(name)} packages is not read`, path);
        }
        return stat(path)?.isDirectory() ? below(path) : /\.(?:[ud]?deb|rpm)$/.test(name) ? path : [];
      });
    } catch (error) {
      throw new UsageError(`cannot read the folder ${folder}: ${causeOf(error)}`);
    }
  };
  if (given.length === 0) throw new UsageError('a .deb, an .rpm or a folder of them is needed');
  if (!given.some(stat)) throw new UsageError(`cannot read ${given[0]}: no such file or folder`);
  const paths = given.flatMap((path) => {
    if (!stat(path)?.isDirectory()) return path.endsWith('.changes') ? listedIn(path, warn) : path;
    visited.clear();
    const all = below(path);
    const built = all.filter((file) => !/\.(?:no)?src\.rpm$/.test(file));
    if (built.length === 0) warn('holds no built .deb or .rpm', path);
    else if (built.length < all.length) warn('its source rpms are left out', path);
    return built;
  });
  if (paths.length === 0) {
    throw new UsageError(
      `there is no built .deb or .rpm in ${given.join(', ')}; for a buildroot, use 'reqprov scan'`,
    );
  }
  return [...new Set(paths)];
}
