import { homedir } from 'node:os';
import { readFolder } from '../system/files.js';
import { type ProcessResult, describeFailure, runProcess } from '../system/process.js';
import type { Tree } from '../system/tree.js';
import { isAlternativeLink } from './alternatives.js';
import { RPM_FACTS, rpmPackages } from './installed-packages.js';
import { type Owners, type PackageIndex, addOwner, isOpenEnded, wantedBy } from './package-index.js';

/** Debian's rpm keeps its database in the user's home. */
const DATABASE_FOLDERS = ['/usr/lib/sysimage/rpm', '/var/lib/rpm', `${homedir()}/.rpmdb`];
/** The main file of the sqlite, Berkeley DB and ndb back ends. */
const DATABASE_FILE = /^(?:rpmdb\.sqlite|Packages|Packages\.db)$/;

/** State 0 is "normal". Others mark files that were replaced or never installed, as with --excludedocs. */
const FORMAT = '=%{NAME}\\n[%{FILESTATES} %{FILENAMES}\\n][0 %{PROVIDENAME}\\n]';

/** With more paths than this, the command line would grow too long and listing everything is as quick. */
const MAX_PATHS = 5000;

/** The folder of the host's database, if it is in a standard place. */
function findRpmDatabase(host: Tree): string | undefined {
  return DATABASE_FOLDERS.flatMap((folder) => host.find(folder) ?? []).find(
    ({ path, stats }) =>
      stats.isDirectory() && readFolder(host.diskPath(path)).some((name) => DATABASE_FILE.test(name)),
  )?.path;
}

async function ask(host: Tree, format: string, ...selection: string[]): Promise<ProcessResult> {
  const database = findRpmDatabase(host);
  // rpm expands macros in these arguments.
  const escaped = (path: string): string => path.replaceAll('%', '%%');
  const argv = ['rpm', '--root', escaped(host.root), ...(database ? ['--dbpath', escaped(database)] : [])];
  argv.push('--query', '--nodigest', '--nosignature', '--queryformat', format, ...selection);
  const result = await runProcess(argv, { env: { LC_ALL: 'C' }, maxOutput: 500 << 20 });
  // The exit status counts the paths without an owner.
  const started = result.status !== null && result.status >= 0;
  if (!started || /^error: (?!file )/m.test(result.stderr)) throw new Error(`rpm ${describeFailure(result)}`);
  return result;
}

/** `optional`: where there is no database, the index is empty. Asking rpm would make one. */
export function rpmIndex(host: Tree, optional = false): PackageIndex {
  return {
    packages: async () =>
      findRpmDatabase(host) ? rpmPackages((await ask(host, RPM_FACTS, '--all')).stdout) : undefined,
    async query(query) {
      if (optional && !findRpmDatabase(host)) return { source: 'rpmdb', owners: new Map(), isEmpty: true };
      const inFolders = [...(query.folders ?? [])].flatMap((folder) => host.glob(`${folder}/*`));
      const links = [...query.paths, ...inFolders].filter((path) => isAlternativeLink(host, path));
      const wanted = {
        ...query,
        paths: new Set([...query.paths, ...links.flatMap((link) => host.resolve(link) ?? [])]),
      };
      const all =
        isOpenEnded(query) ||
        query.paths.size > MAX_PATHS ||
        [...query.paths].some((path) => path.includes('%'));
      const result = await ask(host, FORMAT, ...(all ? ['--all'] : ['--whatprovides', ...wanted.paths]));

      const owners: Owners = new Map();
      const isWanted = wantedBy(wanted);
      let name = '';
      for (const [, header, path] of result.stdout.matchAll(/^(?:=(.+)|0 (\/.*))/gm)) {
        if (header) name = header;
        else if (isWanted(path!)) addOwner(owners, path!, name);
      }
      // rpm can satisfy the path of an alternative only if a package lists it, as a %ghost.
      for (const [path, ownership] of owners) if (isAlternativeLink(host, path)) ownership.alternative = true;
      for (const link of links.filter((path) => !owners.has(path) && host.resolve(path, false) === path)) {
        for (const owner of owners.get(host.resolve(link) ?? '')?.packages ?? []) {
          addOwner(owners, link, owner);
        }
      }
      for (const { packages } of owners.values()) packages.sort();
      const isEmpty = name === '' && (all || (await ask(host, '.', '--all')).stdout === '');
      return { source: 'rpmdb', format: 'rpm', owners, isEmpty };
    },
  };
}
