import { parseControl } from '../../formats/deb-control.js';
import type { Tree } from '../../system/tree.js';
import type { CatalogueBuilder } from './catalogue-builder.js';
import { type ContentsVisitor, readContents } from './contents-file.js';
import { type Repository, readingList, stampOf } from './repository.js';
import { textPieces } from './text-pieces.js';
import { UnlistedCommands } from './unlisted-commands.js';

export interface AptLists {
  folder: string;
  contents: string[];
  packages: string[];
}

/** Paths on disk. The Contents of source packages and of the installer's udebs are left out. */
export function findAptLists(host: Tree): AptLists {
  const folder = '/var/lib/apt/lists';
  const all = host.glob(`${folder}/*`);
  const matching = (name: RegExp): string[] =>
    all
      .filter((path) => name.test(path.replace(/\.(?:gz|xz|lzma|bz2|lz4|zst)$/, '')))
      .flatMap((path) => host.find(path) ?? [])
      .map(({ path }) => host.diskPath(path));
  return {
    folder: host.diskPath(folder),
    contents: matching(/[_/]Contents-(?!source$|udeb-)[a-z\d-]+$/),
    packages: matching(/(?<!_debian-installer_binary-[a-z\d-]+)[_/]Packages$/),
  };
}

/** `nameOf` gives what stands for a list in errors. */
export async function readAptLists(
  { contents, packages }: Omit<AptLists, 'folder'>,
  builder: CatalogueBuilder,
  nameOf = (path: string): string => path,
): Promise<void> {
  const unlisted = new UnlistedCommands();
  const visitor: ContentsVisitor = {
    addFile(path, owners) {
      builder.addFile(path, owners);
      unlisted.addFile(path, owners);
    },
    addRuns: (folder, runs, size) => builder.addRuns(folder, runs, size),
    addOwners: (owners) => unlisted.addOwners(owners),
    progress: builder.progress,
  };
  for (const list of contents) await readContents(list, visitor, nameOf(list));
  builder.endFiles();
  for (const list of packages) {
    await readingList(nameOf(list), async () => {
      for await (const piece of textPieces(list, '\n\n')) {
        for (const record of piece.split('\n\n').flatMap((paragraph) => parseControl(paragraph) ?? [])) {
          builder.addPackage(record);
          unlisted.addPackage(record);
        }
        await builder.progress(piece.length);
      }
    });
  }
  for (const [path, names] of unlisted.all()) builder.addUnlistedCommand(path, names);
}

export function aptRepository(lists: AptLists): Repository {
  return {
    identity: `apt ${lists.folder}`,
    stamp: stampOf([...lists.contents, ...lists.packages]),
    read: (builder) => readAptLists(lists, builder),
  };
}
