/**
 * The quick way through Debian's Contents, which has millions of lines. Most differ from the line before only in the
 * file's name, which is copied as bytes. A line that is unusual in any way is left to the general reader.
 */
import { COMMAND_FOLDERS } from '../../model/paths.js';
import { DEFERRED_FOLDERS } from './catalogue.js';
import { SHARED_DEPTH } from './store.js';

const [TAB, NEWLINE, SPACE, SLASH] = [9, 10, 32, 47];
const BATCH_SIZE = 1 << 12;
/** So much must be left of a piece, so that no step needs to look for its end. */
const LONGEST_LINE = 1024;
const DEFERRED = new RegExp(`^(?:${DEFERRED_FOLDERS.join('|')})/`);
const ASCII_FOLDER = /^\/\w[ -~]*$/;

export interface LineSink {
  /** Told each folder that has files. */
  enter(folder: string): void;
  /** The first bytes of `lines` are lines of the store, for `KEYS.files` of folders that share this one's bucket. */
  addLines(folder: string, lines: Buffer, size: number): void;
  /** With it, the files in `DEFERRED_FOLDERS` are left out. It is called if there are any. */
  onDeferred?: () => void;
}

/** Whether the bytes at two offsets are the same for this length, which is at least 4. */
function isSame(view: DataView, a: number, b: number, length: number): boolean {
  // Neighbours differ most often at the end.
  for (let i = length - 4; i > 0; i -= 4) {
    if (view.getInt32(a + i, true) !== view.getInt32(b + i, true)) return false;
  }
  return view.getInt32(a, true) === view.getInt32(b, true);
}

/** The offset of the first `stop`, or of the first byte below `least`. It looks at four bytes at a time. */
function find(view: DataView, start: number, limit: number, stop: number, least: number): number {
  for (let at = start; at < limit; at += 4) {
    const word = view.getInt32(at, true);
    const stops = word ^ Math.imul(stop, 0x01010101);
    const below = ((word - Math.imul(least, 0x01010101)) | 0) & ~word;
    const marks = ((((stops - 0x01010101) | 0) & ~stops) | below) & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return limit;
}

/** Returns the end of the copy, beyond which it may write three bytes. */
function copy(from: DataView, start: number, end: number, to: DataView, at: number): number {
  for (let i = 0; start + i < end; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  return at + end - start;
}

/** The length of the components that choose a path's bucket, with their slash. 0 if the folder has too few. */
function sharedLength(view: DataView, start: number, end: number): number {
  let at = start;
  for (let depth = 0; depth < SHARED_DEPTH; depth++) at = find(view, at, end, SLASH, 0) + 1;
  return at <= end ? at - start : 0;
}

export class ContentsScanner {
  private readonly batch = Buffer.allocUnsafeSlow(BATCH_SIZE + 3 * LONGEST_LINE);
  private readonly out = new DataView(this.batch.buffer);
  /** How many lines the last call of `scan` has taken. */
  lines = 0;

  constructor(
    /** The owners that a last column names. Undefined if it is malformed. */
    private readonly ownersOf: (column: string) => string | undefined,
    private readonly sink: LineSink,
  ) {}

  /** Takes lines from the offset on, and returns that of the first which it leaves. */
  scan(bytes: Buffer, start: number): number {
    const { batch, out, sink } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let folder = '';
    let owners: string | undefined;
    // The folder with its slash, and the last column with its newline, as they stand in an earlier line.
    let folderAt = 0;
    let folderLength = 0;
    let columnAt = 0;
    let columnLength = 0;
    let shared = 0;
    let size = 0;
    let at = start;
    for (this.lines = 0; at + 2 * LONGEST_LINE < bytes.length; this.lines++) {
      const limit = at + LONGEST_LINE;
      const isBelow = folderLength > 0 && isSame(view, at, folderAt, folderLength);
      let nameAt = isBelow ? at + folderLength : at;
      let nameEnd = find(view, nameAt, limit, SLASH, SPACE + 1);
      while (bytes[nameEnd] === SLASH && nameEnd < limit) {
        nameEnd = find(view, (nameAt = nameEnd + 1), limit, SLASH, SPACE + 1);
      }
      let column = nameEnd;
      while ((bytes[column] === SPACE || bytes[column] === TAB) && column < limit) column++;
      if (column === nameEnd || nameEnd === nameAt || nameAt - at < 4) break;

      const isNewOwner = columnLength === 0 || !isSame(view, column, columnAt, columnLength);
      if (isNewOwner) {
        const end = find(view, column, limit, NEWLINE, 0);
        owners =
          end < limit && end - column > 2 ? this.ownersOf(bytes.toString('latin1', column, end)) : undefined;
        if (owners === undefined) break;
        columnAt = column;
        columnLength = end + 1 - column;
      }
      const isNewLine = !isBelow || nameAt - at !== folderLength || size > BATCH_SIZE;
      if (isNewLine) {
        if (shared === 0 || size > BATCH_SIZE || !isSame(view, at, folderAt, shared)) {
          if (size > 0) sink.addLines(folder, batch, size);
          size = 0;
          shared = sharedLength(view, at, nameAt);
        }
        folderAt = at;
        folderLength = nameAt - at;
        batch[size] = NEWLINE;
        batch[size + 1] = SLASH;
        const end = copy(view, at, nameAt - 1, out, size + 2);
        const next = batch.toString('latin1', size + 1, end);
        // The commands are wanted one by one.
        if (!ASCII_FOLDER.test(next) || (folderLength < 12 && COMMAND_FOLDERS.includes(next))) break;
        const deferred = size === 0 && sink.onDeferred && DEFERRED.exec(next)?.[0];
        if (deferred) {
          at = this.passOver(bytes, view, at, deferred.length - 1, column + columnLength);
          folderLength = 0;
          continue;
        }
        sink.enter((folder = next));
        batch[end] = TAB;
        size = end + 1;
      } else if (isNewOwner) batch[size++] = batch[size++] = 0;
      if (isNewLine || isNewOwner) {
        for (let i = 0; i < owners!.length; i++) batch[size++] = owners!.charCodeAt(i);
      }
      batch[size] = 0;
      size = copy(view, nameAt, nameEnd, out, size + 1);
      at = column + columnLength;
    }
    if (size > 0) sink.addLines(folder, batch, size);
    return at;
  }

  /** From `start` on, notes only the owners of the lines that begin like the one at `first`. */
  private passOver(bytes: Buffer, view: DataView, first: number, length: number, start: number): number {
    let [at, columnAt, columnLength] = [start, 0, 0];
    for (; at + 2 * LONGEST_LINE < bytes.length && isSame(view, at, first, length); this.lines++) {
      const end = find(view, at, at + LONGEST_LINE, NEWLINE, 0);
      if (bytes[end] !== NEWLINE) break;
      if (columnLength === 0 || !isSame(view, end - columnLength, columnAt, columnLength)) {
        for (columnAt = end - 1; columnAt > at && bytes[columnAt]! > SPACE;) columnAt--;
        columnLength = end - columnAt;
        const isSound = columnAt > at && columnLength > 3;
        if (!isSound || this.ownersOf(bytes.toString('latin1', columnAt + 1, end)) === undefined) break;
      }
      at = end + 1;
    }
    this.sink.onDeferred!();
    return at;
  }
}
