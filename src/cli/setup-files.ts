import { mkdirSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError, causeOf } from '../model/errors.js';
import { lstat, writeAtomically } from '../system/files.js';
import { printLines } from './terminal.js';

/** Writes the files of a plug-in below a folder, and names them. One with a `#!` line is made executable. */
export function installFiles(folder: string, files: readonly [name: string, text: string][]): number {
  for (const [name, text] of files) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeAtomically(path, text, text.startsWith('#!') ? 0o777 : undefined);
    } catch (error) {
      throw new Error(`cannot write ${path}: ${causeOf(error)}`, { cause: error });
    }
    printLines([path]);
  }
  return 0;
}

/** Deletes the files of a plug-in, and names them. */
export function removeFiles(folder: string, names: readonly string[]): number {
  const paths = names.map((name) => join(folder, name)).filter((path) => lstat(path));
  if (paths.length === 0) throw new UsageError(`reqprov is not set up in ${folder}`);
  for (const path of paths) {
    try {
      unlinkSync(path);
    } catch (error) {
      throw new Error(`cannot delete ${path}: ${causeOf(error)}`, { cause: error });
    }
    printLines([path]);
  }
  return 0;
}
