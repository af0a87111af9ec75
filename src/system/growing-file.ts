import { mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { atExit } from './cleanup.js';
import { readAt } from './files.js';

const BLOCK_SIZE = 1 << 20;

/** A cache that is written piece by piece under another name. What cannot be written stays in memory. */
export class GrowingFile {
  size = 0;
  /** Why it is not whole on disk. */
  fault: unknown;
  descriptor: number | undefined;
  /** Removes its name. It can still be read. */
  readonly discard: () => void;
  private readonly temporary: string;
  /** What is not on disk, with the offset of each block. Only the last is not full. */
  private readonly blocks = [{ start: 0, bytes: Buffer.alloc(0) }];

  constructor(private readonly path?: string) {
    this.temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    if (path !== undefined) {
      this.attempt(() => {
        mkdirSync(dirname(path), { recursive: true });
        this.descriptor = openSync(this.temporary, 'wx+');
      });
    }
    this.discard =
      this.descriptor === undefined ? () => {} : atExit(() => rmSync(this.temporary, { force: true }));
  }

  /** Returns the piece's offset. */
  append(piece: Buffer): number {
    const { size, blocks } = this;
    let last = blocks.at(-1)!;
    if (size - last.start + piece.length > last.bytes.length) {
      const spare = this.flush() ? blocks.pop()!.bytes : undefined;
      const length = Math.max(piece.length, BLOCK_SIZE);
      last = { start: size, bytes: spare?.length === length ? spare : Buffer.allocUnsafeSlow(length) };
      blocks.push(last);
    }
    this.size += piece.copy(last.bytes, size - last.start);
    return size;
  }

  /** Reads one whole piece. */
  readonly read = (offset: number, length: number): Buffer => {
    const block = this.blocks.findLast(({ start }) => start <= offset);
    return (
      block?.bytes.subarray(offset - block.start).subarray(0, length) ??
      readAt(this.descriptor!, offset, length)
    );
  };

  /** Gives it its name, at once or not at all. */
  publish(): void {
    if (this.flush()) this.attempt(() => renameSync(this.temporary, this.path!));
  }

  /** Returns whether the last block is on disk. */
  private flush(): boolean {
    const { descriptor, size } = this;
    const { start, bytes } = this.blocks.at(-1)!;
    if (descriptor !== undefined) {
      this.attempt(() => writeFileSync(descriptor, bytes.subarray(0, size - start)));
    }
    return descriptor !== undefined && !this.fault;
  }

  private attempt(action: () => void): void {
    try {
      if (!this.fault) action();
    } catch (error) {
      this.fault = error;
    }
  }
}
