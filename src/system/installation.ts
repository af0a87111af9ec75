import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let root: string | undefined;

/** A file of reqprov itself. The bundler decides how deep this module lies, so the root is searched for. */
export function ownFile(...parts: string[]): string {
  if (root === undefined) {
    root = dirname(fileURLToPath(import.meta.url));
    while (root !== '/' && !existsSync(join(root, 'package.json'))) root = dirname(root);
  }
  return join(root, ...parts);
}
