/** The containers around LZMA: .xz with its LZMA2 chunks, and the older .lzma. */
import { crc32 } from 'node:zlib';
import { InputError } from '../../model/errors.js';
import { type ByteReader, type Chunks, truncated } from './byte-reader.js';
import { LzmaDecoder, SYMBOL_SIZE, damagedLzma } from './lzma.js';
import { CHECKS } from './xz-checks.js';
import { unfiltered } from './xz-filters.js';
import { throughProgram } from './xz-program.js';

const XZ = 'the xz data';
const LZMA2_FILTER = 0x21;
const PIECE = 1 << 20;

function withCrc(input: ByteReader, length: number): Buffer {
  const bytes = input.take(length, XZ);
  if (crc32(bytes) !== input.take(4, XZ).readUInt32LE()) throw damagedLzma("a header's checksum is wrong");
  return bytes;
}

function readNumber(next: () => number): number {
  let value = 0;
  for (let shift = 0; shift < 63; shift += 7) {
    const byte = next();
    value += (byte & 0x7f) * 2 ** shift;
    if (byte < 0x80) return value;
  }
  throw damagedLzma('invalid number');
}

/** The filters of a block in the order of decoding, after LZMA2 itself. */
function filtersOf(header: Buffer): { dictionarySize: number; others: [id: number, properties: Buffer][] } {
  let at = 2;
  const next = (): number => header[at++] ?? 0;
  const flags = header[1]!;
  for (const hasSize of [flags & 0x40, flags & 0x80]) if (hasSize) readNumber(next);
  const filters = Array.from({ length: (flags & 3) + 1 }, (): [number, Buffer] => {
    const [id, size] = [readNumber(next), readNumber(next)];
    return [id, header.subarray(at, (at += size))];
  });
  const [id, [bits = 0]] = filters.pop()!;
  if (flags & 0x3c || id !== LZMA2_FILTER) throw damagedLzma('invalid filters');
  return { dictionarySize: (2 | (bits & 1)) * 2 ** ((bits >> 1) + 11), others: filters.reverse() };
}

function* lzma2(input: ByteReader, decoder: LzmaDecoder): Generator<Buffer> {
  let [read, hasProperties] = [1, false];
  for (let control = input.byte(XZ); control !== 0; control = input.byte(XZ)) {
    const isCompressed = control >= 0x80;
    const resets = control === 1 || control >= 0xe0;
    if (resets) decoder.resetDictionary();
    hasProperties = control >= 0xc0 || (hasProperties && !resets);
    if ((read === 1 && !resets) || (isCompressed ? !hasProperties : control > 2)) {
      throw damagedLzma('invalid chunk');
    }
    const header = input.take(control >= 0xc0 ? 5 : isCompressed ? 4 : 2, XZ);
    const data = input.take(header.readUInt16BE(isCompressed ? 2 : 0) + 1, XZ);
    read += 1 + header.length + data.length;
    if (!isCompressed) {
      decoder.store(data);
      yield data;
      continue;
    }
    if (control >= 0xc0) decoder.setProperties(header[4]!);
    else if (control >= 0xa0) decoder.resetState();
    decoder.startRange(data);
    [decoder.input, decoder.inputPosition] = [data, 5];
    for (let left = ((control & 0x1f) << 16) + header.readUInt16BE() + 1; left > 0;) {
      const piece = decoder.decode(left, data.length);
      if (piece.length === 0 || decoder.hasEnded) throw damagedLzma('a chunk ends early');
      left -= piece.length;
      yield piece;
    }
    if (!decoder.isFinished || decoder.inputPosition !== data.length) throw damagedLzma('a chunk ends late');
  }
  input.take(-read & 3, XZ);
}

function skipIndexAndFooter(input: ByteReader, blocks: number): void {
  let length = 0;
  const next = (): number => (length++, input.byte(XZ));
  next();
  if (readNumber(next) !== blocks) throw damagedLzma('blocks are missing');
  for (let i = 0; i < 2 * blocks; i++) readNumber(next);
  const footer = input.take((-length & 3) + 4 + 12, XZ);
  if (!footer.toString('latin1').endsWith('YZ')) throw damagedLzma('invalid footer');
}

function* xzStream(input: ByteReader): Generator<Buffer> {
  if (input.take(6, XZ).toString('latin1') !== '\xfd7zXZ\0') throw damagedLzma('other data follows it');
  const createCheck = CHECKS[withCrc(input, 2).readUInt16BE()];
  if (!createCheck) throw new InputError(`${XZ} has an unknown kind of checksum`);
  let blocks = 0;
  for (; input.peek(1)[0]; blocks++) {
    const header = withCrc(input, input.peek(1)[0]! * 4);
    const { dictionarySize, others } = filtersOf(header);
    const check = createCheck();
    const pieces = others.reduce<Iterable<Buffer>>(
      (inner, filter) => unfiltered(inner, ...filter),
      lzma2(input, new LzmaDecoder(dictionarySize)),
    );
    for (const piece of pieces) {
      check.update(piece);
      yield piece;
    }
    const digest = check.digest();
    if (!digest.equals(input.take(digest.length, XZ))) throw damagedLzma('its checksum is wrong');
  }
  skipIndexAndFooter(input, blocks);
}

function* xzStreams(input: ByteReader): Generator<Buffer> {
  while (!input.atEnd) {
    yield* xzStream(input);
    input.onStreamEnd?.();
    while (input.peek(1)[0] === 0) input.byte(XZ);
  }
}

export const unxz = (input: ByteReader): Chunks => throughProgram(input, 'xz', xzStreams);
export const unlzma = (input: ByteReader): Chunks => throughProgram(input, 'lzma', lzmaStream);

function* lzmaStream(input: ByteReader): Generator<Buffer> {
  const what = 'the lzma data';
  const header = input.take(13, what);
  const decoder = new LzmaDecoder(header.readUInt32LE(1));
  decoder.setProperties(header[0]!);
  decoder.startRange(input.take(5, what));
  // A size of -1 is unknown, and a marker ends the data.
  for (let left = Number(header.readBigUInt64LE(5)); left > 0 && !decoder.hasEnded;) {
    const bytes = input.peek(1 << 16);
    [decoder.input, decoder.inputPosition] = [bytes, 0];
    const isLast = bytes.length < 1 << 16;
    const piece = decoder.decode(Math.min(left, PIECE), bytes.length - (isLast ? 0 : SYMBOL_SIZE));
    if (decoder.inputPosition > bytes.length) throw truncated(what);
    input.take(decoder.inputPosition, what);
    left -= piece.length;
    yield piece;
  }
}
