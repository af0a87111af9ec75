import { decompressFile } from '../../formats/compression/decompress.js';
import { byteOrderMark, decodeText } from '../../model/text.js';

const MAX_RECORD = 1 << 20;
/** A UTF-16 file is decoded whole. */
const MAX_WIDE = 256 << 20;

/** A file's bytes, out of any compression, in pieces that end with `separator`. Debian's lists are too large for one string. */
export async function* bytePieces(path: string, separator: '\n' | '\n\n'): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  let wide: boolean | undefined;
  for await (const chunk of decompressFile(path)) {
    wide ??= byteOrderMark(chunk)?.startsWith('UTF-16') === true;
    // Only the line that spans two chunks is copied.
    const first = wide || separator !== '\n' ? 0 : chunk.indexOf(separator) + 1;
    if (first > 0) yield Buffer.concat([rest, chunk.subarray(0, first)]);
    rest = first > 0 ? chunk.subarray(first) : Buffer.concat([rest, chunk]);
    let at = wide ? -1 : rest.lastIndexOf(separator);
    if (at < 0 && first === 0 && !wide && separator === '\n') at = rest.lastIndexOf('\r', -2);
    if (at >= 0) {
      yield rest.subarray(0, at + separator.length);
      rest = rest.subarray(at + separator.length);
    }
    if (rest.length > (wide ? MAX_WIDE : MAX_RECORD)) throw new Error('it has an entry of more than 1 MiB');
  }
  yield rest;
}

/** For lists whose wanted fields are ASCII. One other character would make V8 hold all of a piece in two bytes each. */
export async function* asciiPieces(path: string, separator: '\n' | '\n\n'): AsyncGenerator<string> {
  for await (const piece of bytePieces(path, separator)) {
    yield byteOrderMark(piece) || piece.includes('\r') ? decodeText(piece) : piece.toString('latin1');
  }
}
