import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { UsageError, causeOf, quoted } from '../model/errors.js';
import { baseName } from '../model/paths.js';
import { byteOrderMark, decodeText, detached, sortedSet } from '../model/text.js';
import { type Owners, type PackageIndex, addOwner, isWanted, ownershipOf } from './package-index.js';

const MAX_LINE = 1024 * 1024;

/** The stream's first chunk, and the whole stream. */
async function peek(stream: Readable): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const iterator = (stream as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  const first = ((await iterator.next()).value as Buffer | undefined) ?? Buffer.alloc(0);
  async function* whole(): AsyncGenerator<Buffer> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [first, whole()];
}

/** The file's text in pieces of whole lines. Debian's full Contents file is too large for one string. */
async function* readPieces(path: string): AsyncGenerator<string> {
  let [head, chunks] = await peek(createReadStream(path, { highWaterMark: 1 << 20 }));
  if (head[0] === 0x1f && head[1] === 0x8b) {
    const [{ createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
    [head, chunks] = await peek(pipeline(chunks, createGunzip({ chunkSize: 1 << 20 }), () => {}));
  }
  const wide = byteOrderMark(head)?.startsWith('UTF-16');
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    const end = wide ? 0 : rest.lastIndexOf('\n') + 1 || rest.lastIndexOf('\r') + 1;
    if (end > 0) yield decodeText(rest.subarray(0, end));
    rest = rest.subarray(end);
    if (rest.length > (wide ? 256 : 1) * MAX_LINE) throw new Error('it has a line of more than 1 MiB');
  }
  yield decodeText(rest);
}

/** `PATH<TAB>PACKAGE`, or Debian's `PATH   SECTION/PACKAGE,SECTION/PACKAGE`. */
const OWNERS = /^(?:\/.*|\w[\w.+/-]*(?:,\w[\w.+/-]*)*)$/;

function parseLine(line: string): [path: string, owners: string] | undefined {
  const gap = Math.max(line.lastIndexOf('\t'), line.lastIndexOf(' '));
  const [path, owners] = [line.slice(0, Math.max(gap, 0)).trimEnd(), line.slice(gap + 1)];
  if (path === '' || path.includes('\t') || !OWNERS.test(owners)) return undefined;
  if (path.startsWith('/')) return [path, owners];
  // Only Debian leaves out the first slash. Anything else is more likely columns in the wrong order.
  return owners.startsWith('/') || !line.includes('/')
    ? undefined
    : [`/${path.replace(/^\.\//, '')}`, owners];
}

export function contentsIndex(file: string): PackageIndex {
  return {
    source: 'contents index',
    async query(query) {
      const owners: Owners = new Map();
      let number = 0;
      let malformed: string | undefined;
      const reject = (line: string): void => {
        malformed ??= `${file}:${number}: expected PATH<TAB>PACKAGE, found ${quoted(line)}`;
      };
      const read = (line: string): void => {
        number++;
        if (line === '' || line.startsWith('#')) return;
        const [path, names] = parseLine(line) ?? [];
        // Older Contents files open with prose, which this heading ends.
        if (path === undefined && /^FILE\s+LOCATION$/.test(line)) malformed = undefined;
        else if (path === undefined || names === undefined) reject(line);
        else if (!isWanted(query, path)) return;
        else if (names.startsWith('/')) ownershipOf(owners, detached(path)).alternative = true;
        else for (const name of names.split(',')) addOwner(owners, detached(path), detached(baseName(name)));
      };
      try {
        for await (const piece of readPieces(file)) {
          for (const line of piece.replace(/\n$/, '').split('\n')) read(line.trim());
        }
      } catch (error) {
        throw new UsageError(`cannot read the contents index ${file}: ${causeOf(error)}`);
      }
      if (malformed) throw new UsageError(malformed);
      return owners;
    },
  };
}

/** The lines of a contents index. An alternative has its own path in place of a package. */
export function contentsLines(owners: Owners): string[] {
  const lines = [...owners].flatMap(([path, ownership]) => {
    const names = ownership.alternative ? [path] : ownership.packages;
    return /[\t\n]/.test(path) ? [] : names.map((name) => `${path}\t${name}`);
  });
  return sortedSet(lines);
}
