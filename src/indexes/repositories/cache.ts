/** Catalogues, kept under $XDG_CACHE_HOME/reqprov. A cache that cannot be read or written only costs time. */
import { closeSync, fstatSync, openSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DamagedStore, causeOf } from '../../model/errors.js';
import type { Log } from '../../model/report.js';
import { cachePath } from '../../system/cache.js';
import { readAt } from '../../system/files.js';
import { GrowingFile } from '../../system/growing-file.js';
import { CatalogueBuilder } from './catalogue-builder.js';
import { Catalogue, type Summary } from './catalogue.js';
import type { Repository } from './repository.js';
import { Store } from './store.js';

/** Part of the file's name, so that two releases do not rebuild each other's cache in turn. */
const VERSION = 8;

export interface CacheHooks {
  log?: Log;
  /** Told how many bytes of a repository's lists were read, while its cache is built. */
  indexProgress?: (bytes: number) => void;
}

/** A cached catalogue keeps its file open, as a parallel run may replace it. */
const descriptors = new FinalizationRegistry<number>(closeSync);

function pathOf(identity: string): string {
  return cachePath(`catalogue-${VERSION}-${crc32(identity).toString(16)}`);
}

/** Whatever was last built from these sources. */
export function cachedCatalogue(identity: string): Catalogue | undefined {
  let descriptor: number | undefined;
  try {
    const opened = (descriptor = openSync(pathOf(identity), 'r'));
    const store = new Store<Summary>(
      (offset, length) => readAt(opened, offset, length),
      fstatSync(opened).size,
    );
    if (!store.summary.stamp.startsWith(`${identity}\n`)) throw new DamagedStore();
    descriptors.register(store, opened);
    return new Catalogue(store);
  } catch {
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }
}

/** The stamp of the repository from which a catalogue was built. */
export function stampOfCatalogue({ summary: { stamp } }: Catalogue): string {
  return stamp.slice(stamp.lastIndexOf('\n') + 1);
}

export async function buildCatalogue(
  repository: Repository,
  { log, indexProgress }: CacheHooks,
  isRebuild = false,
): Promise<Catalogue> {
  let total = 0;
  const path = pathOf(repository.identity);
  const file = new GrowingFile(path);
  try {
    const builder = new CatalogueBuilder(file, (bytes) => indexProgress?.((total += bytes)));
    await repository.read(builder, isRebuild);
    await builder.finish(`${repository.identity}\n${repository.stamp}`);
    if (builder.isComplete) file.publish();
    if (file.fault) log?.(1, `reqprov: cannot write the cache ${path}: ${causeOf(file.fault)}`);
    return catalogueIn(file);
  } finally {
    file.discard();
    if (file.descriptor !== undefined) descriptors.register(file, file.descriptor);
  }
}

export function catalogueIn(file: GrowingFile): Catalogue {
  return new Catalogue(new Store(file.read, file.size));
}

/** `rebuild` passes over the cache. */
export async function catalogueOf(
  repository: Repository,
  hooks: CacheHooks,
  rebuild: boolean,
): Promise<Catalogue> {
  const cached = rebuild ? undefined : cachedCatalogue(repository.identity);
  return cached && stampOfCatalogue(cached) === repository.stamp
    ? cached
    : buildCatalogue(repository, hooks, rebuild);
}
