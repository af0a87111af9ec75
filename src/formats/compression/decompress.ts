import { closeSync, fstatSync, openSync } from 'node:fs';
import { toBytes } from '../../model/text.js';
import { ByteReader, type Chunks } from './byte-reader.js';

/** By the bytes that each format begins with. A decoder is loaded only when its format is met. */
const DECODERS: [suffix: string, magic: RegExp, load: () => Promise<(input: ByteReader) => Chunks>][] = [
  ['gz', /^\x1f\x8b/, async () => (await import('./gzip.js')).gunzip],
  ['xz', /^\xfd7zXZ\0/, async () => (await import('./xz.js')).unxz],
  ['zst', /^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, async () => (await import('./zstd.js')).unzstd],
  ['bz2', /^BZh[1-9](?:1AY|\x17rE)/, async () => (await import('./bzip2.js')).bunzip2],
  ['lz4', /^\x04\x22\x4d\x18/, async () => (await import('./lz4.js')).unlz4],
  ['zck', /^\0ZCK1/, async () => (await import('./zchunk.js')).unzck],
  // It has no magic, but its properties, a round size of its dictionary, and a size that is unknown or plausible.
  [
    'lzma',
    /^[\0-\xe0]\0(?!\0{3})[\0-\xff]{3}(?:\xff{8}|[\0-\xff]{5}\0{3})\0/,
    async () => (await import('./xz.js')).unlzma,
  ],
];

function decoderOf(input: ByteReader): (typeof DECODERS)[number] | undefined {
  const head = input.peek(14).toString('latin1');
  return DECODERS.find(([, magic]) => magic.test(head));
}

/** The suffix of its compression, if it has any. */
export function compressionOf(input: ByteReader): string | undefined {
  return decoderOf(input)?.[0];
}

/** The decoders never wait, so they pause this often for signals. */
const PAUSE_MILLISECONDS = 50;

/** The input's bytes, out of whichever compression it has. Damage gives an InputError. */
export async function* decompress(input: ByteReader): AsyncGenerator<Buffer> {
  const load = decoderOf(input)?.[2];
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
    const stats = fstatSync(descriptor);
    yield* decompress(
      stats.isFile() ? new ByteReader(descriptor, 0, stats.size) : new ByteReader(descriptor),
    );
  } finally {
    closeSync(descriptor);
  }
}
