import { parseControl, parseFields } from '../../formats/deb-control.js';
import { readRegularText } from '../../system/files.js';
import type { Tree } from '../../system/tree.js';
import type { CatalogueBuilder } from './catalogue-builder.js';
import { type ContentsVisitor, readContents } from './contents-file.js';
import { type Repository, readingList, stampOf } from './repository.js';
import { asciiPieces } from './text-pieces.js';
import { UnlistedCommands } from './unlisted-commands.js';

const ODD_SECTION = /\nSection: ([\w.+/-]+[^\w.+/\n-].*)/g;

interface HostLists extends Pick<AptLists, 'contents' | 'packages'> {
  folder: string;
  releases: string[];
}

interface AptLists {
  contents: string[];
  packages: string[];
  /** The lists of packages whose Release file says `NotAutomatic`, with the name of the suite. */
  notAutomatic?: ReadonlyMap<string, string>;
  sharesContents?: boolean;
  /** Leaves `DEFERRED_FOLDERS` for a later pass. */
  defers?: boolean;
}

/** The suite's name, if apt installs from it only what no other has. */
export function notAutomaticSuite(release: ReadonlyMap<string, string>): string | undefined {
  return /^yes$/i.test(release.get('notautomatic') ?? '')
    ? `the suite ${release.get('suite') ?? release.get('codename') ?? 'of a repository'}, which is NotAutomatic`
    : undefined;
}

/** Paths on disk. The Contents of source packages and of the installer's udebs are left out. */
export function findAptLists(host: Tree): HostLists {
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
    releases: matching(/_(?:In)?Release$/),
  };
}

/** `nameOf` gives what stands for a list in errors. */
export async function readAptLists(
  { contents, packages, notAutomatic, sharesContents = false, defers }: AptLists,
  builder: CatalogueBuilder,
  nameOf = (path: string): string => path,
): Promise<void> {
  const unlisted = new UnlistedCommands();
  const oddSections = new Set<string>();
  const visitor: ContentsVisitor = {
    oddSections,
    addFile(path, owners) {
      builder.addFile(path, owners);
      unlisted.addFile(path, owners);
    },
    sink: { ...builder.sink, onDeferred: defers ? () => (builder.hasDeferred = true) : undefined },
    addOwners: (owners) => unlisted.addOwners(owners),
    progress: builder.progress,
  };
  builder.sharesContents = sharesContents;
  for (const list of packages) {
    await readingList(nameOf(list), async () => {
      for await (const piece of asciiPieces(list, '\n\n')) {
        for (const record of piece.split('\n\n').flatMap((paragraph) => parseControl(paragraph) ?? [])) {
          record.hiddenIn = notAutomatic?.get(list);
          builder.addPackage(record);
          unlisted.addPackage(record);
        }
        for (const [, name] of piece.matchAll(ODD_SECTION)) oddSections.add(name!.trim());
        await builder.progress(piece.length);
      }
    });
  }
  for (const list of contents) await readContents(list, visitor, nameOf(list));
  for (const [path, names] of unlisted.all()) builder.addUnlistedCommand(path, names);
}

export function aptRepository({ folder, contents, packages, releases }: HostLists): Repository {
  return {
    identity: `apt ${folder}`,
    stamp: stampOf([...contents, ...packages]),
    read(builder, isRebuild) {
      const [notAutomatic, prefixes] = [
        new Map<string, string>(),
        releases.map((path) => path.replace(/(?:In)?Release$/, '')),
      ];
      prefixes.forEach((prefix, at) => {
        const suite = notAutomaticSuite(parseFields(readRegularText(releases[at]!)));
        for (const list of packages) if (suite && list.startsWith(prefix)) notAutomatic.set(list, suite);
      });
      const sharesContents = contents.some((list) => /_dists_[^_]+_Contents-/.test(list));
      return readAptLists({ contents, packages, notAutomatic, sharesContents, defers: !isRebuild }, builder);
    },
  };
}
