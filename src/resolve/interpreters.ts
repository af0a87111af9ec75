/** Interpreters whose paths, as requirements, would block the install. */
import { isSystemShell } from '../model/paths.js';
import type { Locator } from './locator.js';

const PRIVATE_FOLDER = /^\/(?:usr\/local|home|root|Users)\//;

/** Whether the path may exist only through a link, such as that from /bin to /usr/bin. */
export function isUnmerged(path: string): boolean {
  return /^\/s?bin\/|^\/usr\/sbin\//.test(path) && !isSystemShell(path);
}

export function faultOfInterpreter(path: string, locator: Locator): string | undefined {
  if (locator.ownFile(path) || locator.listedPath(path) !== path) return undefined;
  if (PRIVATE_FOLDER.test(path)) {
    return `no package ships the interpreter ${path}, so requiring it blocks the install; use the one in /usr/bin`;
  }
  const known = isUnmerged(path) ? locator.file(path)?.path : undefined;
  return known === `/usr${path}`
    ? `the index knows the interpreter only as ${known}, so requiring ${path} may block the install`
    : undefined;
}
