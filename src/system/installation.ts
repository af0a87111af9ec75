import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

let root: string | undefined;

/** A file of reqprov itself. The bundler decides how deep this module lies, so the root is searched for. */
export function ownFile(...parts: string[]): string {
  if (root === undefined) {
    root = import.meta.dirname;
    while (root !== '/' && !existsSync(join(root, 'package.json'))) root = dirname(root);
  }
  return join(root, ...parts);
}
