/** zchunk, in which dnf keeps Fedora's metadata: an index, a dictionary, and chunks that are each a zstd frame. */
import { createHash } from 'node:crypto';
import { createDCtx, decompressUsingDict, freeDCtx, init } from '@bokuweb/zstd-wasm';
import { InputError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import type { ByteReader } from './byte-reader.js';

const ZCK = 'the zchunk data';
/** By their numbers. The last is SHA-512 cut to 128 bits. */
const CHECKSUMS = [
  { hash: 'sha1', size: 20 },
  { hash: 'sha256', size: 32 },
  { hash: 'sha512', size: 64 },
  { hash: 'sha512', size: 16 },
];
const FLAGS = { streams: 1, optionalElements: 2, uncompressedChecksums: 4 };
const [STORED, ZSTD] = [0, 2];

interface Chunk {
  checksum: Buffer;
  length: number;
  size: number;
}

const damaged = (): InputError => new InputError(`${ZCK} is damaged`);

/** Seven bits a byte, the lowest first. The last byte has its top bit set. */
function readNumber(input: ByteReader): number {
  for (let value = 0, scale = 1; scale < 2 ** 50; scale *= 128) {
    const byte = input.byte(ZCK);
    value += (byte & 0x7f) * scale;
    if (byte >= 0x80) return value;
  }
  throw damaged();
}

function readLength(input: ByteReader): number {
  const length = readNumber(input);
  if (length > LIMITS.dictionarySize) throw damaged();
  return length;
}

function readHeader(input: ByteReader): { isStored: boolean; hash: string; chunks: Chunk[] } {
  const checksumKind = (): (typeof CHECKSUMS)[number] => {
    const kind = CHECKSUMS[readNumber(input)];
    if (!kind) throw damaged();
    return kind;
  };
  const skipElements = (): void => {
    for (let count = readNumber(input); count > 0; count--) {
      readNumber(input);
      input.take(readLength(input), ZCK);
    }
  };
  input.take(5, ZCK);
  const overall = checksumKind();
  readNumber(input);
  input.take(2 * overall.size, ZCK);
  const [flags, compression] = [readNumber(input), readNumber(input)];
  if (flags > 7 || flags & FLAGS.streams || (compression !== STORED && compression !== ZSTD)) {
    throw new InputError(`${ZCK} uses a feature that is not supported`);
  }
  if (flags & FLAGS.optionalElements) skipElements();
  readNumber(input);
  const { hash, size } = checksumKind();
  const chunks: Chunk[] = [];
  for (let count = readNumber(input); count > 0; count--) {
    const checksum = input.take(size, ZCK);
    if (flags & FLAGS.uncompressedChecksums) input.take(size, ZCK);
    chunks.push({ checksum, length: readLength(input), size: readLength(input) });
  }
  skipElements(); // The signatures.
  return { isStored: compression === STORED, hash, chunks };
}

let ready: Promise<void> | undefined;

export async function* unzck(input: ByteReader): AsyncGenerator<Buffer> {
  const { isStored, hash, chunks } = readHeader(input);
  await (ready ??= init());
  const context = createDCtx();
  const read = ({ checksum, length, size }: Chunk, dictionary: Buffer): Buffer => {
    const bytes = input.take(length, ZCK);
    if (length === 0) return bytes;
    if (!createHash(hash).update(bytes).digest().subarray(0, checksum.length).equals(checksum)) {
      throw damaged();
    }
    if (isStored) return bytes;
    try {
      return Buffer.from(decompressUsingDict(context, bytes, dictionary, { defaultHeapSize: size }));
    } catch {
      throw damaged();
    }
  };
  try {
    let dictionary: Buffer | undefined;
    for (const chunk of chunks) {
      if (dictionary) yield read(chunk, dictionary);
      else dictionary = read(chunk, Buffer.alloc(0));
    }
  } finally {
    freeDCtx(context);
  }
}
