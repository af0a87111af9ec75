/** The filters that may stand before LZMA2 in an xz block. Those for machine code have made jump targets absolute. */
import { InputError } from '../../model/errors.js';

/** Decodes in place. `position` is that of the first byte in the block. Returns how many bytes are final. */
type Converter = (bytes: Buffer, position: number) => number;

/** For instructions of four bytes. */
function words(isBigEndian: boolean, convert: (word: number, position: number) => number): Converter {
  return (bytes, position) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      view.setInt32(at, convert(view.getInt32(at, !isBigEndian), position + at), !isBigEndian);
    }
    return at;
  };
}

const isSign = (byte: number): boolean => byte === 0 || byte === 0xff;

/** `recent` has a bit for each of the last bytes that looked like a call or a jump, and was not taken for one. */
function x86(): Converter {
  let [recent, last] = [0, -5];
  return (bytes, position) => {
    let at = 0;
    while (at + 5 <= bytes.length) {
      if ((bytes[at]! & 0xfe) !== 0xe8) {
        at++;
        continue;
      }
      const distance = position + at - last;
      last = position + at;
      if (distance > 5) recent = 0;
      else for (let i = 0; i < distance; i++) recent = (recent & 0x77) << 1;
      const top = bytes[at + 4]!;
      if (!isSign(top) || ![0, 1, 2, 4].includes(recent >> 1)) {
        recent |= isSign(top) ? 0x11 : 1;
        at++;
        continue;
      }
      const next = position + at + 5;
      let target = (bytes.readInt32LE(at + 1) - next) | 0;
      const shift = 24 - 8 * (32 - Math.clz32(recent >> 1));
      // Twice is the most that data from the encoder takes.
      for (let i = 0; i < 2 && recent !== 0 && isSign((target >>> shift) & 0xff); i++) {
        target = ((target ^ ((1 << (shift + 8)) - 1)) - next) | 0;
      }
      bytes.writeInt32LE((target << 7) >> 7, at + 1);
      recent = 0;
      at += 5;
    }
    return at;
  };
}

const powerPc = words(true, (word, at) =>
  (word & 0xfc000003) === 0x48000001 ? 0x48000001 | (((word & 0x3fffffc) - at) & 0x3fffffc) : word,
);

const arm = words(false, (word, at) =>
  word >>> 24 === 0xeb ? 0xeb000000 | (((((word << 2) - at - 8) | 0) >>> 2) & 0xffffff) : word,
);

const sparc = words(true, (word, at) =>
  word >>> 22 === 0x100 || word >>> 22 === 0x1ff
    ? 0x40000000 | (((((word << 2) - at) << 7) >> 9) & 0x3fffffff)
    : word,
);

const arm64 = words(false, (word, at) => {
  if (word >>> 26 === 0x25) return 0x94000000 | ((word - (at >>> 2)) & 0x3ffffff);
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  if ((word & 0x9f000000) !== (0x90000000 | 0) || ((page + 0x20000) & 0x1c0000) !== 0) return word;
  const target = ((page - (at >>> 12)) << 14) >> 14;
  return (word & 0x9000001f) | ((target & 3) << 29) | ((target & 0x1ffffc) << 3);
});

const thumb: Converter = (bytes, position) => {
  let at = 0;
  for (; at + 4 <= bytes.length; at += 2) {
    const [high, low] = [bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2)];
    if (high >> 11 !== 0x1e || low >> 11 !== 0x1f) continue;
    const target = (((high & 0x7ff) << 11) | (low & 0x7ff)) - ((position + at + 4) >>> 1);
    bytes.writeUInt16LE(0xf000 | ((target >> 11) & 0x7ff), at);
    bytes.writeUInt16LE(0xf800 | (target & 0x7ff), (at += 2));
  }
  return at;
};

/** By the template of a bundle, which of its three slots may hold a branch. */
const BRANCH_SLOTS = [4, 6, 0, 7, 4, 0, 4, 0];

const itanium: Converter = (bytes, position) => {
  let at = 0;
  for (; at + 16 <= bytes.length; at += 16) {
    const slots = bytes[at]! & 0x10 ? BRANCH_SLOTS[(bytes[at]! & 0xf) >> 1]! : 0;
    for (const slot of [0, 1, 2].filter((one) => (slots >> one) & 1)) {
      const [offset, shift] = [at + ((5 + 41 * slot) >> 3), BigInt((5 + 41 * slot) & 7)];
      const field = BigInt(bytes.readUIntLE(offset, 6));
      const code = field >> shift;
      if (((code >> 37n) & 0xfn) !== 5n || ((code >> 9n) & 7n) !== 0n) continue;
      const target =
        (((code >> 13n) & 0xfffffn) | (((code >> 36n) & 1n) << 20n)) - BigInt((position + at) >>> 4);
      const moved = ((target & 0xfffffn) << 13n) | ((target & 0x100000n) << 16n);
      bytes.writeUIntLE(Number((field & ~(0x8fffffn << (13n + shift))) | (moved << shift)), offset, 6);
    }
  }
  return at;
};

function delta(distance: number): Converter {
  const history = new Uint8Array(256);
  return (bytes, position) => {
    for (let i = 0; i < bytes.length; i++) {
      history[(position + i) & 0xff] = bytes[i] = bytes[i]! + history[(position + i - distance) & 0xff]!;
    }
    return bytes.length;
  };
}

const FOR_CODE: Record<number, (() => Converter) | undefined> = {
  4: x86,
  5: () => powerPc,
  6: () => itanium,
  7: () => arm,
  8: () => thumb,
  9: () => sparc,
  10: () => arm64,
};

export function* unfiltered(pieces: Iterable<Buffer>, id: number, properties: Buffer): Generator<Buffer> {
  const convert = id === 3 ? delta((properties[0] ?? 0) + 1) : FOR_CODE[id]?.();
  if (!convert) {
    throw new InputError(`the xz data uses the filter ${id}, which takes a program xz that knows it`);
  }
  let position = properties.length === 4 ? properties.readUInt32LE() : 0;
  let rest = Buffer.alloc(0);
  for (const piece of pieces) {
    const bytes = Buffer.concat([rest, piece]);
    const done = convert(bytes, position);
    yield bytes.subarray(0, done);
    [rest, position] = [bytes.subarray(done), position + done];
  }
  yield rest;
}
