/** Lines of `PATH<TAB>PACKAGE`, or Debian's `PATH   SECTION/PACKAGE,SECTION/PACKAGE`. */
import { UsageError, quoted } from '../model/errors.js';
import { readingList } from './repository.js';
import { textPieces } from './text-pieces.js';

const OWNERS = /^(?:\/.*|\w[\w.+/-]*(?:,\w[\w.+/-]*)*)$/;
const [TAB, SPACE] = [9, 32];

export interface ContentsVisitor {
  /** `owners` are parted by commas. An alternative has its own path there. */
  addFile(path: string, owners: string): void;
  progress?(bytes: number): void;
}

/** Returns whether the file has Debian's layout, which lists every file. `name` stands for it in errors. */
export async function readContents(file: string, visitor: ContentsVisitor, name = file): Promise<boolean> {
  let [number, isDebian] = [0, false];
  let malformed: string | undefined;
  // Neighbours mostly have the same owners.
  let [lastColumn, owners] = ['', ''];
  const add = (line: string): boolean => {
    let gap = line.length - 1 - (line.endsWith(lastColumn) ? lastColumn.length : 0);
    while (gap > 0 && line.charCodeAt(gap) !== SPACE && line.charCodeAt(gap) !== TAB) gap--;
    const path = line.slice(0, Math.max(gap, 0)).trimEnd();
    const column = line.slice(gap + 1);
    if (path === '' || path.includes('\t')) return false;
    if (column !== lastColumn) {
      if (!OWNERS.test(column)) return false;
      lastColumn = column;
      owners = column.startsWith('/') ? column : column.replace(/[^,]*\//g, '');
    }
    if (path.startsWith('/')) visitor.addFile(path, owners);
    // Only Debian leaves out the first slash. Anything else is more likely columns in the wrong order.
    else if (column.startsWith('/') || !line.includes('/')) return false;
    else {
      visitor.addFile(path.startsWith('./') ? path.slice(1) : `/${path}`, owners);
      isDebian = true;
    }
    return true;
  };
  await readingList(`the contents index ${name}`, async () => {
    for await (const piece of textPieces(file, '\n')) {
      for (const untrimmed of (piece.endsWith('\n') ? piece.slice(0, -1) : piece).split('\n')) {
        const line = untrimmed.trim();
        number++;
        if (line === '' || line.startsWith('#') || add(line)) continue;
        // Older Contents files open with prose, which this heading ends.
        if (/^FILE\s+LOCATION$/.test(line)) malformed = undefined;
        else malformed ??= `${name}:${number}: expected PATH<TAB>PACKAGE, found ${quoted(line)}`;
      }
      visitor.progress?.(piece.length);
    }
  });
  if (malformed) throw new UsageError(malformed);
  return isDebian;
}
