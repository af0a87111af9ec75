/** What each side of a test says about the values that were tested. */
import { memoized } from '../../../model/collections.js';
import { hasWildcard, knownStartOf, matchesPattern } from '../expansion/patterns.js';
import {
  type Outcome,
  type State,
  either,
  killed,
  lookUp,
  narrowed,
  restricted,
  withField,
} from '../state/state.js';
import { type Trace, extend } from '../state/traces.js';
import {
  Flag,
  Restriction,
  NONEMPTY,
  UNKNOWN,
  type Value,
  type Values,
  anyFlags,
  commonFlags,
  mildestOf,
  restrictionOf,
  hasBreak,
  hasFacts,
  isEmpty,
  isKnown,
  withText,
} from '../state/values.js';

/** Undefined means that it may be either. */
export type Predicate = (text: string) => boolean | undefined;

const COMPARISONS: Record<string, ((a: number, b: number) => boolean) | undefined> = {
  '-eq': (a, b) => a === b,
  '-ne': (a, b) => a !== b,
  '-lt': (a, b) => a < b,
  '-le': (a, b) => a <= b,
  '-gt': (a, b) => a > b,
  '-ge': (a, b) => a >= b,
};
const INTEGER = /^-?\d*$/;

export const isNonEmpty: Predicate = (text) => (text === '' ? false : isEmpty(text) === false || undefined);

/** Undefined if the operator compares no numbers. */
export function comparesTo(operator: string, number: number): Predicate | undefined {
  const compare = COMPARISONS[operator];
  if (compare === undefined) return undefined;
  return (text) => {
    if (text === NONEMPTY) return number === 0 ? compare(1, 0) : undefined;
    return INTEGER.test(text) ? compare(Number(text), number) : undefined;
  };
}

export const isZero = comparesTo('-eq', 0)!;

export function equals(expected: string): Predicate {
  return expected === ''
    ? isEmpty
    : (text) =>
        text === expected || (isKnown(text) || !expected.startsWith(knownStartOf(text)) ? false : undefined);
}

export const matches = memoized((pattern: string): Predicate => {
  if (pattern === '?*') return isNonEmpty;
  return hasWildcard(pattern) || !isKnown(pattern)
    ? (text) => matchesPattern(pattern, text)
    : equals(pattern);
});

const followsFailure = ({ facts }: Value): boolean => facts.some(({ present }) => !present);

/** One test of some values. */
class Split {
  private readonly ifEmpty: boolean | undefined;
  private steps: Map<string, Trace> | undefined;

  constructor(
    private readonly state: State,
    private readonly values: Values,
    private readonly test: Predicate,
    private readonly variable: string | undefined,
  ) {
    this.ifEmpty = test('');
  }

  /** `possible` are the values with which the test can come out as `wanted`. */
  side(wanted: boolean, possible: Value[]): State {
    if (possible.length === 0 && commonFlags(this.values) & Flag.exact) return killed(this.state);
    const state = restricted(
      this.variable === undefined ? this.state : this.narrow(this.variable, wanted, possible),
      this.restrictionFor(wanted, possible),
    );
    return hasFacts(possible) ? this.recall(state, wanted, possible) : state;
  }

  /** A variable that the script sets on one branch only, or not at all, is taken to be empty otherwise. */
  private isLikely({ text, flags }: Value, wanted: boolean): boolean {
    return !(flags & Flag.inherited) || (text[0] === UNKNOWN && this.ifEmpty !== !wanted);
  }

  private restrictionFor(wanted: boolean, possible: Values): number {
    const { values } = this;
    const flags = anyFlags(values);
    if (!(flags & (Restriction.all | Flag.inherited)) && possible.length > 0) return 0;
    const likely = possible.filter((value) => this.isLikely(value, wanted));
    // Only the environment or a file of settings could give it another value than the script does.
    if (likely.length === 0) {
      return values.some((value) => this.isLikely(value, !wanted))
        ? Math.max(Restriction.option, restrictionOf(flags))
        : 0;
    }
    const restriction = mildestOf(likely);
    return restriction > Restriction.option || restriction > mildestOf(values) ? restriction : 0;
  }

  private narrow(variable: string, wanted: boolean, possible: Value[]): State {
    const { state, values, ifEmpty } = this;
    if (ifEmpty !== !wanted || this.test(NONEMPTY) !== wanted) {
      const isFewer = possible.length > 0 ? possible.length < values.length : ifEmpty === wanted;
      return isFewer ? narrowed(state, variable, possible) : state;
    }
    let isChanged = possible.length !== values.length;
    const kept = possible.map((value) => {
      if (value.text !== UNKNOWN || !(value.flags & Flag.inherited)) return value;
      isChanged = true;
      return withText(value, NONEMPTY);
    });
    return isChanged ? narrowed(state, variable, kept) : state;
  }

  /** Adds what probes had shown when the values were set. */
  private recall(state: State, wanted: boolean, possible: Values): State {
    const likely = possible.filter(
      (value) => this.isLikely(value, wanted) && (value.text === UNKNOWN || !(value.flags & Flag.inherited)),
    );
    if (likely.length === 0) return state;
    // A value that the script also gets in another way does not show that a probe failed.
    // A flag may start unset. A variable with a word of its own is a setting, which the environment may give too.
    const isFlag =
      this.ifEmpty === wanted ||
      possible.every(followsFailure) ||
      (likely.every(followsFailure) &&
        this.values.every(
          (value) => followsFailure(value) || value.text === '' || value.flags & Flag.inherited,
        ));
    const ways = likely.map(({ facts }) => (isFlag ? facts : facts.filter(({ present }) => present)));
    return withField(state, 'traces', extend(state.traces, ways, (this.steps ??= new Map())));
  }
}

/** Whether no test can tell anything about the values. Most that real scripts test are such. */
export function isOpaque(values: Values): boolean {
  return (
    values.length === 1 &&
    values[0]!.text === UNKNOWN &&
    !(values[0]!.flags & (Flag.inherited | Restriction.all)) &&
    values[0]!.facts.length === 0
  );
}

/**
 * Parts a state by a test of some values. Each side learns what probes had shown when its values were set, and
 * `variable`, which holds them, keeps only that side's.
 */
export function split(state: State, values: Values, test: Predicate, variable?: string): Outcome {
  if (isOpaque(values)) return either(state);
  const passing: Value[] = [];
  const failing: Value[] = [];
  for (let i = 0; i < values.length; i++) {
    const verdict = test(values[i]!.text);
    if (verdict !== false) passing.push(values[i]!);
    if (verdict !== true) failing.push(values[i]!);
  }
  const sides = new Split(
    state,
    values,
    test,
    variable === undefined || hasBreak(lookUp(state, variable)) ? undefined : variable,
  );
  return { ok: sides.side(true, passing), fail: sides.side(false, failing) };
}
