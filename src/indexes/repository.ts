import { getOrCreate } from '../model/collections.js';
import { DamagedStore } from '../model/errors.js';
import { baseName, folderOf } from '../model/paths.js';
import type { Source } from '../model/report.js';
import { compareBytes } from '../model/text.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import { standingOf } from '../packages/relations/universe.js';
import type { Catalogue } from './repositories/catalogue.js';
import type { Answer, Owners, PackageIndex, Query } from './package-index.js';
import { isNamed } from './sought-files.js';

/** Essential ones, then by priority, then Debian's default or the one that is named like the file, then the plainest name. */
function mostStandardFirst(catalogue: Catalogue, packages: string[], path: string): string[] {
  if (packages.length < 2) return packages;
  const ranks = new Map(
    packages.map((name) => {
      const record = catalogue.packages(name)[0];
      const isUsual =
        name === baseName(path) || record?.provides.some((virtual) => virtual.startsWith('default-'));
      return [name, 2 * standingOf(record ?? {}) + +!isUsual];
    }),
  );
  return packages.sort((a, b) => ranks.get(a)! - ranks.get(b)! || a.length - b.length || compareBytes(a, b));
}

function isUnshipped(catalogue: Catalogue, path: string): boolean {
  const { format, hasAllFiles, hasNoFiles, isEmpty } = catalogue.summary;
  if (isEmpty || hasNoFiles) return false;
  const dialect = DIALECTS[format];
  if (!hasAllFiles) return dialect.alwaysLists(path);
  // Contents lists no folders, so one that it lists is a link, behind which anything may lie.
  for (
    let above = folderOf(path);
    !dialect.listsFolders && folderOf(above) !== '/';
    above = folderOf(above)
  ) {
    if (catalogue.ownersOf(above).length > 0) return false;
  }
  return true;
}

function matching(catalogue: Catalogue, path: string): string[] {
  if (!path.includes('*')) return [path];
  const [folder, wanted] = [folderOf(path), baseName(path)];
  return catalogue
    .namesIn(folder)
    .filter((name) => isNamed(name, wanted))
    .map((name) => `${folder}/${name}`);
}

function answer(catalogue: Catalogue, query: Query, source: Source): Answer {
  const owners: Owners = new Map();
  const add = (key: string, names: string[]): void => {
    // A saved contents index names an alternative as its own owner.
    if (names[0]?.startsWith('/')) owners.set(key, { packages: [], alternative: true });
    else if (names.length > 0) owners.set(key, { packages: mostStandardFirst(catalogue, names, key) });
  };
  const paths = [
    ...query.paths,
    ...[...(query.folders ?? [])].flatMap((folder) =>
      catalogue.namesIn(folder).map((name) => `${folder}/${name}`),
    ),
    ...(query.providers ?? []).flatMap(({ file, folders }) =>
      folders
        .flatMap((glob) => catalogue.folders(glob))
        .flatMap((folder) => matching(catalogue, `${folder}/${file}`)),
    ),
  ];
  for (const path of new Set(paths)) add(path, catalogue.ownersOf(path));
  for (const [path, packages] of catalogue.unlistedCommands()) {
    if (query.paths.has(path) || query.folders?.has(folderOf(path))) {
      owners.set(path, { packages, unlisted: true });
    }
  }
  const { format, isEmpty, essential } = catalogue.summary;
  for (const name of query.capabilities ?? []) {
    const provided = DIALECTS[format].providedAs(name);
    if (provided) add(name, [...new Set(catalogue.providers(provided).map(([owner]) => owner))]);
  }
  const unshipped = new Set(
    [...query.paths].filter((path) => !owners.has(path) && isUnshipped(catalogue, path)),
  );
  const { hasAllFiles, hasNoFiles, architectures } = catalogue.summary;
  // An rpm's provides stand in for the files that its repository does not list.
  const lacksFiles =
    hasNoFiles || (!hasAllFiles && architectures.length > 0 && !DIALECTS[format].hasCapabilities);
  return { source, format, owners, isEmpty, unshipped, essential, lacksFiles };
}

type Opener = (rebuild: boolean, architecture: string | undefined) => Promise<Catalogue>;

/** `open(true)` builds the catalogue anew. Damage to its cache shows only when that part is read. */
export function repositoryIndex(source: Source, open: Opener, isByArchitecture = false): PackageIndex {
  const catalogues = new Map<string | undefined, Promise<Catalogue>>();
  const catalogueFor = (architecture: string | undefined, rebuild: boolean): Promise<Catalogue> => {
    const key = isByArchitecture ? architecture : undefined;
    if (rebuild) catalogues.delete(key);
    return getOrCreate(catalogues, key, () => open(rebuild, key));
  };
  return {
    async packages(rebuild, architecture) {
      const opened = await catalogueFor(architecture, rebuild);
      const { architectures, isEmpty } = opened.summary;
      // A Contents file alone says nothing of relations. An empty repository says that it has no packages.
      return architectures.length > 0 || isEmpty ? opened : undefined;
    },
    async query(query) {
      try {
        return answer(await catalogueFor(query.architecture, false), query, source);
      } catch (error) {
        if (!(error instanceof DamagedStore)) throw error;
        return answer(await catalogueFor(query.architecture, true), query, source);
      }
    },
  };
}
