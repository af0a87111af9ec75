import { isUtf8 } from 'node:buffer';

// File names are bytes. A byte that is not UTF-8 is held as the lone surrogate U+DC00 + byte, and written back.
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(UTF8_SEQUENCE, (sequence) => {
    const raw = sequence.length > 1 ? Buffer.from(sequence, 'latin1') : undefined;
    if (raw && isUtf8(raw)) return raw.toString();
    return Array.from(sequence, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0))).join('');
  });
}

/** The text in a form that `fs` and streams write byte for byte. */
export function toBytes(text: string): string | Buffer {
  if (text.isWellFormed()) return text;
  const pieces = text.split(ESCAPED_BYTE);
  return Buffer.concat(pieces.map((piece, i) => Buffer.from(i % 2 ? [piece.charCodeAt(0) - 0xdc00] : piece)));
}

/** Stands for a piece of text that is known only at run time. */
export const HOLE = '\uf8f0';

export type ByteOrderMark = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE';

export function byteOrderMark(bytes: Uint8Array): ByteOrderMark | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'UTF-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'UTF-16LE';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'UTF-16BE' : undefined;
}

/** Decodes as the byte-order mark says, and drops the mark. Line ends stay as they are. */
export function decode(bytes: Buffer): string {
  const mark = byteOrderMark(bytes);
  if (mark === undefined) return fromBytes(bytes);
  if (mark === 'UTF-8') return fromBytes(bytes.subarray(3));
  const units = Buffer.from(bytes.subarray(2, bytes.length - (bytes.length % 2)));
  return (mark === 'UTF-16BE' ? units.swap16() : units).toString('utf16le');
}

/** Text as people save it, with every line ending in LF. A file without any LF may end its lines in CR. */
export function decodeText(bytes: Buffer): string {
  const text = decode(bytes);
  if (!text.includes('\r')) return text;
  return text.includes('\n') ? text.replace(/\r\n|\r$/g, '\n') : text.replaceAll('\r', '\n');
}

const BEYOND_CODE_UNIT_ORDER = /[\ud800-\uffff]/;

/** Orders as `LC_ALL=C sort` does. */
export function compareBytes(a: string, b: string): number {
  if (a === b) return 0;
  if (BEYOND_CODE_UNIT_ORDER.test(a) || BEYOND_CODE_UNIT_ORDER.test(b)) {
    return Buffer.compare(Buffer.from(toBytes(a)), Buffer.from(toBytes(b)));
  }
  return a < b ? -1 : 1;
}

export function sortedSet(items: Iterable<string>): string[] {
  const list = [...new Set(items)];
  return list.some((item) => BEYOND_CODE_UNIT_ORDER.test(item)) ? list.sort(compareBytes) : list.sort();
}

/** Control characters but the tab, changes of the direction of writing, and bytes that are not UTF-8. */
export const UNPRINTABLE =
  /[\0-\x08\n-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\udc80-\udcff]/gu;

export function isPrintable(text: string): boolean {
  return text.search(UNPRINTABLE) < 0;
}

/** Makes text safe for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const code = char.charCodeAt(0);
    if (code > 0xff && code < 0xdc00) return `\\u${code.toString(16).padStart(4, '0')}`;
    return { '\n': '\\n', '\r': '\\r' }[char] ?? `\\x${(code & 0xff).toString(16).padStart(2, '0')}`;
  });
}

/** Returns a function from an offset in the text to its line number. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return (offset) => {
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}

/** A copy that does not keep alive the large text that it was cut from, as V8's substrings do. */
export function detached(text: string): string {
  return text.length < 13 ? text : (JSON.parse(JSON.stringify(text)) as string);
}

export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Where the line that holds the offset ends: at its LF, or with the text. */
export function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

/** A text with a URL in it, without the URL's login and query. */
export function withoutSecrets(text: string): string {
  return text.replace(/(?<=:\/\/)\S*@|\?\S*/g, '');
}
