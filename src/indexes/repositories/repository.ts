import { causeOf, UsageError } from '../../model/errors.js';
import { stat } from '../../system/files.js';
import type { CatalogueBuilder } from './catalogue-builder.js';

/** Lists from which a catalogue can be built. */
export interface Repository {
  /** The same for every state of these lists. It names their cache. */
  identity: string;
  /** Changes whenever they do. */
  stamp: string;
  /** A first build may leave out what is seldom asked for. A rebuild takes all. */
  read(builder: CatalogueBuilder, isRebuild: boolean): Promise<void>;
}

export function stampOf(paths: readonly string[]): string {
  return JSON.stringify(
    paths.map((path) => {
      const { size, mtimeMs, ctimeMs } = stat(path) ?? {};
      return [path, size, mtimeMs, ctimeMs];
    }),
  );
}

/** Adds the list's name to whatever goes wrong in reading it. */
export async function readingList<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`cannot read ${name}: ${causeOf(error)}`);
  }
}
