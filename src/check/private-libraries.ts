import { resolve } from 'node:path';
import { configuredFolders } from '../formats/elf/loader.js';
import type { InputFile } from '../method.js';
import { groupBy } from '../model/collections.js';
import { baseName, folderOf } from '../model/paths.js';
import type { Use } from '../model/use.js';

export interface PrivateLibrary {
  /** Such as `liba.so.1()(64bit)`. */
  capability: string;
  file: string;
}

const LOADER_FOLDER = /^(?:\/usr)?\/lib(?:32|64|x32)?(?:\/\w+-linux-\w+)?(?:\/glibc-hwcaps\/[^/]+|\/tls)?$/;

/** The sonames of a package that ld.so(8) would not find: not in its folders, in those that the package adds, or by a link there. */
export function privateLibraries(
  uses: readonly Use[],
  files: ReadonlyMap<string, InputFile>,
): PrivateLibrary[] {
  const sonames = uses.filter(
    ({ type, file, dependency }) =>
      type === 'provides' && files.get(file!)?.kind === 'elf' && /^[^(]*(?:\(\)|$)/.test(dependency),
  );
  if (sonames.length === 0) return [];
  const all = [...files.values()];
  const added = configuredFolders(all);
  const isFound = (path: string): boolean =>
    LOADER_FOLDER.test(folderOf(path)) || added.includes(folderOf(path));
  const links = all.filter(({ path, linkTarget }) => linkTarget !== undefined && isFound(path));
  const linked = new Set(
    links.flatMap(({ path, linkTarget }) => [baseName(path), resolve(folderOf(path), linkTarget!)]),
  );
  return [...groupBy(sonames, ({ dependency }) => dependency)].flatMap(([capability, copies]) =>
    linked.has(capability.split('(')[0]!) || copies.some(({ file }) => isFound(file!) || linked.has(file!))
      ? []
      : { capability, file: copies[0]!.file! },
  );
}
