/** Files under $XDG_CACHE_HOME/reqprov. */
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf } from '../model/errors.js';
import type { Log } from '../model/report.js';
import { cacheHome, writeAtomically } from './files.js';

export function cachePath(name: string): string {
  return `${cacheHome()}/reqprov/${name}`;
}

/** Writes atomically, as runs may be parallel. A cache that cannot be written only costs time. */
export function writeCache(path: string, content: Buffer | string, log?: Log, mode?: number): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, content, mode);
  } catch (error) {
    log?.(1, `reqprov: cannot write the cache ${path}: ${causeOf(error)}`);
  }
}
