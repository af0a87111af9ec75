/** A jar, of which only the directory and the members that are asked for are read. */
import { inflateRawSync } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import type { InputFile } from '../../method.js';
import { InputError } from '../../model/errors.js';
import { requireParser } from '../flow/parsers.js';

const LARGEST_MEMBER = 16 << 20;
const MOST_MEMBERS = 500_000;
const BLOCK = 1 << 16;
const STORED = 0;

/** The directory is read entry by entry, so a block is kept. */
function readerOf(yauzl: typeof Yauzl, file: InputFile): Yauzl.RandomAccessReader {
  let [start, block] = [0, new Uint8Array() as Uint8Array];
  return new (class extends yauzl.RandomAccessReader {
    override read(
      to: Buffer,
      offset: number,
      length: number,
      position: number,
      done: (error: null, count: number) => void,
    ): void {
      if (position < start || position + length > start + block.length) {
        [start, block] = [position, file.readSync(position, Math.max(length, BLOCK))];
      }
      const piece = block.subarray(position - start, position - start + length);
      to.set(piece, offset);
      queueMicrotask(() => done(null, piece.length));
    }
  })();
}

export class Jar {
  private readonly members = new Map<string, Yauzl.Entry>();
  private isListed = false;
  private opened: Promise<{ zip: Yauzl.ZipFile; entries: AsyncIterator<Yauzl.Entry> }> | undefined;

  constructor(readonly file: InputFile) {}

  /** The main section of the manifest, by names in lower case. */
  async manifest(): Promise<Map<string, string>> {
    const text = (await this.read('META-INF/MANIFEST.MF'))?.toString().replace(/\r\n?/g, '\n') ?? '';
    // Its lines fold at 72 bytes.
    const fields = text
      .split('\n\n', 1)[0]!
      .replaceAll('\n ', '')
      .matchAll(/^([\w-]+): *(.*)/gm);
    return new Map(Array.from(fields, ([, name, value]) => [name!.toLowerCase(), value!.trim()]));
  }

  /** The names of its classes, without those for newer releases and the module's descriptor. */
  async classes(): Promise<string[]> {
    await this.read('');
    return [...this.members.keys()]
      .filter((name) => /^(?!META-INF\/|.*module-info\.).*\.class$/.test(name))
      .map((name) => name.slice(0, -6));
  }

  async read(name: string): Promise<Buffer | undefined> {
    try {
      const { zip, entries } = await (this.opened ??= this.open());
      while (!this.members.has(name) && !this.isListed) {
        // After its end or an error, the iterator would never answer.
        this.isListed = true;
        const next = await entries.next();
        if (next.done) break;
        this.members.set(next.value.fileNameRaw.toString(), next.value);
        this.isListed = false;
      }
      const entry = this.members.get(name);
      if (!entry) return undefined;
      if (Math.max(entry.uncompressedSize, entry.compressedSize) > LARGEST_MEMBER) {
        throw new Error(`${name} is larger than the limit of ${LARGEST_MEMBER >> 20} MiB`);
      }
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const bytes = Buffer.from(this.file.readSync(fileDataStart, entry.compressedSize));
      return entry.compressionMethod === STORED
        ? bytes
        : inflateRawSync(bytes, { maxOutputLength: LARGEST_MEMBER });
    } catch (error) {
      throw new InputError(`cannot read the jar ${this.file.path}: ${(error as Error).message}`);
    }
  }

  private async open(): NonNullable<Jar['opened']> {
    const yauzl = requireParser('yauzl') as typeof Yauzl;
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(
      readerOf(yauzl, this.file),
      this.file.size,
      options,
    );
    if (zip.entryCount > MOST_MEMBERS) {
      throw new Error(`it has more members than the limit of ${MOST_MEMBERS}`);
    }
    return { zip, entries: zip.eachEntry() };
  }
}
