/** Interpreters whose paths, as requirements, would block the install. */
import type { Locator } from './locator.js';

const PRIVATE_FOLDER = /^\/(?:usr\/local|home|root|Users)\//;

/** Whether the path may exist only through the link from /bin to /usr/bin. Every distribution provides its shells there. */
export function isUnmerged(path: string): boolean {
  return /^\/s?bin\/(?!(?:ba)?sh$)/.test(path);
}

export function faultOfInterpreter(path: string, locator: Locator): string | undefined {
  if (locator.inBuildroot(path)) return undefined;
  if (PRIVATE_FOLDER.test(path)) {
    return `no package ships the interpreter ${path}, so requiring it blocks the install; use the one in /usr/bin`;
  }
  const known = isUnmerged(path) ? locator.file(path)?.path : undefined;
  return known === `/usr${path}`
    ? `the index knows the interpreter only as ${known}, so requiring ${path} may block the install`
    : undefined;
}
