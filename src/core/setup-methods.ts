import { join } from 'node:path';
import { UsageError } from '../model/errors.js';
import { compareBytes, sortedSet } from '../model/text.js';
import { readFolder, stat, userFolder } from '../system/files.js';
import { ownFile } from '../system/installation.js';
import type { Method } from './job.js';
import { type MethodFile, ownAttribute, runModule } from './module-method.js';
import { METHOD_NAME, applyAutoReqProv } from './autoreqprov.js';

export interface SetupOptions {
  /** Folders with more methods. A later one replaces an earlier or built-in method of its name. */
  methodsDirs?: readonly string[];
  warn?: (message: string) => void;
  /** @internal The methods to choose from, in place of a search. The rules may also name those of other sets. */
  found?: readonly Method[];
}

/** The folders `reqprov/methods` of XDG_DATA_DIRS that hold anything, in the order that `methodsDirs` takes. */
export function installedMethodsDirs(): string[] {
  const bases = (process.env.XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':');
  const folders = bases.filter((base) => base.startsWith('/')).map((base) => join(base, 'reqprov/methods'));
  // There the first wins, and here the last.
  return [...new Set(folders)]
    .filter((folder) => stat(folder)?.isDirectory() && readFolder(folder).length > 0)
    .reverse();
}

/** The build fills this in from the folder `methods`. */
declare const BUILT_IN_METHODS: readonly string[];

const MODULE = /\.[cm]?js$/;
const TYPESCRIPT = /\.[cm]?ts$/;
/** A method's attribute and filter, and what editors and package managers leave behind. */
const COMPANION = /\.(?:json|files|bak|old|orig|rej|swp|rpm(?:new|save|orig))$/;

/** Why a file that is named like a method is none. */
function faultOf(name: string, id: string, extension: string | undefined, mode: number): string | undefined {
  if (!METHOD_NAME.test(name)) return "names hold letters, digits, '_' and '-'";
  if (extension === undefined) return mode & 0o111 ? undefined : 'it is not executable';
  if (MODULE.test(extension)) return undefined;
  if (!TYPESCRIPT.test(extension)) {
    return `a program must be named ${id} and be executable, and a module ${id}.js`;
  }
  const runsTypeScript = 'typescript' in process.features && process.features.typescript;
  return runsTypeScript
    ? undefined
    : `this Node.js does not run TypeScript; compile it to ${id}.mjs, as docs/writing-a-method.md shows`;
}

function methodOf(file: MethodFile, execute: Method['execute']): Method {
  const { name, set, path: origin = 'built-in' } = file;
  return { name, set, origin, execute, describeFiles: () => ownAttribute(file)?.description };
}

function builtIn(set: string, attributeFolders: string[]): [string, Method][] {
  return BUILT_IN_METHODS.filter((id) => id.endsWith(`.${set}`)).map((id) => {
    const file = { name: id.slice(0, -set.length - 1), set, path: undefined, attributeFolders };
    return [file.name, methodOf(file, (job) => runModule(file, job))];
  });
}

function plugIn(file: MethodFile & { path: string }): Method {
  const { set, path } = file;
  const execute: Method['execute'] = path.endsWith(`.${set}`)
    ? async (job) => (await import('./executable-method.js')).runExecutable(file, job)
    : async (job) => (await import('./plugin-method.js')).runPlugin(file, job);
  return methodOf(file, execute);
}

/** @internal Every method of a set, by name: `NAME.SET.js` modules and executable `NAME.SET` files. */
export function findMethods(set: string, { methodsDirs = [], warn }: SetupOptions): Method[] {
  if (!METHOD_NAME.test(set)) throw new UsageError(`'${set}' cannot be the suffix of a method set`);
  const suffix = new RegExp(`^([^.].*)\\.${set}(\\.[A-Za-z]+)?$`, 's');
  const attributeFolders = [ownFile('attrs')];
  const methods = new Map(builtIn(set, [...attributeFolders]));
  for (const folder of methodsDirs.map((dir) => userFolder(dir, 'the methods folder'))) {
    attributeFolders.unshift(folder);
    const entries = sortedSet(readFolder(folder));
    for (const entry of entries) {
      const [, name, extension] = suffix.exec(entry) ?? [];
      const path = join(folder, entry);
      const stats = name === undefined ? undefined : stat(path);
      if (!name || !stats?.isFile() || COMPANION.test(entry)) continue;
      // The source of a compiled module.
      if (
        TYPESCRIPT.test(entry) &&
        entries.some((other) => other.replace(MODULE, '') === `${name}.${set}` && MODULE.test(other))
      ) {
        continue;
      }
      const fault = faultOf(name, `${name}.${set}`, extension, stats.mode);
      if (fault) warn?.(`${path} is ignored: ${fault}`);
      else methods.set(name, plugIn({ name, set, path, attributeFolders: [...attributeFolders] }));
    }
  }
  return [...methods.values()].sort((a, b) => compareBytes(a.name, b.name));
}

/** @internal A line for each module that has no set in its name. It may well be a helper that methods import. */
export function describeStrayModules(methodsDirs: readonly string[]): string[] {
  return methodsDirs.flatMap((folder) =>
    sortedSet(readFolder(folder))
      .filter((entry) => /^[^.]+\.[cm]?[jt]s$/.test(entry))
      .map(
        (entry) =>
          `${join(folder, entry)} is no method; as one, it would be named ${entry.replace('.', '.req.')}`,
      ),
  );
}

/** The methods of a set (`req`, `prov` or any other suffix) that AutoReqProv rules leave active. */
export async function setupMethods(set: string, rules = '', options: SetupOptions = {}): Promise<Method[]> {
  const found = options.found ?? findMethods(set, options);
  const { active, warnings } = applyAutoReqProv(rules, sortedSet(found.map(({ name }) => name)));
  warnings.forEach((warning) => options.warn?.(warning));
  return found.filter((method) => method.set === set && active.has(method.name));
}
