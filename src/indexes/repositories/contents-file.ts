/** Lines of `PATH<TAB>PACKAGE`, or Debian's `PATH   SECTION/PACKAGE,SECTION/PACKAGE`. */
import { UsageError, quoted } from '../../model/errors.js';
import { getOrCreate } from '../../model/collections.js';
import { decodeText, detached } from '../../model/text.js';
import { ContentsScanner, type LineSink } from './contents-scanner.js';
import { readingList } from './repository.js';
import { bytePieces } from './text-pieces.js';

const OWNERS = /^\w[\w.+/-]*(?:,\w[\w.+/-]*)*$/;
const [TAB, NEWLINE, SPACE] = [9, 10, 32];

export interface ContentsVisitor {
  /** `owners` are parted by commas. An alternative has its own path there. */
  addFile(path: string, owners: string): void;
  /** It takes the files of Debian's layout that are no commands, in place of `addFile`. */
  sink?: LineSink;
  /** Told of each last column, without its sections. */
  addOwners?(owners: string): void;
  /** The sections with spaces or other odd characters, which would else pass for a part of the path. */
  oddSections?: ReadonlySet<string>;
  progress?(bytes: number): Promise<void>;
}

/** Returns whether the file has Debian's layout, which lists every file. `name` stands for it in errors. */
export async function readContents(file: string, visitor: ContentsVisitor, name = file): Promise<boolean> {
  let [number, isDebian] = [0, false];
  const odd = [...(visitor.oddSections ?? [])].sort((a, b) => b.length - a.length);
  let malformed: string | undefined;
  const columns = new Map<string, string | undefined>();
  const ownersOf = (given: string): string | undefined =>
    columns.get(given) ??
    getOrCreate(columns, given, (column) => {
      if (!OWNERS.test(column)) return undefined;
      const names = column.replace(/[^,]*\//g, '');
      visitor.addOwners?.(names);
      return names;
    });
  const scanner = visitor.sink && new ContentsScanner(ownersOf, visitor.sink);
  // Neighbours mostly have the same owners.
  let [lastColumn, owners] = ['', ''];
  const add = (line: string): boolean => {
    let gap = line.length - 1 - (line.endsWith(lastColumn) ? lastColumn.length : 0);
    while (gap > 0 && line.charCodeAt(gap) !== SPACE && line.charCodeAt(gap) !== TAB) gap--;
    const path = line.slice(0, Math.max(gap, 0)).trimEnd();
    const column = line.slice(gap + 1);
    if (path === '' || path.includes('\t')) return false;
    if (column !== lastColumn) {
      const named = column.startsWith('/') ? column : ownersOf(detached(column));
      if (named === undefined) return false;
      [lastColumn, owners] = [column, named];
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
  const addAll = (piece: string): void => {
    for (const untrimmed of (piece.endsWith('\n') ? piece.slice(0, -1) : piece).split('\n')) {
      let line = untrimmed.trim();
      for (const section of odd) {
        line = line.replaceAll(` ${section}/`, ' misc/').replaceAll(`,${section}/`, ',misc/');
      }
      number++;
      if (line === '' || line.startsWith('#') || add(line)) continue;
      // Older Contents files open with prose, which this heading ends.
      if (/^FILE\s+LOCATION$/.test(line)) malformed = undefined;
      else malformed ??= `${name}:${number}: expected PATH<TAB>PACKAGE, found ${quoted(line)}`;
    }
  };
  await readingList(`the contents index ${name}`, async () => {
    for await (const piece of bytePieces(file, '\n')) {
      const quick = isDebian ? scanner : undefined;
      for (let at = 0, end; at < piece.length; at = end) {
        at = quick?.scan(piece, at) ?? at;
        number += quick?.lines ?? 0;
        end = (quick && piece.indexOf(NEWLINE, at) + 1) || piece.length;
        addAll(decodeText(piece.subarray(at, end)));
      }
      await visitor.progress?.(piece.length);
    }
  });
  if (malformed) throw new UsageError(malformed);
  return isDebian;
}
