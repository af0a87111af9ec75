import { baseName, folderOf, withUsrTwin } from '../model/paths.js';
import { detached, escapeRegExp, fromBytes, sortedSet } from '../model/text.js';
import type { Tree } from '../system/tree.js';
import { isAlternativeLink } from './alternatives.js';
import type { DpkgDatabase } from './dpkg-database.js';
import { type Owners, type PackageIndex, type Query, addOwner, wantedBy } from './package-index.js';
import { stemOf } from './sought-files.js';

const MAX_FOLDERS = 200;

/** Returns a function that finds the lines of a file list that can matter. Few of its folders do. */
function lineFinderFor(query: Query, more: Iterable<string>): (list: Buffer) => string[] {
  const folders = new Set([...query.paths, ...more].map((path) => folderOf(path).replace(/^\/$/, '')));
  const stems = new Set(query.providers?.map(({ file }) => stemOf(file)));
  if (query.folders?.size || folders.size + stems.size > MAX_FOLDERS) {
    return (list) => fromBytes(list).split('\n');
  }
  const anyOf = (texts: Set<string>): string => `(?:${[...texts].map(escapeRegExp).join('|')})`;
  const inFolders = `${anyOf(folders)}/[^/\\n]+`;
  if (stems.size > 0) {
    // A stem is sought by itself, as matching it from the start of each line takes twice as long.
    const pattern = new RegExp(`^${inFolders}$|/${anyOf(stems)}[^/\\n]*$`, 'gm');
    return (list) => {
      const text = fromBytes(list);
      return Array.from(text.matchAll(pattern), ({ 0: found, index }) =>
        text.slice(text.lastIndexOf('\n', index) + 1, index + found.length),
      );
    };
  }
  const pattern = new RegExp(`^${inFolders}$`, 'gm');
  // Searching the bytes first spares most lists from being decoded at all.
  const needles = [...new Set([...folders].map((folder) => `${folder.slice(-3)}/`))].map((ending) =>
    Buffer.from(ending),
  );
  return (list) => (needles.some((needle) => list.includes(needle)) && list.toString().match(pattern)) || [];
}

function readOwners(database: DpkgDatabase, query: Query): Owners {
  const [diversions, isWanted] = [database.diversions(), wantedBy(query)];
  const diverted = [...diversions].filter(([, { to }]) => isWanted(to)).map(([from]) => from);
  const linesOf = lineFinderFor(query, diverted);
  const owners: Owners = new Map();
  for (const installed of database.packages()) {
    const lines: string[][] = [];
    database.readFileList(installed, (list) => lines.push(linesOf(list)));
    for (const listed of lines.flat()) {
      const diversion = diversions.get(listed);
      const moved = diversion !== undefined && diversion.by !== installed.name;
      // A diversion says nothing of other machines, on which the package has the path.
      const paths = moved ? [listed, diversion.to] : [listed];
      for (const path of paths) if (isWanted(path)) addOwner(owners, detached(path), installed.name);
    }
  }
  return owners;
}

export function dpkgIndex(database: DpkgDatabase, host: Tree): PackageIndex {
  return {
    packages: async () => (await import('./installed-packages.js')).dpkgPackages(database),
    async query(query) {
      const isWanted = wantedBy(query);
      const alternatives = [...database.alternatives()].filter(([link]) => isWanted(link));
      const choices = alternatives.flatMap(([, alternative]) => alternative.choices.flatMap(withUsrTwin));
      const owners = readOwners(database, { ...query, paths: new Set([...query.paths, ...choices]) });

      for (const [link, alternative] of alternatives) {
        const shippers = alternative.choices
          .flatMap(withUsrTwin)
          .flatMap((path) => owners.get(path)?.packages ?? []);
        const provided = database
          .packages()
          .flatMap(({ name, provides }) => (shippers.includes(name) ? provides.split(/[\s,]+/) : []));
        const virtual = [baseName(link), alternative.group].find((name) => provided.includes(name));
        owners.set(link, { packages: sortedSet(shippers), alternative: true, virtual });
      }
      for (const path of query.paths) {
        const unknown = withUsrTwin(path).every((spelling) => !owners.has(spelling));
        if (unknown && host.resolve(path, false) === path && isAlternativeLink(host, path)) {
          owners.set(path, { packages: [], alternative: true });
        }
      }
      return { source: 'dpkg', format: 'deb', owners, isEmpty: database.packages().length === 0 };
    },
  };
}
