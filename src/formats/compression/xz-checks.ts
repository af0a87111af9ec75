import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';

export interface Check {
  update(bytes: Buffer): unknown;
  /** As it is stored after a block. */
  digest(): Buffer;
}

function littleEndian(...words: number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, i) => bytes.writeInt32LE(word | 0, 4 * i));
  return bytes;
}

/** The low and the high half of each entry, for ECMA-182's polynomial. */
const CRC64_TABLE = Int32Array.from({ length: 512 }, (_, i) => {
  let value = BigInt(i >> 1);
  for (let bit = 0; bit < 8; bit++) value = (value >> 1n) ^ (value & 1n ? 0xc96c5795d7870f42n : 0n);
  return Number(BigInt.asIntN(32, i & 1 ? value >> 32n : value));
});

function updateCrc64(halves: Int32Array, bytes: Buffer): void {
  let [low, high] = [halves[0]!, halves[1]!];
  for (let i = 0; i < bytes.length; i++) {
    const entry = ((low ^ bytes[i]!) & 0xff) << 1;
    low = ((low >>> 8) | (high << 24)) ^ CRC64_TABLE[entry]!;
    high = (high >>> 8) ^ CRC64_TABLE[entry + 1]!;
  }
  halves.set([low, high]);
}

/** By the number that a stream's header gives. */
export const CHECKS: Record<number, (() => Check) | undefined> = {
  0: () => ({ update: () => {}, digest: () => Buffer.alloc(0) }),
  1() {
    let sum = 0;
    return { update: (bytes) => (sum = crc32(bytes, sum)), digest: () => littleEndian(sum) };
  },
  4() {
    const halves = Int32Array.of(-1, -1);
    return {
      update: (bytes) => updateCrc64(halves, bytes),
      digest: () => littleEndian(~halves[0]!, ~halves[1]!),
    };
  },
  10: () => createHash('sha256'),
};
