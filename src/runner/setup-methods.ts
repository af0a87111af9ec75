import { join } from 'node:path';
import { UsageError } from '../model/errors.js';
import { compareBytes, sortedSet } from '../model/text.js';
import { readFolder, stat, userFolder } from '../system/files.js';
import { ownFile } from '../system/installation.js';
import type { Method } from './job.js';
import { type MethodFile, runModule } from './module-method.js';
import { METHOD_NAME, applyRules } from './rules.js';

export interface SetupOptions {
  /** Folders with more methods. A later one replaces an earlier or built-in method of its name. */
  methodsDirs?: readonly string[];
  warn?: (message: string) => void;
}

function methodOf(file: MethodFile, builtIn: boolean): Method {
  const { name, set, path } = file;
  if (builtIn) return { name, set, origin: 'built-in', execute: (job) => runModule(file, job) };
  const execute: Method['execute'] = path.endsWith(`.${set}`)
    ? async (job) => (await import('./executable-method.js')).runExecutable(file, job)
    : async (job) => (await import('./plugin-method.js')).runPlugin(file, job);
  return { name, set, origin: path, execute };
}

/** @internal Every method of a set, by name: `NAME.SET.js`, `NAME.SET.mjs` and executable `NAME.SET` files. */
export function findMethods(set: string, { methodsDirs = [], warn }: SetupOptions): Method[] {
  if (!METHOD_NAME.test(set)) throw new UsageError(`'${set}' cannot be the suffix of a method set`);
  const suffix = new RegExp(`^([^.].*)\\.${set}(\\.m?js)?$`, 's');
  const folders = [
    ownFile('dist/methods'),
    ...methodsDirs.map((dir) => userFolder(dir, 'the methods folder')),
  ];
  const methods = new Map<string, Method>();
  const attributeFolders: string[] = [];
  folders.forEach((folder, position) => {
    attributeFolders.unshift(position === 0 ? ownFile('attrs') : folder);
    for (const entry of sortedSet(readFolder(folder))) {
      const [, name, moduleSuffix] = suffix.exec(entry) ?? [];
      const path = join(folder, entry);
      const stats = name === undefined ? undefined : stat(path);
      if (!name || !stats?.isFile()) continue;
      if (!METHOD_NAME.test(name)) warn?.(`${path} is ignored: names hold letters, digits, '_' and '-'`);
      else if (!moduleSuffix && !(stats.mode & 0o111)) warn?.(`${path} is ignored: it is not executable`);
      else {
        methods.set(
          name,
          methodOf({ name, set, path, attributeFolders: [...attributeFolders] }, position === 0),
        );
      }
    }
  });
  return [...methods.values()].sort((a, b) => compareBytes(a.name, b.name));
}

/** The methods of a set (`req`, `prov` or any other suffix) that AutoReqProv rules leave active. */
export async function setupMethods(set: string, rules = '', options: SetupOptions = {}): Promise<Method[]> {
  const methods = findMethods(set, options);
  const { active, warnings } = applyRules(
    rules,
    methods.map((method) => method.name),
  );
  warnings.forEach((warning) => options.warn?.(warning));
  return methods.filter((method) => active.has(method.name));
}
