/** What became of the script after each failed probe, on the ways on which it did not end with an error. */
import { getOrCreate } from '../../../model/collections.js';
import type { Fact } from '../state/facts.js';
import {
  type Continuation,
  type Failure,
  type Fold,
  MAX_ALTERNATIVES,
  type Trace,
  identityOf,
} from '../state/traces.js';

/** The script went on with nothing in its place. */
const NOTHING: readonly string[] = [''];
const MAX_STEPS = 8 * MAX_ALTERNATIVES;
const MAX_DEPTH = 500;

export class Tolerance {
  /** What the script went on with instead. */
  private readonly substitutes = new Map<Failure, Set<string>>();
  private readonly folds = new Map<Fold, Map<string, readonly string[]>>();

  constructor(continuations: readonly Continuation[]) {
    const whole = new Set<Trace>();
    for (const continuation of continuations) {
      if (continuation.since === 0 && !continuation.shared) {
        if (whole.has(continuation.trace)) continue;
        whole.add(continuation.trace);
      }
      this.walk(continuation, 'program', NOTHING, 0);
      this.walk(continuation, 'file', NOTHING, 0);
    }
  }

  /** Whether the script can go on after the failed probe only with what one of the other probes looks for. */
  needsOneOf(failed: Trace, others: readonly Trace[]): boolean {
    for (let { failure } = failed; failure; failure = failure.source) {
      for (const name of this.substitutes.get(failure) ?? []) {
        if (!others.some(({ fact }) => fact!.name === name)) return false;
      }
    }
    return true;
  }

  /** Goes back along a trace. `next` are the names that were found later, and the result those found first. */
  private walk(
    { trace, since, shared }: Continuation,
    kind: Fact['kind'],
    later: readonly string[],
    depth: number,
  ): readonly string[] {
    let next = later;
    for (let at = trace, steps = 0; at.serial > since && steps < MAX_STEPS; at = at.parent!, steps++) {
      const { fact, fold } = at;
      if ((fact && fact.kind !== kind) || shared?.has(identityOf(at))) continue;
      if (fold) next = depth < MAX_DEPTH ? this.walkFold(fold, kind, next, depth) : NOTHING;
      else if (fact!.present) next = [fact!.name];
      else for (const name of next) getOrCreate(this.substitutes, at.failure!, () => new Set()).add(name);
    }
    return next;
  }

  private walkFold(
    fold: Fold,
    kind: Fact['kind'],
    later: readonly string[],
    depth: number,
  ): readonly string[] {
    const walked = getOrCreate(this.folds, fold, () => new Map<string, readonly string[]>());
    const next = walked.size > MAX_ALTERNATIVES ? NOTHING : later;
    return getOrCreate(walked, `${kind} ${next}`, () => {
      const first = new Set(
        fold.traces.flatMap((trace) =>
          this.walk({ trace, since: fold.since, shared: undefined }, kind, next, depth + 1),
        ),
      );
      return first.size > MAX_ALTERNATIVES ? NOTHING : [...first];
    });
  }
}
