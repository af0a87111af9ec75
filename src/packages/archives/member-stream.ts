import { truncated } from '../../formats/compression/byte-reader.js';
import { InputError } from '../../model/errors.js';

/** No archiver pads its end with more. */
const MAX_TRAILER = 16 << 20;

/** The bytes of a tar or cpio archive, as they come out of a decompressor. */
export class MemberStream {
  position = 0;
  private chunk: Buffer = Buffer.alloc(0);

  constructor(
    private readonly source: AsyncGenerator<Buffer>,
    private readonly what: string,
  ) {}

  async atEnd(): Promise<boolean> {
    if (this.chunk.length === 0) this.chunk = ((await this.source.next()).value as Buffer) ?? this.chunk;
    return this.chunk.length === 0;
  }

  /** Hands the next `length` bytes to `use`, in pieces. */
  async pass(length: number, use?: (piece: Buffer) => void): Promise<void> {
    for (let left = length; left > 0;) {
      if (this.chunk.length === 0 && (await this.atEnd())) throw truncated(this.what);
      const piece = this.chunk.subarray(0, left);
      this.chunk = this.chunk.subarray(piece.length);
      this.position += piece.length;
      left -= piece.length;
      use?.(piece);
    }
  }

  async take(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    await this.pass(length, (piece) => pieces.push(piece));
    return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
  }

  align(boundary: number): Promise<void> {
    return this.pass((boundary - (this.position % boundary)) % boundary);
  }

  /** Reads on after the last member, as a compression's checksum comes last. */
  async finish(): Promise<void> {
    for (const end = this.position + MAX_TRAILER; !(await this.atEnd());) {
      await this.pass(this.chunk.length);
      if (this.position > end) {
        throw new InputError(`${this.what} goes on for more than the limit of 16 MiB after its end`);
      }
    }
  }
}
