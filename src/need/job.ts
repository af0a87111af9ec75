/** Which files do a package's job. Only what is certain is a main entry: any other gives a warning. */
import { groupBy } from '../model/collections.js';
import type { Role } from '../model/facts.js';
import { baseName, folderOf } from '../model/paths.js';
import type { FileRole, Use } from '../model/use.js';
import { globMatcher } from '../system/glob.js';
import { type PackagedFile, matching, namesakes, plainName, withoutOptionalShells } from './main-commands.js';
import type { ruleNamed } from './rules.js';

interface Contents {
  name: string | null;
  files: readonly PackagedFile[];
  roles: ReadonlyMap<string, Role | undefined>;
  said: ReadonlyMap<string, FileRole>;
  uses: readonly Use[];
  mainGlobs: readonly string[];
}

interface Entries {
  files: readonly PackagedFile[];
  rule: Parameters<typeof ruleNamed>[0];
  /** If set, the rule holds only for what most of the files need, and at least so many. */
  atLeast?: number;
}

/** The modules that a library's users load first: those that are named like the package, or else the outermost. */
function frontOf(modules: readonly PackagedFile[], { said, name: packageName }: Contents): PackagedFile[] {
  const [stem, nameOf] = [
    plainName(packageName ?? ''),
    ({ path }: PackagedFile) => said.get(path)?.name ?? '',
  ];
  const named = modules.filter((file) => nameOf(file) && stem.includes(plainName(nameOf(file))));
  if (named.length > 0) return [...named, ...modules.filter((file) => !nameOf(file))];
  const byDepth = groupBy(modules, (file) => nameOf(file).split(/\W+/).length);
  return byDepth.get(Math.min(...byDepth.keys())) ?? [];
}

/** Of the units or menu entries in one folder: the only one, or those that are named like the package. */
function foremost(files: readonly PackagedFile[], name: string | null): PackagedFile[] {
  const stemOf = ({ path }: PackagedFile): string =>
    path.replace(/\.d\/[^/]+\.conf$/, '').replace(/@?\.[a-z]+$/, '');
  const isNamesake = (file: PackagedFile): boolean =>
    // The name may be in reverse DNS, as org.example.Demo is.
    [baseName(stemOf(file)), stemOf(file).replace(/.*\./, '')].some(
      (path) => namesakes([{ ...file, path }], name).length > 0,
    );
  return [...groupBy(files, (file) => folderOf(stemOf(file))).values()].flatMap((siblings) =>
    new Set(siblings.map(stemOf)).size === 1 ? siblings : siblings.filter(isNamesake),
  );
}

/** A later row overrides an earlier one. */
export function jobOf(contents: Contents): Entries[] {
  const { name, files, roles, said, uses, mainGlobs } = contents;
  const byRole = groupBy(files, ({ path }) => roles.get(path));
  const of = (...wanted: (Role | undefined)[]): PackagedFile[] =>
    wanted.flatMap((role) => byRole.get(role) ?? []);
  const [commands, modules, named] = [
    withoutOptionalShells(of('command')),
    of('module'),
    matching(files, mainGlobs),
  ];
  const hasEntry = of('command', 'application', 'service').length > 0;
  // A program under /opt may be started by its whole path.
  const inOpt = files.filter(({ path, executable }) => executable && path.startsWith('/opt/'));
  const main = named.length > 0 ? named : namesakes(hasEntry ? of('command') : inOpt, name);
  const conventions = new Set([...said.values()].flatMap(({ shippedAs }) => shippedAs ?? []));
  const isLibrary = main.length === 0 && name !== null && globMatcher([...conventions])(name);
  const isProgram = !isLibrary && (hasEntry || main.length > 0);
  const isGuessed = !isLibrary && named.length === 0;
  const isOnlyCommand = main.length === 0 && commands.length === 1;
  const isScripted = byRole.has('command') && !files.some(({ kind }) => kind === 'elf');
  const amongData = of(undefined).filter(
    ({ path, executable }) => executable && path.startsWith('/usr/share/'),
  );
  const hooks = (): readonly PackagedFile[] => {
    const speaking = new Set(uses.map(({ file }) => file));
    return withoutOptionalShells(
      of(undefined, 'plug-in').filter(({ path, kind }) => speaking.has(path) && kind !== 'symlink'),
    );
  };
  const isOfHooks = isGuessed && !isProgram && of('command', 'library', 'module').length === 0;
  const rows: [applies: boolean, Entries][] = [
    [isScripted, { files: amongData.filter((file) => !main.includes(file)), rule: 'among-data' }],
    [true, { files: foremost(of('service'), name), rule: 'service' }],
    [true, { files: foremost(of('application'), name), rule: 'application' }],
    [!isProgram, { files: frontOf(modules, contents), rule: 'library' }],
    [true, { files: main, rule: 'main-command' }],
    [isGuessed && isOnlyCommand, { files: commands, rule: 'only-command' }],
    [!isProgram, { files: modules, rule: 'most-files', atLeast: 2 }],
    [
      isGuessed && !isOnlyCommand,
      { files: commands, rule: 'most-commands', atLeast: main.length > 0 ? 2 : 1 },
    ],
    // A package of nothing but hooks, plug-ins or programs outside bin has those for its job.
    [
      isOfHooks,
      { files: isOfHooks ? hooks().filter(({ path }) => !roles.get(path)) : [], rule: 'minor-command' },
    ],
    [isOfHooks, { files: isOfHooks ? hooks() : [], rule: 'most-files', atLeast: 1 }],
  ];
  return rows.flatMap(([applies, entries]) => (applies && entries.files.length > 0 ? entries : []));
}
