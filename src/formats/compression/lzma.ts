/**
 * The LZMA decoder, after the specification in the LZMA SDK. No library would do: those without a native addon refuse
 * the SHA-256 check of rpm's xz payloads, or hold a whole raw LZMA stream in memory.
 */
import { InputError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';

// Where each model lies among the probabilities.
const IS_MATCH = 0;
const IS_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT_0 = IS_REPEAT + 12;
const IS_REPEAT_1 = IS_REPEAT_0 + 12;
const IS_REPEAT_2 = IS_REPEAT_1 + 12;
const IS_LONG_REPEAT = IS_REPEAT_2 + 12;
const DISTANCE_SLOT = IS_LONG_REPEAT + 12 * 16;
const DISTANCE_BITS = DISTANCE_SLOT + 4 * 64;
const ALIGNMENT = DISTANCE_BITS + 128;
const LENGTH_MODEL_SIZE = 2 + 16 * 8 + 16 * 8 + 256;
const MATCH_LENGTH = ALIGNMENT + 16;
const REPEAT_LENGTH = MATCH_LENGTH + LENGTH_MODEL_SIZE;
const LITERAL = REPEAT_LENGTH + LENGTH_MODEL_SIZE;

/** Flipping it lets signed numbers, which V8 keeps unboxed, be compared as unsigned ones. */
const SIGN = 1 << 31;
const END_MARKER = -1;

/** The most input that one symbol takes, with room to spare. */
export const SYMBOL_SIZE = 64;

export function damagedLzma(cause: string): InputError {
  return new InputError(`the compressed data is damaged: ${cause}`);
}

export class LzmaDecoder {
  input: Buffer = Buffer.alloc(0);
  inputPosition = 0;
  hasEnded = false;

  /** The dictionary, as a ring. Its size is a multiple of 16, so that a position in it has the low bits of the stream's. */
  private readonly window: Buffer;
  private position = 0;
  private isFull = false;
  private range = 0;
  private code = 0;
  private probabilities = new Uint16Array(0);
  private contextBits = 0;
  private literalPositionMask = 0;
  private positionMask = 0;
  private state = 0;
  private readonly distances = new Int32Array(4);
  /** What is left of a match that did not fit. */
  private pending = 0;

  constructor(dictionarySize: number) {
    if (dictionarySize > LIMITS.dictionarySize) {
      throw new InputError(`its dictionary is larger than the limit of ${LIMITS.dictionarySize >> 20} MiB`);
    }
    this.window = Buffer.allocUnsafeSlow(Math.max(4096, Math.ceil(dictionarySize / 16) * 16));
  }

  resetDictionary(): void {
    [this.position, this.isFull] = [0, false];
  }

  setProperties(byte: number): void {
    if (byte >= 9 * 5 * 5) throw damagedLzma('invalid properties');
    const literalPositionBits = Math.floor(byte / 9) % 5;
    this.contextBits = byte % 9;
    this.literalPositionMask = (1 << literalPositionBits) - 1;
    this.positionMask = (1 << Math.floor(byte / 45)) - 1;
    this.probabilities = new Uint16Array(LITERAL + (0x300 << (this.contextBits + literalPositionBits)));
    this.resetState();
  }

  resetState(): void {
    this.probabilities.fill(1024);
    this.distances.fill(0);
    this.state = this.pending = 0;
  }

  /** Takes the five bytes that open a range coder's output. */
  startRange(bytes: Buffer): void {
    if (bytes.length < 5 || bytes[0] !== 0) throw damagedLzma('invalid start of a chunk');
    [this.range, this.code] = [-1, bytes.readInt32BE(1)];
  }

  /** Whether the range coder stopped where its encoder did. */
  get isFinished(): boolean {
    return this.code === 0 && this.pending === 0;
  }

  /** Adds bytes that were not compressed to the dictionary. */
  store(bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) {
      this.wrap();
      const count = bytes.copy(this.window, this.position, done);
      this.position += count;
      done += count;
    }
  }

  /** Decodes at most `length` bytes, and starts no symbol after `inputEnd`. */
  decode(length: number, inputEnd: number): Buffer {
    this.wrap();
    const start = this.position;
    const end = Math.min(this.window.length, start + length);
    this.copyMatch(end);
    while (this.position < end && this.inputPosition <= inputEnd && !this.hasEnded) {
      const positionState = this.position & this.positionMask;
      if (this.bit(IS_MATCH + this.state * 16 + positionState) === 0) this.literal();
      else {
        this.match(positionState);
        this.copyMatch(end);
      }
    }
    return Buffer.from(this.window.subarray(start, this.position));
  }

  private wrap(): void {
    if (this.position === this.window.length) [this.position, this.isFull] = [0, true];
  }

  private byteBefore(distance: number): number {
    const at = this.position - distance - 1;
    return at >= 0 ? this.window[at]! : this.isFull ? this.window[at + this.window.length]! : 0;
  }

  private literal(): void {
    const { state, contextBits } = this;
    const context =
      ((this.position & this.literalPositionMask) << contextBits) + (this.byteBefore(0) >> (8 - contextBits));
    const model = LITERAL + 0x300 * context;
    let symbol = 1;
    // After a match, the byte that would have continued it guides the model until a bit differs.
    let guide = state >= 7 ? this.byteBefore(this.distances[0]!) : 0;
    let guided = state >= 7 ? 0x100 : 0;
    while (symbol < 0x100) {
      guide <<= 1;
      const expected = guide & guided;
      const bit = this.bit(model + guided + expected + symbol);
      symbol = (symbol << 1) | bit;
      guided &= expected ^ (bit - 1);
    }
    this.window[this.position++] = symbol;
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  private match(positionState: number): void {
    const { state, distances } = this;
    if (this.bit(IS_REPEAT + state) === 0) {
      this.pending = this.length(MATCH_LENGTH, positionState);
      this.promote(3, this.distance(this.pending));
      this.state = state < 7 ? 7 : 10;
      this.hasEnded = distances[0] === END_MARKER;
    } else {
      let rank = this.bit(IS_REPEAT_0 + state);
      if (rank === 1 && this.bit(IS_REPEAT_1 + state) === 1) rank = 2 + this.bit(IS_REPEAT_2 + state);
      const isOneByte = rank === 0 && this.bit(IS_LONG_REPEAT + state * 16 + positionState) === 0;
      this.promote(rank, distances[rank]!);
      this.pending = isOneByte ? 1 : this.length(REPEAT_LENGTH, positionState);
      this.state = state >= 7 ? 11 : isOneByte ? 9 : 8;
    }
    if (this.hasEnded) this.pending = 0;
    else if (distances[0]! >>> 0 >= (this.isFull ? this.window.length : this.position)) {
      throw damagedLzma('a match begins before the data');
    }
  }

  private promote(rank: number, distance: number): void {
    const { distances } = this;
    for (let i = rank; i > 0; i--) distances[i] = distances[i - 1]!;
    distances[0] = distance;
  }

  private copyMatch(end: number): void {
    const { window, position } = this;
    const count = Math.min(this.pending, end - position);
    let from = position - this.distances[0]! - 1;
    if (from < 0) from += window.length;
    for (let i = 0; i < count; i++) {
      window[position + i] = window[from]!;
      if (++from === window.length) from = 0;
    }
    this.position += count;
    this.pending -= count;
  }

  private length(model: number, positionState: number): number {
    if (this.bit(model) === 0) return 2 + this.tree(model + 2 + positionState * 8, 3);
    if (this.bit(model + 1) === 0) return 10 + this.tree(model + 130 + positionState * 8, 3);
    return 18 + this.tree(model + 258, 8);
  }

  private distance(length: number): number {
    const slot = this.tree(DISTANCE_SLOT + Math.min(length - 2, 3) * 64, 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << bits;
    if (slot < 14) return base + this.reversedTree(DISTANCE_BITS + base - slot, bits);
    return base | (this.plainBits(bits - 4) << 4) | this.reversedTree(ALIGNMENT, 4);
  }

  private tree(model: number, bits: number): number {
    let node = 1;
    for (let i = 0; i < bits; i++) node = (node << 1) | this.bit(model + node);
    return node - (1 << bits);
  }

  private reversedTree(model: number, bits: number): number {
    let value = 0;
    for (let i = 0, node = 1; i < bits; i++) {
      const bit = this.bit(model + node);
      node = (node << 1) | bit;
      value |= bit << i;
    }
    return value;
  }

  private plainBits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) {
      this.range >>>= 1;
      const bit = (this.code ^ SIGN) >= (this.range ^ SIGN) ? 1 : 0;
      if (bit === 1) this.code = (this.code - this.range) | 0;
      value = (value << 1) | bit;
      if (this.range >>> 24 === 0) this.shift();
    }
    return value;
  }

  private bit(index: number): number {
    const probability = this.probabilities[index]!;
    const bound = Math.imul(this.range >>> 11, probability);
    let bit = 0;
    if ((this.code ^ SIGN) < (bound ^ SIGN)) {
      this.range = bound;
      this.probabilities[index] = probability + ((2048 - probability) >> 5);
    } else {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      this.probabilities[index] = probability - (probability >> 5);
      bit = 1;
    }
    if (this.range >>> 24 === 0) this.shift();
    return bit;
  }

  private shift(): void {
    this.range <<= 8;
    this.code = (this.code << 8) | this.input[this.inputPosition++]!;
  }
}
