import { baseName, folderOf, usrTwin } from '../model/paths.js';
import { detached, escapeRegExp, sortedSet } from '../model/text.js';
import type { Tree } from '../system/tree.js';
import { isAlternativeLink } from './alternatives.js';
import type { DpkgDatabase } from './dpkg-database.js';
import { type Owners, type PackageIndex, type Query, addOwner, isWanted } from './package-index.js';

/** Finds the lines of a file list that can matter. The lists are megabytes, and few of their folders do. */
function linesFor(query: Query, more: Iterable<string>): RegExp {
  const folders = new Set([...query.paths, ...more].map((path) => folderOf(path).replace(/^\/$/, '')));
  if (query.matches || folders.size > 500) return /^\/.*/gm;
  return new RegExp(`^(?:${[...folders].map(escapeRegExp).join('|')})/[^/\\n]+$`, 'gm');
}

function readOwners(database: DpkgDatabase, query: Query): Owners {
  const diversions = database.diversions();
  const diverted = [...diversions].filter(([, { to }]) => isWanted(query, to)).map(([from]) => from);
  const pattern = linesFor(query, diverted);
  const owners: Owners = new Map();
  for (const installed of database.packages()) {
    for (const listed of database.fileList(installed).match(pattern) ?? []) {
      const diversion = diversions.get(listed);
      const moved = diversion !== undefined && diversion.by !== installed.name;
      // The admin's own diversion says nothing of other machines, on which the package has the path.
      const paths = !moved ? [listed] : diversion.by === ':' ? [listed, diversion.to] : [diversion.to];
      for (const path of paths) if (isWanted(query, path)) addOwner(owners, detached(path), installed.name);
    }
  }
  return owners;
}

export function dpkgIndex(database: DpkgDatabase, host: Tree): PackageIndex {
  return {
    source: 'dpkg',
    async query(query) {
      const alternatives = [...database.alternatives()].filter(([link]) => isWanted(query, link));
      const spellings = (path: string): string[] => [path, usrTwin(path) ?? path];
      const choices = alternatives.flatMap(([, alternative]) => alternative.choices.flatMap(spellings));
      const owners = readOwners(database, { ...query, paths: new Set([...query.paths, ...choices]) });

      for (const [link, alternative] of alternatives) {
        const shippers = alternative.choices
          .flatMap(spellings)
          .flatMap((path) => owners.get(path)?.packages ?? []);
        const provided = database
          .packages()
          .flatMap(({ name, provides }) => (shippers.includes(name) ? provides : []));
        const virtual = [baseName(link), alternative.group].find((name) => provided.includes(name));
        owners.set(link, { packages: sortedSet(shippers), alternative: true, virtual });
      }
      for (const path of query.paths) {
        const unknown = spellings(path).every((spelling) => !owners.has(spelling));
        if (unknown && host.resolve(path, false) === path && isAlternativeLink(host, path)) {
          owners.set(path, { packages: [], alternative: true });
        }
      }
      return owners;
    },
  };
}
