import { mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { atExit } from './cleanup.js';
import { readAt } from './files.js';

/** A cache that is written piece by piece under another name. What cannot be written stays in memory. */
export class GrowingFile {
  size = 0;
  /** Why it is not whole on disk. */
  fault: unknown;
  descriptor: number | undefined;
  private readonly unwritten = new Map<number, Buffer>();
  private readonly temporary: string;
  /** Removes its name. It can still be read. */
  readonly discard: () => void;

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
    const { size, descriptor } = this;
    if (descriptor !== undefined) this.attempt(() => writeFileSync(descriptor, piece));
    if (descriptor === undefined || this.fault) this.unwritten.set(size, Buffer.from(piece));
    this.size += piece.length;
    return size;
  }

  /** Reads one whole piece. */
  readonly read = (offset: number, length: number): Buffer =>
    this.unwritten.get(offset) ?? readAt(this.descriptor!, offset, length);

  /** Gives it its name, at once or not at all. */
  publish(): void {
    this.attempt(() => renameSync(this.temporary, this.path!));
  }

  private attempt(action: () => void): void {
    try {
      if (!this.fault) action();
    } catch (error) {
      this.fault = error;
    }
  }
}
