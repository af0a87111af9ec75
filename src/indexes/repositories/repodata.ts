/** rpm-md repositories on disk: a mirror, or what dnf and zypper have downloaded. */
import { UsageError } from '../../model/errors.js';
import { baseName, folderOf } from '../../model/paths.js';
import { cacheHome, readFolder, readRegularText, stat } from '../../system/files.js';
import type { Tree } from '../../system/tree.js';
import { type Repository, stampOf } from './repository.js';

const isList = (type: string, name: string): boolean =>
  new RegExp(`(?:^|-)${type}\\.(?:xml|yaml)(?:\\.(?:gz|xz|bz2|zst|zck))?$`).test(name);

const SETTINGS = {
  dnf: [
    '/usr/share/dnf5/repos.d',
    '/etc/distro.repos.d',
    '/etc/yum/repos.d',
    '/etc/yum.repos.d',
    '/etc/dnf/repos.override.d',
  ],
  zypper: ['/etc/zypp/repos.d'],
};

/** The cache keeps the lists of a repository that was turned off, or turned on for one run. */
function disabledRepositories(host: Tree, manager: 'dnf' | 'zypper'): Set<string> {
  const disabled = new Set<string>();
  for (const path of SETTINGS[manager].flatMap((folder) => host.glob(`${folder}/*.repo`))) {
    const found = host.find(path);
    for (const section of found?.stats.isFile()
      ? readRegularText(host.diskPath(found.path)).split(/^\s*\[/m)
      : []) {
      const [id, value] = [/^[^\]]*/.exec(section)![0], /^\s*enabled\s*=\s*(\w+)/im.exec(section)?.[1]];
      if (value) disabled[/^(?:0|no|false|off)$/i.test(value) ? 'add' : 'delete'](id);
    }
  }
  return disabled;
}

/** The `repodata` folders, on disk, in which a package manager has a primary list. */
export function findCachedRepodata(host: Tree, manager: 'dnf' | 'zypper'): string[] {
  const caches =
    manager === 'dnf'
      ? ['/var/cache/dnf', '/var/cache/libdnf5', `${cacheHome()}/libdnf5`]
      : ['/var/cache/zypp/raw'];
  const disabled = disabledRepositories(host, manager);
  const lists = caches
    .flatMap((cache) => host.glob(`${cache}/*/repodata/*`))
    .filter((path) => isList('primary', baseName(path)))
    // dnf adds a hash to the name of a repository's folder.
    .filter((path) => !disabled.has(baseName(folderOf(folderOf(path))).replace(/-[\da-f]{16}$/, '')));
  return [...new Set(lists.map((path) => host.diskPath(host.resolve(folderOf(path))!)))];
}

/** The `repodata` folder that a user means by a folder. */
export function repodataIn(folder: string): string {
  const found = [`${folder}/repodata`, folder].find((candidate) => stat(`${candidate}/repomd.xml`));
  if (!found) {
    throw new UsageError(
      `the index ${folder} is a folder without repodata/repomd.xml, which createrepo_c makes, and without apt's Release or Packages`,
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
        await readRpmLists({ primary, filelists: find('filelists'), modules: find('modules') }, builder);
      }
    },
  };
}
