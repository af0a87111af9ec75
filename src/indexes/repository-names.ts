/** From what `--index` names to a repository. */
import { fileURLToPath } from 'node:url';
import { UsageError } from '../model/errors.js';
import { withArchitecture } from '../model/package.js';
import { aptSourceOf } from './repositories/apt-source.js';
import { aptRepository, findAptLists } from './repositories/apt.js';
import { type CacheHooks, catalogueOf } from './repositories/cache.js';
import type { Catalogue } from './repositories/catalogue.js';
import { findCachedRepodata, repodataIn, repodataRepository } from './repositories/repodata.js';
import type { Repository } from './repositories/repository.js';
import { realPath } from '../system/files.js';
import type { Tree } from '../system/tree.js';
import type { PackageIndex } from './package-index.js';
import { repositoryIndex } from './repository.js';

export type IndexHooks = CacheHooks & { warn(message: string): void };

/** What each package manager must have been told to download. */
const ADVICE = {
  apt: "apt has no Contents lists; run 'apt-get install apt-file && apt-file update'",
  dnf: "dnf has no metadata in its cache; run 'dnf makecache'",
  zypper: "zypper has no metadata in its cache; run 'zypper refresh'",
};

type Manager = keyof typeof ADVICE;

function repositoryOf(manager: Manager, host: Tree): Repository | undefined {
  if (manager === 'apt') {
    const lists = findAptLists(host);
    return lists.contents.length > 0 ? aptRepository(lists) : undefined;
  }
  const folders = findCachedRepodata(host, manager);
  return folders.length > 0 ? repodataRepository(`${manager} ${host.root}`, folders) : undefined;
}

/** The lists of the first package manager that has any. */
export function hostRepository(host: Tree, hooks: IndexHooks): PackageIndex | undefined {
  for (const manager of Object.keys(ADVICE) as Manager[]) {
    const repository = repositoryOf(manager, host);
    if (repository) return repositoryIndex(manager, (rebuild) => catalogueOf(repository, hooks, rebuild));
  }
  return undefined;
}

/** `name` is a package manager, a URL, a folder or a line of sources.list. Nothing is read or downloaded yet. */
export function namedRepository(name: string, host: Tree, hooks: IndexHooks): PackageIndex {
  if (Object.hasOwn(ADVICE, name)) {
    const repository = repositoryOf(name as Manager, host);
    if (!repository) {
      throw new UsageError(
        `--index ${name}: ${host.root === '/' ? '' : `under ${host.root}, `}${ADVICE[name as Manager]}`,
      );
    }
    return repositoryIndex(name as Manager, (rebuild) => catalogueOf(repository, hooks, rebuild));
  }
  const source = aptSourceOf(name);
  if (source) {
    const open = async (rebuild: boolean, architecture: string | undefined): Promise<Catalogue> =>
      (await import('./repositories/apt-archive.js')).archiveCatalogue(
        aptSourceOf(withArchitecture(name, architecture))!,
        architecture,
        hooks,
        rebuild,
      );
    return { ...repositoryIndex('repository', open, true), format: 'deb' };
  }
  const hasArchitecture = withArchitecture(name) !== name;
  if (/^https?:\/\//i.test(name)) {
    const open = async (rebuild: boolean, architecture: string | undefined): Promise<Catalogue> =>
      (await import('./repositories/remote.js')).remoteCatalogue(name, architecture, hooks, rebuild);
    return repositoryIndex('repository', open, hasArchitecture || /mirror.*list/.test(name));
  }
  const folderFor = (architecture?: string): string => {
    const path = withArchitecture(name, architecture);
    return realPath(repodataIn(path.startsWith('file://') ? fileURLToPath(path) : path));
  };
  // A wrong folder is refused at once.
  if (!hasArchitecture) folderFor();
  const open = async (rebuild: boolean, architecture: string | undefined): Promise<Catalogue> =>
    catalogueOf(repodataRepository(folderFor(architecture), [folderFor(architecture)]), hooks, rebuild);
  return repositoryIndex('repository', open, hasArchitecture);
}
