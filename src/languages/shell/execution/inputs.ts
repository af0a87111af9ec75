import { Flag, LoopBit, type Origin, type Value, type Values, isKnown } from '../state/values.js';

const LOOP_BITS = 18;

/** The flag that marks the words of a loop at this depth. */
export function loopBit(depth: number): number {
  return LoopBit.first << (depth % LOOP_BITS);
}

/** How far the counts and lists stood at some moment. */
export interface Marks {
  reads: number;
  programs: number;
  indirections: number;
}

/** What the code that is being followed depends on. This tells whether a function or loop must be followed again. */
export class Inputs {
  /** The variables and functions that the functions being followed have read, and what each held. */
  readonly names: string[] = [];
  readonly values: Values[] = [];
  /** The keys of what they have run or sourced. */
  readonly programs: string[] = [];
  /** Counts the commands, probes and sourced files that were not written out where they stand. */
  indirections = 0;
  /** Counts those of them that were not known. */
  unknownIndirections = 0;
  /** The `LoopBit.all` of all of them. */
  loops = 0;
  /** The words of the `for` loops that are being followed, the outermost first. */
  readonly loopWords: Values[] = [];
  /** The loops whose words went into the strings of code that are being followed. */
  loopsInCode = 0;
  /** The number of the latest indirection that came through each call. */
  private readonly reliance = new Map<Origin, number>();

  read(name: string, values: Values): void {
    this.names.push(name);
    this.values.push(values);
  }

  marks(): Marks {
    return { reads: this.names.length, programs: this.programs.length, indirections: this.indirections };
  }

  /** Drops what was noted since the marks, or all. */
  forget(marks: Marks | undefined): void {
    this.names.length = this.values.length = marks?.reads ?? 0;
    this.programs.length = marks?.programs ?? 0;
  }

  relyOn({ text, origin, flags }: Value): void {
    const known = isKnown(text);
    if (known && this.loopsInCode !== 0) this.loops |= this.loopsInCode & this.loopsWith(text);
    if (flags & Flag.literal && origin === undefined && known) return;
    this.indirections++;
    if (!known) this.unknownIndirections++;
    // A relative path names nothing that could be required.
    else if (text.indexOf('/') <= 0) this.loops |= flags & LoopBit.all;
    if (origin !== undefined) this.reliance.set(origin, this.indirections);
  }

  /** Whether one of the values has named something since `indirections` stood at the number. */
  hasReliedOn(values: Values, since: number): boolean {
    return values.some(({ origin }) => origin !== undefined && (this.reliance.get(origin) ?? 0) > since);
  }

  /** Parsing a string loses the marks of its pieces, so a name in it is traced to a loop by its spelling. */
  private loopsWith(name: string): number {
    const isAlike = ({ text }: Value): boolean => text.includes(name) || (text !== '' && name.includes(text));
    return this.loopWords.reduce(
      (bits, words, depth) => (words.some(isAlike) ? bits | loopBit(depth) : bits),
      0,
    );
  }
}
