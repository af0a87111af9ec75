/** rpm-md repositories on disk: a mirror, or what dnf and zypper have downloaded. */
import { UsageError } from '../model/errors.js';
import { baseName, folderOf } from '../model/paths.js';
import { cacheHome, readFolder, stat } from '../system/files.js';
import type { Tree } from '../system/tree.js';
import { type Repository, stampOf } from './repository.js';

const isList = (type: string, name: string): boolean =>
  new RegExp(`(?:^|-)${type}\\.xml(?:\\.(?:gz|xz|bz2|zst|zck))?$`).test(name);

/** The `repodata` folders, on disk, in which a package manager has a primary list. */
export function findCachedRepodata(host: Tree, manager: 'dnf' | 'zypper'): string[] {
  const caches =
    manager === 'dnf'
      ? ['/var/cache/dnf', '/var/cache/libdnf5', `${cacheHome()}/libdnf5`]
      : ['/var/cache/zypp/raw'];
  const lists = caches
    .flatMap((cache) => host.glob(`${cache}/*/repodata/*`))
    .filter((path) => isList('primary', baseName(path)));
  return [...new Set(lists.map((path) => host.diskPath(host.resolve(folderOf(path))!)))];
}

/** The `repodata` folder that a user means by a folder. */
export function repodataIn(folder: string): string {
  const found = [`${folder}/repodata`, folder].find((candidate) => stat(`${candidate}/repomd.xml`));
  if (!found) {
    throw new UsageError(
      `the index ${folder} is a folder without repodata/repomd.xml; createrepo_c makes it`,
    );
  }
  return found;
}

export function repodataRepository(identity: string, folders: readonly string[]): Repository {
  const names = new Map(folders.map((folder) => [folder, readFolder(folder).sort()]));
  return {
    identity,
    stamp: stampOf(folders.flatMap((folder) => names.get(folder)!.map((name) => `${folder}/${name}`))),
    async read(builder) {
      const { readRepomd, readRpmLists } = await import('./rpm-md.js');
      for (const [folder, present] of names) {
        const listed = present.includes('repomd.xml') ? await readRepomd(`${folder}/repomd.xml`) : undefined;
        // A cache holds only some of the files that repomd.xml lists, and may hold those of an older one.
        const find = (type: string): string | undefined => {
          const current = [type, `${type}_zck`]
            .flatMap((key) => listed?.get(key)?.location ?? [])
            .map(baseName);
          const name = listed
            ? current.find((one) => present.includes(one))
            : present.find((one) => isList(type, one));
          return name && `${folder}/${name}`;
        };
        const primary = find('primary');
        if (!primary) throw new UsageError(`${folder} lacks the primary list that its repomd.xml names`);
        await readRpmLists({ primary, filelists: find('filelists') }, builder);
      }
    },
  };
}
