import { readLink } from '../system/files.js';
import type { Tree } from '../system/tree.js';

/** Debian's and Fedora's alternatives both link through /etc/alternatives, and no package need own the link. */
export function isAlternativeLink(host: Tree, path: string): boolean {
  const found = host.find(path, false);
  if (!found?.stats.isSymbolicLink()) return false;
  return /(?:^|\/)etc\/alternatives\//.test(readLink(host.diskPath(found.path)));
}
