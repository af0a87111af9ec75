/** The LZ4 frame format, in which apt keeps its lists. lz4js decodes the blocks; it reads frames only whole. */
import { decompressBlock } from 'lz4js';
import { InputError } from '../model/errors.js';
import type { ByteReader } from './byte-reader.js';

const LZ4 = 'the lz4 data';
const MAGIC = 0x184d2204;
const FLAGS = { contentChecksum: 0x04, contentSize: 0x08, blockChecksum: 0x10 };
/** How far back a block may refer, into the blocks before it. */
const HISTORY = 1 << 16;

function* frame(input: ByteReader): Generator<Buffer> {
  const damaged = new InputError(`${LZ4} is damaged`);
  const header = input.take(6, LZ4);
  const flags = header[4]!;
  if (header.readUInt32LE() !== MAGIC || (flags & 0xc3) !== 0x40) throw damaged;
  const blockSize = 1 << (8 + 2 * ((header[5]! >> 4) & 7));
  input.take(flags & FLAGS.contentSize ? 9 : 1, LZ4);

  const window = Buffer.alloc(HISTORY + blockSize);
  for (let word; (word = input.take(4, LZ4).readInt32LE()) !== 0;) {
    const [isStored, length] = [word < 0, word & 0x7fffffff];
    if (length > blockSize) throw damaged;
    const block = input.take(length, LZ4);
    const end = isStored
      ? HISTORY + block.copy(window, HISTORY)
      : decompressBlock(block, window, 0, length, HISTORY);
    if (!(end <= window.length)) throw damaged;
    if (flags & FLAGS.blockChecksum) input.take(4, LZ4);
    yield Buffer.from(window.subarray(HISTORY, end));
    window.copyWithin(0, end - HISTORY, end);
  }
  if (flags & FLAGS.contentChecksum) input.take(4, LZ4);
}

export function* unlz4(input: ByteReader): Generator<Buffer> {
  while (!input.atEnd) yield* frame(input);
}
