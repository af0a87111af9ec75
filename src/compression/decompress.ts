import { closeSync, openSync } from 'node:fs';
import { toBytes } from '../model/text.js';
import { ByteReader } from './byte-reader.js';

/** Every piece is the reader's to keep. */
export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

/** By the bytes that each format begins with. A decoder is loaded only when its format is met. */
const DECODERS: [magic: RegExp, load: () => Promise<(input: ByteReader) => Chunks>][] = [
  [/^\x1f\x8b/, async () => (await import('./gzip.js')).gunzip],
  [/^\xfd7zXZ\0/, async () => (await import('./xz.js')).unxz],
  [/^\x5d\0\0/, async () => (await import('./xz.js')).unlzma],
  [/^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, async () => (await import('./zstd.js')).unzstd],
  [/^BZh[1-9](?:1AY|\x17rE)/, async () => (await import('./bzip2.js')).bunzip2],
  [/^\x04\x22\x4d\x18/, async () => (await import('./lz4.js')).unlz4],
  [/^\0ZCK1/, async () => (await import('./zchunk.js')).unzck],
];

/** The decoders never wait, so they pause this often for signals. */
const PAUSE_MILLISECONDS = 50;

/** The input's bytes, out of whichever compression it has. Damage gives an InputError. */
export async function* decompress(input: ByteReader): AsyncGenerator<Buffer> {
  const head = input.peek(8).toString('latin1');
  const load = DECODERS.find(([magic]) => magic.test(head))?.[1];
  let lastPause = Date.now();
  for await (const chunk of load ? (await load())(input) : input.chunks()) {
    if (chunk.length > 0) yield chunk;
    if (Date.now() - lastPause < PAUSE_MILLISECONDS) continue;
    await new Promise((resolve) => setImmediate(resolve));
    lastPause = Date.now();
  }
}

export async function* decompressFile(path: string): AsyncGenerator<Buffer> {
  const descriptor = openSync(toBytes(path), 'r');
  try {
    yield* decompress(new ByteReader(descriptor));
  } finally {
    closeSync(descriptor);
  }
}
