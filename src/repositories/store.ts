/**
 * A table from keys to lists of lines, of which a lookup reads only a small part. Keys are hashed into buckets, and
 * each bucket is a few deflated segments. The file is the segments, a deflated directory, and the directory's length.
 * zlib's checksums tell damage.
 */
import { deflateSync, inflateSync } from 'node:zlib';
import { getOrCreate } from '../model/collections.js';
import { DamagedStore } from '../model/errors.js';
import { fromBytes, toBytes } from '../model/text.js';

const BUCKETS = 2048;
const SEGMENT_SIZE = 32 << 10;
const KEPT_BUCKETS = 256;

interface Directory<Summary> {
  summary: Summary;
  /** For each bucket, the offset and length of each segment. */
  segments: number[][];
}

/** FNV-1a. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

const bucketOf = (key: string): number => (hashOf(key) >>> 8) % BUCKETS;

export class StoreWriter {
  private readonly pieces: Buffer[] = [];
  private size = 0;
  private readonly buckets = Array.from({ length: BUCKETS }, () => ({
    pending: undefined as Buffer | undefined,
    filled: 0,
    segments: [] as number[],
  }));

  /** Neither holds a newline, nor the key a tab. */
  add(key: string, value: string): void {
    const bucket = this.buckets[bucketOf(key)]!;
    const line = toBytes(`\n${key}\t${value}`);
    const length = Buffer.byteLength(line);
    if (bucket.filled + length > SEGMENT_SIZE) this.flush(bucket);
    if (typeof line !== 'string' || length > SEGMENT_SIZE) {
      this.flush(bucket);
      bucket.segments.push(...this.append(line));
    } else {
      bucket.filled += (bucket.pending ??= Buffer.allocUnsafeSlow(SEGMENT_SIZE)).write(line, bucket.filled);
    }
  }

  finish(summary: unknown): Buffer {
    this.buckets.forEach((bucket) => this.flush(bucket));
    const directory: Directory<unknown> = { summary, segments: this.buckets.map(({ segments }) => segments) };
    const length = Buffer.alloc(4);
    length.writeUInt32LE(this.append(JSON.stringify(directory))[1]);
    return Buffer.concat([...this.pieces.splice(0), length]);
  }

  private flush(bucket: (typeof this.buckets)[number]): void {
    if (bucket.filled > 0) bucket.segments.push(...this.append(bucket.pending!.subarray(0, bucket.filled)));
    bucket.filled = 0;
  }

  private append(bytes: string | Buffer): [offset: number, length: number] {
    // The copy lets go of zlib's larger buffer.
    const piece = Buffer.from(deflateSync(bytes, { level: 1 }));
    this.pieces.push(piece);
    return [(this.size += piece.length) - piece.length, piece.length];
  }
}

export class Store<Summary> {
  readonly summary: Summary;
  private readonly segments: number[][];
  private readonly buckets = new Map<number, string>();

  constructor(
    private readonly read: (offset: number, length: number) => Buffer,
    size: number,
  ) {
    const length = size >= 4 ? read(size - 4, 4).readUInt32LE() : Infinity;
    if (length > size - 4) throw new DamagedStore();
    ({ summary: this.summary, segments: this.segments } = JSON.parse(
      this.inflate(size - 4 - length, length),
    ) as Directory<Summary>);
  }

  /** In the order in which they were added. */
  get(key: string): string[] {
    if (this.buckets.size > KEPT_BUCKETS) this.buckets.clear();
    const text = getOrCreate(this.buckets, bucketOf(key), (bucket) => {
      const places = this.segments[bucket]!;
      return `${places.map((offset, i) => (i % 2 ? '' : this.inflate(offset, places[i + 1]!))).join('')}\n`;
    });
    const [start, values] = [`\n${key}\t`, [] as string[]];
    for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at)) {
      values.push(text.slice(at + start.length, (at = text.indexOf('\n', at + 1))));
    }
    return values;
  }

  private inflate(offset: number, length: number): string {
    try {
      return fromBytes(inflateSync(this.read(offset, length)));
    } catch {
      throw new DamagedStore();
    }
  }
}
