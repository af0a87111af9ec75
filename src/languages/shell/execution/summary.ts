/** A procedure summary: what a function or sourced file did, with the values that it read. */
import type { Outcome, State, Variables } from '../state/state.js';
import {
  type Arguments,
  INHERITED,
  type Origin,
  type Value,
  type Values,
  isSame,
  union,
  wholeOf,
} from '../state/values.js';
import type { Inputs, Marks } from './inputs.js';
import type { Activation } from './uses.js';

/** What one pass through a body did. Its traces begin at the body's first command. */
export interface Effect {
  readonly activation: Activation;
  readonly entry: State;
  readonly localSince: ReadonlyMap<string, number>;
  readonly returns: Outcome;
  readonly exits: Outcome | undefined;
  /** The variables at its exits, if it never returns. */
  readonly lastVariables: Variables | undefined;
}

/** The stand-ins for the inputs that are widened. That for the last arguments is under `@`. */
export type Widening = ReadonlyMap<string, Values>;

type Write = { name: string; before: Values; after: Values | undefined };

const hasText = (values: Values, { text }: Value): boolean => values.some((value) => value.text === text);
const widenedOrigin = ({ origin }: Value): Origin | undefined => (origin?.isWidened ? origin : undefined);

export class Summary {
  readonly reads = new Map<string, Values>();
  readonly programs: ReadonlySet<string>;
  /** The inputs, by name or position, through which a caller's arguments named commands. */
  private readonly relied: (string | number)[] = [];
  private readonly hasIndirections: boolean;
  private readonly loops: number;
  private readonly writes = new Map<Variables, Write[]>();

  /** `marks` are from before the body was followed. */
  constructor(
    readonly effect: Effect,
    readonly widening: Widening,
    inputs: Inputs,
    marks: Marks,
  ) {
    const { variables, args } = effect.entry;
    for (let i = marks.reads; i < inputs.names.length; i++) {
      const name = inputs.names[i]!;
      if (this.reads.has(name) || i >= (effect.localSince.get(name) ?? Infinity)) continue;
      const [given, read] = [variables.get(name) ?? INHERITED, inputs.values[i]!];
      // What has nothing in common with the caller's value was set by the body itself.
      if (given === read || given === wholeOf(read) || read.some((value) => hasText(given, value))) {
        this.reads.set(name, given);
      }
    }
    this.programs = new Set(inputs.programs.slice(marks.programs));
    this.loops = inputs.loops;
    this.hasIndirections = inputs.indirections > marks.indirections;
    if (!this.hasIndirections) return;
    this.reads.forEach(
      (values, name) => inputs.hasReliedOn(values, marks.indirections) && this.relied.push(name),
    );
    args.forEach((values, i) => inputs.hasReliedOn(values, marks.indirections) && this.relied.push(i));
  }

  /** How many arguments it takes to cover all that named commands. */
  get usedArguments(): number {
    return ((this.relied.findLast((input) => typeof input === 'number') as number | undefined) ?? -1) + 1;
  }

  /** The widened inputs that named commands, so that this summary is of no use. */
  tooWide(): string[] {
    const last = this.effect.entry.args.length - 1;
    return this.relied
      .map((input) => (input === last ? '@' : `${input}`))
      .filter((name) => this.widening.has(name));
  }

  /** The variables that now hold something else than when it was followed. */
  changedIn(variables: Variables, mayWiden: (values: Values) => boolean): string[] {
    const changed: string[] = [];
    this.reads.forEach((then, name) => {
      const now = variables.get(name) ?? INHERITED;
      if (now !== then && (this.widening.has(name) ? !mayWiden(now) : !this.isAlike(then, now))) {
        changed.push(name);
      }
    });
    return changed;
  }

  takes(args: Arguments): boolean {
    const then = this.effect.entry.args;
    const count = then.length - Number(this.widening.has('@'));
    return (
      (count < then.length || count === args.length) &&
      then.every((values, i) => i === count || this.isAlike(values, args[i]!))
    );
  }

  /** Tells the caller what following the body would have read and relied on. */
  repeatInputs(inputs: Inputs, variables: Variables, args: Arguments): void {
    this.reads.forEach((_, name) => inputs.read(name, variables.get(name) ?? INHERITED));
    this.programs.forEach((key) => inputs.programs.push(key));
    inputs.loops |= this.loops;
    for (const input of this.relied) {
      for (const value of (typeof input === 'number' ? args[input] : variables.get(input)) ?? []) {
        inputs.relyOn(value);
      }
    }
  }

  /** A caller's variables after the body has changed its own to `end`. */
  apply(end: Variables, caller: Variables): Variables {
    let variables = caller;
    for (const { name, before, after } of this.writesOf(end)) {
      const now = caller.get(name) ?? INHERITED;
      if (now === after) continue;
      if (after === undefined || now === before || (!this.widening.has(name) && this.isAlike(before, now))) {
        variables = variables.set(name, after);
      } else if (wholeOf(after) === after || wholeOf(after) !== wholeOf(before)) {
        // Where the old value has lasted on some branch, or gone into the new one, the caller's own does so now.
        const added = after.filter((value) => !hasText(before, value));
        const lasts =
          added.length < after.length ||
          after.some((value) => value.origin === before[0]?.origin && widenedOrigin(value));
        const values = !lasts
          ? after
          : before.length === after.length && added.length === 0
            ? this.unchanged(name, after, now)
            : union(now, added);
        if (values !== now) variables = variables.set(name, values);
      }
    }
    return variables;
  }

  /** The body has set a variable to what it held already, or to something unknown in place of something unknown. */
  private unchanged(name: string, after: Values, now: Values): Values {
    return this.reads.has(name) ? union(now, after) : after;
  }

  private writesOf(end: Variables): Write[] {
    let writes = this.writes.get(end);
    if (writes !== undefined) return writes;
    this.writes.set(end, (writes = []));
    this.effect.entry.variables.merge(
      end,
      (before = INHERITED, after, name) => void writes.push({ name, before, after }),
    );
    return writes;
  }

  private isAlike(a: Values, b: Values): boolean {
    if (a === b) return true;
    // A caller's stand-in must be seen to name a command, or the caller would stay widened.
    return (
      a.length === b.length &&
      a.every(
        (value, i) =>
          isSame(value, b[i]!) && (!this.hasIndirections || widenedOrigin(value) === widenedOrigin(b[i]!)),
      )
    );
  }
}
