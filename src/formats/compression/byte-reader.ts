import { readSync } from 'node:fs';
import { InputError } from '../../model/errors.js';

const CHUNK = 1 << 18;

/** Every piece is the reader's to keep. */
export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

export function truncated(what: string): InputError {
  return new InputError(`${what} is truncated`);
}

/** Reads a part of an open file from front to back. Without `position` it reads on, so the file may be a pipe. */
export class ByteReader {
  private buffer: Buffer = Buffer.alloc(0);
  private offset = 0;
  /** A decoder calls it when it has given out all of a stream, after which another may follow. */
  onStreamEnd: (() => void) | undefined;

  constructor(
    private readonly descriptor: number,
    private position: number | null = null,
    private unread = Infinity,
  ) {}

  /** How many bytes are left. Undefined for a pipe. */
  get size(): number | undefined {
    return this.position === null ? undefined : this.unread + this.buffer.length - this.offset;
  }

  /** Another reader, which begins so many bytes further on. Not for a pipe. */
  slice(skipped: number): ByteReader {
    return new ByteReader(
      this.descriptor,
      this.position! - this.buffer.length + this.offset + skipped,
      this.size! - skipped,
    );
  }

  /** The next bytes, which stay unread. Fewer come back at the end. */
  peek(length: number): Buffer {
    this.fill(length);
    return this.buffer.subarray(this.offset, this.offset + length);
  }

  /** As many bytes as there are, up to `length`. */
  some(length = CHUNK): Buffer {
    const bytes = this.peek(length);
    this.offset += bytes.length;
    return bytes;
  }

  /** Exactly `length` bytes of `what`. */
  take(length: number, what: string): Buffer {
    const bytes = this.some(length);
    if (bytes.length < length) throw truncated(what);
    return bytes;
  }

  byte(what: string): number {
    if (this.atEnd) throw truncated(what);
    return this.buffer[this.offset++]!;
  }

  get atEnd(): boolean {
    this.fill(1);
    return this.offset === this.buffer.length;
  }

  *chunks(): Generator<Buffer> {
    while (!this.atEnd) yield this.some(this.buffer.length - this.offset);
  }

  private fill(length: number): void {
    const kept = this.buffer.length - this.offset;
    if (kept >= length || this.unread === 0) return;
    // A new buffer each time, as callers keep the pieces that they were given.
    const buffer = Buffer.allocUnsafe(kept + Math.min(Math.max(length - kept, CHUNK), this.unread));
    let filled = this.buffer.copy(buffer, 0, this.offset);
    while (filled < length && this.unread > 0) {
      const count = readSync(this.descriptor, buffer, filled, buffer.length - filled, this.position);
      this.unread = count === 0 ? 0 : this.unread - count;
      if (this.position !== null) this.position += count;
      filled += count;
    }
    [this.buffer, this.offset] = [buffer.subarray(0, filled), 0];
  }
}
