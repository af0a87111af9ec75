/**
 * The quick way through Debian's Contents, which has millions of lines. Most differ from the line before only in the
 * file's name, which is copied as bytes. A line that is unusual in any way is left to the general reader.
 */
import { COMMAND_FOLDERS } from '../../model/paths.js';

const [TAB, NEWLINE, SPACE, SLASH] = [9, 10, 32, 47];
const RUNS_SIZE = 1 << 14;
/** So much must be left of a piece, so that no step needs to look for its end. */
const LONGEST_LINE = 1024;
const ASCII_FOLDER = /^\/\w[ -~]*$/;

/** Whether the bytes at two offsets are the same for this length, which is at least 4. */
function isSame(view: DataView, a: number, b: number, length: number): boolean {
  // Neighbours differ most often at the end.
  for (let i = length - 4; i > 0; i -= 4) {
    if (view.getInt32(a + i, true) !== view.getInt32(b + i, true)) return false;
  }
  return view.getInt32(a, true) === view.getInt32(b, true);
}

/** The offset of the first slash, space or control character. It looks at four bytes at a time. */
function endOfName(view: DataView, start: number, limit: number): number {
  for (let at = start; at < limit; at += 4) {
    const word = view.getInt32(at, true);
    const slashes = word ^ 0x2f2f2f2f;
    const marks =
      ((((slashes - 0x01010101) | 0) & ~slashes) | (((word - 0x21212121) | 0) & ~word)) & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  return limit;
}

export class ContentsScanner {
  private readonly runs = Buffer.allocUnsafeSlow(RUNS_SIZE + 2 * LONGEST_LINE);
  private readonly out = new DataView(this.runs.buffer);
  /** How many lines the last call of `scan` has taken. */
  lines = 0;

  constructor(
    /** The owners that a last column names. Undefined if it is malformed. */
    private readonly ownersOf: (column: string) => string | undefined,
    private readonly addRuns: (folder: string, runs: Buffer, size: number) => void,
  ) {}

  /** Takes lines from the offset on, and returns that of the first which it leaves. */
  scan(bytes: Buffer, start: number): number {
    const { runs, out } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let folder = '';
    let owners: string | undefined;
    // The folder with its slash, and the last column with its newline, as they stand in an earlier line.
    let folderAt = 0;
    let folderLength = 0;
    let columnAt = 0;
    let columnLength = 0;
    let size = 0;
    let at = start;
    for (this.lines = 0; at + 2 * LONGEST_LINE < bytes.length; this.lines++) {
      const limit = at + LONGEST_LINE;
      const isBelow = folderLength > 0 && isSame(view, at, folderAt, folderLength);
      let nameAt = isBelow ? at + folderLength : at;
      let nameEnd = endOfName(view, nameAt, limit);
      while (bytes[nameEnd] === SLASH && nameEnd < limit) {
        nameEnd = endOfName(view, (nameAt = nameEnd + 1), limit);
      }
      let column = nameEnd;
      while ((bytes[column] === SPACE || bytes[column] === TAB) && column < limit) column++;
      if (column === nameEnd || nameEnd === nameAt || nameAt - at < 4) break;

      let isNewRun = size === 0;
      if (columnLength === 0 || !isSame(view, column, columnAt, columnLength)) {
        let end = column;
        while (bytes[end] !== NEWLINE && end < limit) end++;
        owners =
          end < limit && end - column > 2 ? this.ownersOf(bytes.toString('latin1', column, end)) : undefined;
        if (owners === undefined) break;
        columnAt = column;
        columnLength = end + 1 - column;
        isNewRun = true;
      }
      if (!isBelow || nameAt - at !== folderLength || size > RUNS_SIZE) {
        if (size > 0) this.addRuns(folder, runs, size);
        size = 0;
        folderAt = at;
        folderLength = nameAt - at;
        isNewRun = true;
        folder = `/${bytes.toString('latin1', at, nameAt - 1)}`;
        // The commands are wanted one by one.
        if (!ASCII_FOLDER.test(folder) || (folderLength < 12 && COMMAND_FOLDERS.includes(folder))) break;
      }
      if (isNewRun) {
        if (size > 0) runs[size++] = runs[size++] = 0;
        for (let i = 0; i < owners!.length; i++) runs[size++] = owners!.charCodeAt(i);
      }
      runs[size++] = 0;
      for (let i = 0; nameAt + i < nameEnd; i += 4) {
        out.setInt32(size + i, view.getInt32(nameAt + i, true), true);
      }
      size += nameEnd - nameAt;
      at = column + columnLength;
    }
    if (size > 0) this.addRuns(folder, runs, size);
    return at;
  }
}
