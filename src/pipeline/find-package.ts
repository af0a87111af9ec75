import { InputError } from '../model/errors.js';
import type { Source } from '../model/report.js';
import { prefersSbin, resolveCommand, resolvePath } from '../resolve/find-package.js';
import { Indexes } from '../indexes/indexes.js';
import { Locator } from '../resolve/locator.js';
import { Workspace } from '../core/workspace.js';
import type { FindOptions } from './options.js';

export interface FoundPackage {
  /** A package's name, or a path. */
  dependency: string;
  path?: string;
  via?: Source;
}

/**
 * The dependency that a command or an absolute path gives, if any. `file` is the installed path of the script
 * that names it, which decides whether `sbin` is searched before `bin`.
 */
export async function findPackage(
  name: string,
  options: FindOptions & { file?: string } = {},
): Promise<FoundPackage | undefined> {
  const { buildroot, host, buildrootSpellings } = new Workspace(options);
  const locator = new Locator({
    buildroot,
    host,
    indexes: await Indexes.open(host, options.indexes, { ...options, warn: () => {} }),
    path: options.path,
  });
  const isPath = name.includes('/');
  if (!isPath) locator.askCommand(name);
  await locator.load();
  const found = isPath
    ? resolvePath(name, locator, buildrootSpellings)
    : resolveCommand(name, locator, prefersSbin(options.file ?? null));
  if ('message' in found) throw new InputError(found.message);
  if ('skip' in found) return undefined;
  const { dependency, path, via } = found;
  return path === undefined ? { dependency } : { dependency, path, via };
}
