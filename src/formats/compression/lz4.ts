/** The LZ4 frame format, in which apt keeps its lists. The libraries for it copy byte by byte, which takes thrice as long. */
import { InputError } from '../../model/errors.js';
import type { ByteReader } from './byte-reader.js';

const LZ4 = 'the lz4 data';
const MAGIC = 0x184d2204;
const FLAGS = { contentChecksum: 0x04, contentSize: 0x08, blockChecksum: 0x10 };
/** How far back a block may refer, into the blocks before it. */
const HISTORY = 1 << 16;
const PIECE = 1 << 20;
/** A copy goes in steps of eight bytes, so it may write beyond its end. */
const SLACK = 8;

const damaged = (): InputError => new InputError(`${LZ4} is damaged`);

/** Writes from `start` on, and returns the end. */
function decodeBlock(block: Buffer, window: Buffer, start: number, limit: number): number {
  const view = new DataView(window.buffer, window.byteOffset, window.length);
  let to = start;
  for (let at = 0; ;) {
    const token = block[at++] ?? 0;
    let length = token >> 4;
    for (let more = length === 15 ? 255 : 0; more === 255; length += more) more = block[at++] ?? 0;
    if (at + length > block.length || to + length > limit) throw damaged();
    while (length-- > 0) window[to++] = block[at++]!;
    if (at === block.length) return to;
    const distance = block[at++]! | (block[at++]! << 8);
    length = token & 15;
    for (let more = length === 15 ? 255 : 0; more === 255; length += more) more = block[at++] ?? 0;
    const end = to + length + 4;
    if (distance === 0 || distance > to || end > limit) throw damaged();
    if (distance < 4) for (; to < end; to++) window[to] = window[to - distance]!;
    for (; to < end; to += 8) {
      view.setInt32(to, view.getInt32(to - distance, true), true);
      view.setInt32(to + 4, view.getInt32(to + 4 - distance, true), true);
    }
    to = end;
  }
}

function* frame(input: ByteReader): Generator<Buffer> {
  const header = input.take(6, LZ4);
  const flags = header[4]!;
  if (header.readUInt32LE() !== MAGIC || (flags & 0xc3) !== 0x40) throw damaged();
  const blockSize = 1 << (8 + 2 * ((header[5]! >> 4) & 7));
  input.take(flags & FLAGS.contentSize ? 9 : 1, LZ4);

  const newWindow = (): Buffer => Buffer.allocUnsafeSlow(HISTORY + PIECE + blockSize + SLACK);
  let [window, start, end] = [newWindow(), 0, 0];
  for (let word; (word = input.take(4, LZ4).readInt32LE()) !== 0;) {
    const [isStored, length] = [word < 0, word & 0x7fffffff];
    if (length > blockSize) throw damaged();
    const block = input.take(length, LZ4);
    end = isStored ? end + block.copy(window, end) : decodeBlock(block, window, end, end + blockSize);
    if (flags & FLAGS.blockChecksum) input.take(4, LZ4);
    if (end - start < PIECE) continue;
    yield window.subarray(start, end);
    const full = window;
    start = end = full.copy((window = newWindow()), 0, end - HISTORY, end);
  }
  yield window.subarray(start, end);
  if (flags & FLAGS.contentChecksum) input.take(4, LZ4);
}

export function* unlz4(input: ByteReader): Generator<Buffer> {
  while (!input.atEnd) yield* frame(input);
}
