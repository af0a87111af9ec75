import type { InputFile } from '../../method.js';
import { InputError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { fromBytes } from '../../model/text.js';

export type Source = Pick<InputFile, 'size' | 'readSync'>;

export interface Extent {
  offset: number;
  size: number;
}

/** The tables of small files lie within a block or two, and each read is a system call. Node pools buffers below 4 KiB. */
const BLOCK = 4000;
const MAX_STRING = 4096;

export function corrupt(what: string): InputError {
  return new InputError(`corrupt ELF file: ${what}`);
}

/** A part of the file, from which nothing beyond its end can be read. */
export class Table {
  constructor(
    private readonly view: DataView,
    private readonly start: number,
    readonly size: number,
    private readonly reader: ElfReader,
    private readonly name: string,
  ) {}

  half(at: number): number {
    return this.view.getUint16(this.checked(at, 2), this.reader.littleEndian);
  }

  word(at: number): number {
    return this.view.getUint32(this.checked(at, 4), this.reader.littleEndian);
  }

  /** An address, offset or size: four bytes or eight. Beyond 2^53 it is inexact, and lies outside any file. */
  long(at: number): number {
    if (!this.reader.is64) return this.word(at);
    const { littleEndian } = this.reader;
    const start = this.checked(at, 8);
    const first = this.view.getUint32(start, littleEndian);
    const second = this.view.getUint32(start + 4, littleEndian);
    return littleEndian ? second * 2 ** 32 + first : first * 2 ** 32 + second;
  }

  /** The text up to the first NUL. */
  text(at: number, size: number): string {
    const bytes = Buffer.from(this.view.buffer, this.view.byteOffset + this.checked(at, size), size);
    return bytes.toString().split('\0', 1)[0]!;
  }

  private checked(at: number, length: number): number {
    if (at + length > this.size) throw corrupt(`an entry lies outside the ${this.name}`);
    return this.start + at;
  }
}

/** Reads parts of an ELF file, and checks that each lies within it. */
export class ElfReader {
  readonly is64: boolean;
  readonly littleEndian: boolean;
  private readonly blocks: { offset: number; bytes: Buffer; view: DataView }[] = [];

  constructor(private readonly source: Source) {
    const { bytes } = this.block({ offset: 0, size: 16 }, 'header');
    const [elfClass, order] = [bytes[4]!, bytes[5]!];
    if (![1, 2].includes(elfClass) || ![1, 2].includes(order)) throw corrupt('unknown class or byte order');
    this.is64 = elfClass === 2;
    this.littleEndian = order === 1;
  }

  table(extent: Extent, name: string): Table {
    const { view, offset } = this.block(extent, name);
    return new Table(view, extent.offset - offset, extent.size, this, name);
  }

  /** The string at an index of a string table, which may be megabytes and so is not read whole. */
  string(strings: Extent, index: number): string {
    if (index >= strings.size) throw corrupt('a name lies outside the string table');
    const start = strings.offset + index;
    for (const length of [128, MAX_STRING]) {
      const size = Math.min(length, strings.size - index);
      const { bytes, offset } = this.block({ offset: start, size }, 'string table');
      const end = bytes.indexOf(0, start - offset);
      if (end < 0 || end >= start - offset + size) continue;
      const text = bytes.toString('latin1', start - offset, end);
      return /[\x80-\xff]/.test(text) ? fromBytes(bytes.subarray(start - offset, end)) : text;
    }
    throw corrupt('a name does not end');
  }

  private block({ offset, size }: Extent, name: string): (typeof this.blocks)[number] {
    if (offset + size > this.source.size) {
      throw new InputError(`truncated ELF file: the ${name} lies beyond its end`);
    }
    if (size > LIMITS.elfTableSize) {
      throw corrupt(`the ${name} is larger than ${LIMITS.elfTableSize >> 20} MiB`);
    }
    const known = this.blocks.find(
      (block) => block.offset <= offset && offset + size <= block.offset + block.bytes.length,
    );
    if (known) return known;
    const read = this.source.readSync(offset, Math.max(size, BLOCK));
    if (read.length < size) throw new InputError('changed while it was being read');
    const bytes = Buffer.from(read.buffer, read.byteOffset, read.length);
    const block = { offset, bytes, view: new DataView(read.buffer, read.byteOffset, read.length) };
    if (this.blocks.unshift(block) > 8) this.blocks.pop();
    return block;
  }
}
