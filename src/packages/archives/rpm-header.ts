/** The structure that an rpm's signature and main header share: an index of tags, and their data. */
import { truncated } from '../../formats/compression/byte-reader.js';
import { InputError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { fromBytes } from '../../model/text.js';
import { readAt } from '../../system/files.js';

const MAGIC = Buffer.from('8eade80100000000', 'hex');
const ENTRY_SIZE = 16;
const [STRING, BINARY, STRING_ARRAY, TRANSLATED] = [6, 7, 8, 9];
/** The size, and so the alignment, of each type's items. Zero for strings. */
const ITEM_SIZES = [undefined, 1, 1, 2, 4, 8, 0, 1, 0, 0];
const FIRST_TAG = 100;
const MAX_ITEMS = 0xfffff;
/** Some old signatures close their region with this tag. */
const IMAGE_REGION = 61;

/** For each kind of header: the tag of its region, and how many tags and bytes rpm allows it. */
const KINDS = {
  signature: { region: 62, tags: 32, size: 64 << 20 },
  header: { region: 63, tags: 0xffff, size: LIMITS.packageMetadata },
};

interface Entry {
  tag: number;
  type: number;
  offset: number;
  count: number;
}

function entryAt(bytes: Buffer, at: number): Entry {
  const [tag, type, count] = [0, 4, 12].map((field) => bytes.readUInt32BE(at + field)) as [
    number,
    number,
    number,
  ];
  return { tag, type, offset: bytes.readInt32BE(at + 8), count };
}

export class RpmHeader {
  /** All of it, which is what its digest covers. */
  readonly bytes: Buffer;
  private readonly data: Buffer;
  private readonly entries = new Map<number, Entry & { end: number }>();

  /** Reads a header, and checks all of its structure. */
  constructor(
    descriptor: number,
    start: number,
    fileSize: number,
    private readonly kind: keyof typeof KINDS,
  ) {
    const intro = readAt(descriptor, start, ENTRY_SIZE);
    if (intro.length < ENTRY_SIZE) throw truncated(`its ${kind}`);
    if (!intro.subarray(0, 8).equals(MAGIC)) throw this.damaged('it does not begin as one');
    const [tags, size] = [intro.readUInt32BE(8), intro.readUInt32BE(12)];
    if (tags < 1 || tags > KINDS[kind].tags) throw this.damaged(`it claims ${tags} tags`);
    if (size > KINDS[kind].size) {
      throw this.damaged(`it claims more than the limit of ${KINDS[kind].size >> 20} MiB`);
    }
    const dataStart = ENTRY_SIZE * (1 + tags);
    if (start + dataStart + size > fileSize) throw truncated(`its ${kind}`);
    this.bytes = readAt(descriptor, start, dataStart + size);
    this.data = this.bytes.subarray(dataStart);

    const index = Array.from({ length: tags }, (_, i) => entryAt(this.bytes, ENTRY_SIZE * (i + 1)));
    // Only packages from before rpm 4 have no region.
    const trailer = index[0]!.tag === KINDS[kind].region ? this.checkRegion(index.shift()!, tags) : size;
    let previousEnd = 0;
    for (const entry of index) {
      const end = this.endOf(entry);
      if (entry.offset < previousEnd || (end > trailer && entry.offset < trailer + ENTRY_SIZE)) {
        throw this.damaged(`tag ${entry.tag} overlaps other data`);
      }
      this.entries.set(entry.tag, { ...entry, end });
      previousEnd = end;
    }
  }

  has(tag: number): boolean {
    return this.entries.has(tag);
  }

  strings(tag: number): string[] {
    const entry = this.typed(tag, [STRING, STRING_ARRAY, TRANSLATED]);
    return entry ? fromBytes(this.data.subarray(entry.offset, entry.end - 1)).split('\0') : [];
  }

  string(tag: number): string | undefined {
    return this.strings(tag)[0];
  }

  numbers(tag: number): number[] {
    const entry = this.typed(tag, [1, 2, 3, 4, 5]);
    if (!entry) return [];
    const size = ITEM_SIZES[entry.type]!;
    return Array.from({ length: entry.count }, (_, i) => {
      const at = entry.offset + i * size;
      return size === 8 ? Number(this.data.readBigUInt64BE(at)) : this.data.readUIntBE(at, size);
    });
  }

  binary(tag: number): Buffer | undefined {
    const entry = this.typed(tag, [BINARY]);
    return entry && this.data.subarray(entry.offset, entry.end);
  }

  damaged(cause: string): InputError {
    return new InputError(`its ${this.kind} is damaged: ${cause}`);
  }

  private typed(tag: number, types: number[]): (Entry & { end: number }) | undefined {
    const entry = this.entries.get(tag);
    if (entry && !types.includes(entry.type)) throw this.damaged(`tag ${tag} has the wrong type`);
    return entry;
  }

  /** A region's trailer is a copy of its entry, which says how many entries it spans. Returns where the trailer lies. */
  private checkRegion(region: Entry, tags: number): number {
    const isWellFormed = ({ type, count }: Entry): boolean => type === BINARY && count === ENTRY_SIZE;
    const end = region.offset + ENTRY_SIZE;
    if (!isWellFormed(region) || region.offset < 0 || end > this.data.length) {
      throw this.damaged('invalid region tag');
    }
    const trailer = entryAt(this.data, region.offset);
    const closes = trailer.tag === region.tag || (this.kind === 'signature' && trailer.tag === IMAGE_REGION);
    if (!isWellFormed(trailer) || !closes) throw this.damaged('invalid region trailer');
    const spanned = -trailer.offset / ENTRY_SIZE;
    // Signing tools add tags after a signature's region. The main header's must cover all.
    const fits =
      this.kind === 'signature'
        ? Number.isInteger(spanned) && spanned >= 0 && spanned <= tags
        : spanned === tags && end === this.data.length;
    if (!fits) throw this.damaged('its region has the wrong size');
    return region.offset;
  }

  private endOf({ tag, type, offset, count }: Entry): number {
    const size = ITEM_SIZES[type];
    const fault = (cause: string): InputError => this.damaged(`tag ${tag} ${cause}`);
    if (tag < FIRST_TAG) throw fault('is out of place');
    if (size === undefined) throw fault('has an unknown type');
    const most = type === STRING ? 1 : type === BINARY ? Infinity : MAX_ITEMS;
    if (count < 1 || count > most) throw fault('has an invalid count');
    if (offset < 0 || offset + size * count > this.data.length) {
      throw fault('has an offset or count beyond the data');
    }
    if (size > 0 && offset % size !== 0) throw fault('is not aligned');
    let end = offset + size * count;
    for (let left = size === 0 ? count : 0; left > 0; left--) {
      end = this.data.indexOf(0, end) + 1;
      if (end === 0) throw fault('has a string that is not terminated');
    }
    return end;
  }
}
