/**
 * A table from keys to lists of lines, of which a lookup reads only a small part. Keys are hashed into buckets, and
 * each bucket is a few segments. The file is the segments, a deflated directory, and the directory's length.
 * Checksums tell damage.
 */
import { promisify } from 'node:util';
import { crc32, deflate, deflateSync, inflateSync } from 'node:zlib';
import { getOrCreate } from '../../model/collections.js';
import { DamagedStore } from '../../model/errors.js';
import { fromBytes, toBytes } from '../../model/text.js';
import type { GrowingFile } from '../../system/growing-file.js';

/**
 * The buckets are in three ranges: for /usr/share, for other paths, and for keys that are no paths. The first has most
 * of the text, and is seldom asked. Only it is deflated, which halves the file and costs the other core little. The
 * last is asked all over, a line at a time, so its buckets are small.
 */
const [SHARED_BUCKETS, PATH_BUCKETS, NAME_BUCKETS] = [1024, 1024, 4096];
const BUCKETS = SHARED_BUCKETS + PATH_BUCKETS + NAME_BUCKETS;
const [DEFLATED_SIZE, PLAIN_SIZE] = [32 << 10, 8 << 10];
export const SHARED_DEPTH = 5;
const MAX_UNFINISHED = 48;
const KEPT_BYTES = 24 << 20;
const LOOKUPS_BEFORE_INDEX = 16;
const [NEWLINE, SLASH] = [0x0a, 0x2f];
const [FNV_START, FNV_PRIME] = [0x811c9dc5, 0x01000193];

const deflated = promisify(deflate);

interface Directory<Summary> {
  summary: Summary;
  /** For each bucket, the offset, the length and the checksum of each segment. */
  segments: number[][];
}

/** The folders below one such as /usr/lib/python3/dist-packages/yaml share a bucket, as they are looked up together. */
function bucketOf(key: string): number {
  let hash = FNV_START;
  const isPath = key.charCodeAt(0) === SLASH;
  for (let i = 0, depth = 0; i < key.length; i++) {
    const code = key.charCodeAt(i);
    if (isPath && code === SLASH && ++depth > SHARED_DEPTH) break;
    hash = Math.imul(hash ^ code, FNV_PRIME);
  }
  if (!isPath) return SHARED_BUCKETS + PATH_BUCKETS + ((hash >>> 8) % NAME_BUCKETS);
  return key.startsWith('/usr/share/')
    ? (hash >>> 8) % SHARED_BUCKETS
    : SHARED_BUCKETS + ((hash >>> 8) % PATH_BUCKETS);
}

interface Bucket {
  isDeflated: boolean;
  pending: Buffer | undefined;
  filled: number;
  segments: number[];
}

/** Segments are written as they fill. They are deflated on other threads, while more is added. */
export class StoreWriter {
  private readonly buckets = Array.from({ length: BUCKETS }, (_, at): Bucket => ({
    isDeflated: at < SHARED_BUCKETS,
    pending: undefined,
    filled: 0,
    segments: [],
  }));
  /** Buffers whose segments are deflated. Freed ones would leave holes that the process does not give back. */
  private readonly spare: Buffer[] = [];
  private readonly unfinished = new Set<Promise<void>>();

  constructor(private readonly file: GrowingFile) {}

  /** Neither holds a newline, nor the key a tab. */
  add(key: string, value: string): void {
    const line = toBytes(`\n${key}\t${value}`);
    if (typeof line !== 'string') return this.addLines(key, line, line.length);
    // A character takes at most three bytes.
    const bucket = this.bucketWithRoom(key, 3 * line.length);
    bucket.filled += bucket.pending!.write(line, bucket.filled);
  }

  /** The first bytes of `lines` are `\nKEY\tVALUE`, once or more. Each KEY must have the bucket of `key`. */
  addLines(key: string, lines: Buffer, size: number): void {
    const bucket = this.bucketWithRoom(key, size);
    bucket.filled += lines.copy(bucket.pending!, bucket.filled, 0, size);
  }

  /** Waits while too much is left to deflate, which bounds the memory. */
  async drain(most = MAX_UNFINISHED): Promise<void> {
    while (this.unfinished.size > most) await this.unfinished.values().next().value;
  }

  async finish(summary: unknown): Promise<void> {
    for (const bucket of this.buckets) {
      this.flush(bucket);
      bucket.pending = undefined;
      await this.drain();
    }
    await this.drain(0);
    const directory: Directory<unknown> = { summary, segments: this.buckets.map(({ segments }) => segments) };
    const [last, length] = [deflateSync(JSON.stringify(directory), { level: 1 }), Buffer.alloc(4)];
    length.writeUInt32LE(last.length);
    for (const piece of [last, length]) this.file.append(piece);
  }

  private bucketWithRoom(key: string, size: number): Bucket {
    const bucket = this.buckets[bucketOf(key)]!;
    const usual = bucket.isDeflated ? DEFLATED_SIZE : PLAIN_SIZE;
    if (bucket.filled + size > (bucket.pending?.length ?? 0)) this.flush(bucket);
    if (size > (bucket.pending?.length ?? 0)) {
      bucket.pending =
        (bucket.isDeflated && size <= usual && this.spare.pop()) ||
        Buffer.allocUnsafeSlow(Math.max(size, usual));
    }
    return bucket;
  }

  private flush(bucket: Bucket): void {
    const { pending, filled, segments, isDeflated } = bucket;
    if (filled === 0) return;
    const [text, at] = [pending!.subarray(0, filled), segments.push(0, 0, 0) - 3];
    const write = (bytes: Buffer): void =>
      void segments.splice(at, 3, this.file.append(bytes), bytes.length, isDeflated ? 0 : crc32(bytes));
    bucket.filled = 0;
    if (!isDeflated) return write(text);
    bucket.pending = undefined;
    const done = deflated(text, { level: 1, memLevel: 7 }).then((bytes) => {
      this.unfinished.delete(done);
      this.spare.push(pending!);
      write(bytes);
    });
    this.unfinished.add(done);
  }
}

/** A bucket that was read. It is searched at first, and gets an index once it is asked often. */
class Lines {
  private lookups = 0;
  private index: Map<string, number[]> | undefined;

  constructor(private readonly bytes: Buffer) {}

  get size(): number {
    return this.bytes.length;
  }

  get(key: string): string[] {
    const { bytes } = this;
    if (++this.lookups === LOOKUPS_BEFORE_INDEX) this.index = this.indexed();
    const starts = this.index ? (this.index.get(key) ?? []) : this.search(Buffer.from(toBytes(`\n${key}\t`)));
    return starts.map((start) => fromBytes(bytes.subarray(start, bytes.indexOf(NEWLINE, start) >>> 0)));
  }

  private search(prefix: Buffer): number[] {
    const starts: number[] = [];
    for (let at = 0; (at = this.bytes.indexOf(prefix, at)) >= 0;) starts.push((at += prefix.length));
    return starts;
  }

  private indexed(): Map<string, number[]> {
    const [index, text] = [new Map<string, number[]>(), this.bytes.toString('latin1')];
    for (let at = 0, tab; at >= 0 && (tab = text.indexOf('\t', at)) >= 0; at = text.indexOf('\n', tab)) {
      const key = text.slice(at + 1, tab);
      getOrCreate(
        index,
        /[\x80-\xff]/.test(key) ? fromBytes(this.bytes.subarray(at + 1, tab)) : key,
        () => [],
      ).push(tab + 1);
    }
    return index;
  }
}

export class Store<Summary> {
  readonly summary: Summary;
  private readonly segments: number[][];
  private readonly buckets = new Map<number, Lines>();
  private keptBytes = 0;

  constructor(
    private readonly read: (offset: number, length: number) => Buffer,
    size: number,
  ) {
    const length = size >= 4 ? read(size - 4, 4).readUInt32LE() : Infinity;
    if (length > size - 4) throw new DamagedStore();
    ({ summary: this.summary, segments: this.segments } = JSON.parse(
      this.inflate(size - 4 - length, length).toString(),
    ) as Directory<Summary>);
  }

  /** In the order in which they were added. */
  get(key: string): string[] {
    if (this.keptBytes > KEPT_BYTES) {
      this.buckets.clear();
      this.keptBytes = 0;
    }
    return getOrCreate(this.buckets, bucketOf(key), (bucket) => {
      const pieces = this.segments[bucket]!.flatMap((offset, i, places) => {
        if (i % 3) return [];
        if (bucket < SHARED_BUCKETS) return [this.inflate(offset, places[i + 1]!)];
        const bytes = this.read(offset, places[i + 1]!);
        if (crc32(bytes) !== places[i + 2]) throw new DamagedStore();
        return [bytes];
      });
      const lines = new Lines(pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces));
      this.keptBytes += lines.size;
      return lines;
    }).get(key);
  }

  private inflate(offset: number, length: number): Buffer {
    try {
      return inflateSync(this.read(offset, length), { chunkSize: DEFLATED_SIZE + 64 });
    } catch {
      throw new DamagedStore();
    }
  }
}
