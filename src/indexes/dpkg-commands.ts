/** The commands of the host's dpkg database, cached: its lists come to megabytes, which most runs would read for them. */
import { readFileSync } from 'node:fs';
import { COMMAND_FOLDERS, folderOf } from '../model/paths.js';
import { cachePath, writeCache } from '../system/cache.js';
import { stat } from '../system/files.js';
import type { Owners, Ownership, PackageIndex } from './package-index.js';

const VERSION = 1;
/** dpkg and update-alternatives replace a file to change it. */
const SOURCES = ['status', 'diversions', 'alternatives', 'info'].map((name) => `/var/lib/dpkg/${name}`);
const END = '\nend\n';

function stampOfDatabase(): string {
  return SOURCES.map(stat)
    .map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`)
    .join(' ');
}

/** The stamp, a line of `PATH<tab>JSON` for each command, and the end. */
async function commandTable(index: PackageIndex): Promise<string> {
  const [path, stamp] = [cachePath(`dpkg-commands-${VERSION}`), stampOfDatabase()];
  const cached = stat(path)?.isFile() ? readFileSync(path, 'utf8') : '';
  if (cached.startsWith(`${stamp}\n`) && cached.endsWith(END)) return cached;
  const { owners } = await index.query({ paths: new Set(), folders: new Set(COMMAND_FOLDERS) });
  const commands = [...owners].filter(([command]) => COMMAND_FOLDERS.includes(folderOf(command)));
  const table =
    [stamp, ...commands.map(([command, ownership]) => `${command}\t${JSON.stringify(ownership)}`)].join(
      '\n',
    ) + END;
  writeCache(path, table);
  return table;
}

function ownersIn(table: string, paths: ReadonlySet<string>): Owners {
  const owners: Owners = new Map();
  for (let at = table.indexOf('\n') + 1, tab; (tab = table.indexOf('\t', at)) >= 0;) {
    const path = table.slice(at, tab);
    at = table.indexOf('\n', tab) + 1;
    if (paths.has(path)) owners.set(path, JSON.parse(table.slice(tab, at)) as Ownership);
  }
  return owners;
}

/** Answers questions about commands from the cache, and leaves all others to the index. */
export function withCachedCommands(index: PackageIndex): PackageIndex {
  return {
    ...index,
    async query(query) {
      const paths = [...query.paths];
      if (
        query.folders?.size ||
        query.providers?.length ||
        !paths.every((path) => COMMAND_FOLDERS.includes(folderOf(path)))
      ) {
        return index.query(query);
      }
      try {
        const table = await commandTable(index);
        return {
          source: 'dpkg',
          format: 'deb',
          owners: ownersIn(table, query.paths),
          isEmpty: !table.includes('\t'),
        };
      } catch {
        return index.query(query); // A cache that is unreadable or damaged only costs time.
      }
    },
  };
}
