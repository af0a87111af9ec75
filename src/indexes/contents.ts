import { compareBytes, detached } from '../model/text.js';
import { GrowingFile } from '../system/growing-file.js';
import { catalogueIn } from './repositories/cache.js';
import { CatalogueBuilder } from './repositories/catalogue-builder.js';
import { readContents } from './repositories/contents-file.js';
import { type Owners, type PackageIndex, addOwner, ownershipOf, wantedBy } from './package-index.js';
import { repositoryIndex } from './repository.js';

export function contentsIndex(file: string): PackageIndex {
  return {
    async query(query) {
      const [owners, isWanted]: [Owners, (path: string) => boolean] = [new Map(), wantedBy(query)];
      let isEmpty = true;
      await readContents(file, {
        addFile(path, names) {
          isEmpty = false;
          if (!isWanted(path)) return;
          if (names.startsWith('/')) ownershipOf(owners, detached(path)).alternative = true;
          else for (const name of names.split(',')) addOwner(owners, detached(path), detached(name));
        },
      });
      return { source: 'contents index', owners, isEmpty };
    },
  };
}

/** For a run that will ask again and again: the file is read once, and held as compactly as a repository. */
export function loadedContentsIndex(file: string): PackageIndex {
  const index = repositoryIndex('contents index', async () => {
    const memory = new GrowingFile();
    const builder = new CatalogueBuilder(memory, () => {});
    await readContents(file, builder);
    await builder.finish('');
    return catalogueIn(memory);
  });
  return {
    query: async (query) => ({ ...(await index.query(query)), unshipped: undefined, format: undefined }),
  };
}

/** The lines of a contents index. The owners of a path keep their order, and an alternative has its own path as its owner. */
export function contentsLines(owners: Owners): string[] {
  return [...owners]
    .filter(([path]) => !/[\t\n]/.test(path))
    .sort(([a], [b]) => compareBytes(a, b))
    .flatMap(([path, { alternative, packages }]) =>
      (alternative ? [path] : packages).map((name) => `${path}\t${name}`),
    );
}
