import Bunzip from 'seek-bzip';
import { InputError } from '../../model/errors.js';
import type { ByteReader } from './byte-reader.js';

const BZIP2 = 'the bzip2 data';
const PIECE = 1 << 18;

/** A block at a time: the library's `decode` would not return before the end. */
function* blocks(input: ByteReader): Generator<Buffer> {
  const source = {
    readByte: () => input.byte(BZIP2),
    read: (target: Buffer, offset: number, length: number) => input.take(length, BZIP2).copy(target, offset),
  };
  const pieces: Buffer[] = [];
  let [piece, filled] = [Buffer.allocUnsafe(PIECE), 0];
  const sink = {
    writeByte(byte: number): void {
      piece[filled++] = byte;
      if (filled < PIECE) return;
      pieces.push(piece);
      [piece, filled] = [Buffer.allocUnsafe(PIECE), 0];
    },
  };
  while (!input.atEnd) {
    const stream = new Bunzip(source, sink);
    while (stream._init_block()) {
      stream._read_bunzip();
      yield* pieces.splice(0);
    }
    if (stream.reader.read(32) >>> 0 !== stream.streamCRC) throw new Error('its checksum is wrong');
    yield piece.subarray(0, filled);
    [piece, filled] = [Buffer.allocUnsafe(PIECE), 0];
    input.onStreamEnd?.();
  }
}

export function* bunzip2(input: ByteReader): Generator<Buffer> {
  try {
    yield* blocks(input);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${BZIP2} is damaged`);
  }
}
