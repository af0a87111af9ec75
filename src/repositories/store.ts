/**
 * A table from keys to lists of lines, of which a lookup reads only a small part. Keys are hashed into buckets, and
 * each bucket is a few deflated segments. The file is the segments, a deflated directory, and the directory's length.
 * zlib's checksums tell damage.
 */
import { deflateSync, inflateSync } from 'node:zlib';
import { getOrCreate } from '../model/collections.js';
import { DamagedStore } from '../model/errors.js';
import { fromBytes, toBytes } from '../model/text.js';

/** Keys that begin with `/` hold most of the text. The others have buckets of their own, which are small, and all kept. */
const PATH_BUCKETS = 2048;
const BUCKETS = PATH_BUCKETS + 512;
const SEGMENT_SIZE = 32 << 10;
const KEPT_BUCKETS = 256;
const NEWLINE = 0x0a;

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

function bucketOf(key: string): number {
  const hash = hashOf(key) >>> 8;
  return key.startsWith('/') ? hash % PATH_BUCKETS : PATH_BUCKETS + (hash % (BUCKETS - PATH_BUCKETS));
}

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
  private readonly pathBuckets = new Map<number, Buffer[]>();
  private readonly otherBuckets = new Map<number, Buffer[]>();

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
    if (this.pathBuckets.size > KEPT_BUCKETS) this.pathBuckets.clear();
    const segments = getOrCreate(
      key.startsWith('/') ? this.pathBuckets : this.otherBuckets,
      bucketOf(key),
      (bucket) =>
        this.segments[bucket]!.flatMap((offset, i, places) =>
          i % 2 ? [] : [this.inflate(offset, places[i + 1]!)],
        ),
    );
    const [start, values] = [Buffer.from(toBytes(`\n${key}\t`)), [] as string[]];
    for (const bytes of segments) {
      for (let at = bytes.indexOf(start), end; at >= 0; at = end < 0 ? end : bytes.indexOf(start, end)) {
        end = bytes.indexOf(NEWLINE, at + 1);
        values.push(fromBytes(bytes.subarray(at + start.length, end < 0 ? undefined : end)));
      }
    }
    return values;
  }

  private inflate(offset: number, length: number): Buffer {
    try {
      return inflateSync(this.read(offset, length), { chunkSize: SEGMENT_SIZE + 64 });
    } catch {
      throw new DamagedStore();
    }
  }
}
