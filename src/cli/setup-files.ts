import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf } from '../model/errors.js';
import { writeAtomically } from '../system/files.js';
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
