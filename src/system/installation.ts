import { existsSync, readFileSync } from 'node:fs';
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

export function ownVersion(): string {
  return (JSON.parse(readFileSync(ownFile('package.json'), 'utf8')) as { version: string }).version;
}
