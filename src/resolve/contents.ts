import { compareBytes, detached } from '../model/text.js';
import { readContents } from '../repositories/contents-file.js';
import { type Owners, type PackageIndex, addOwner, ownershipOf, wantedBy } from './package-index.js';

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

/** The lines of a contents index. The owners of a path keep their order, and an alternative has its own path as its owner. */
export function contentsLines(owners: Owners): string[] {
  return [...owners]
    .filter(([path]) => !/[\t\n]/.test(path))
    .sort(([a], [b]) => compareBytes(a, b))
    .flatMap(([path, { alternative, packages }]) =>
      (alternative ? [path] : packages).map((name) => `${path}\t${name}`),
    );
}
