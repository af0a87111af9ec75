import {
  type Fact,
  type Trail,
  type Trails,
  collapse,
  forkOf,
  sameTrails,
  stepsSince,
  unite,
} from './traces.js';
import type { PersistentMap } from './persistent-map.js';
import {
  ANY_ARGUMENTS,
  type Arguments,
  BREAK,
  EMPTY,
  Flag,
  INHERITED,
  MAX_FACTS,
  UNKNOWN,
  type Values,
  distinct,
  hasFact,
  joinArguments,
  union,
  valueOf,
  withFacts,
  withFlags,
} from './values.js';

/** What is known at a point of a script. */
export interface State {
  readonly variables: PersistentMap<Values>;
  readonly args: Arguments;
  readonly trails: Trails;
  /**
   * Above 0, the point is not reached in the call that is being followed: its commands count, its effects do not.
   * It is a depth, so that guards still work within such code.
   */
  readonly dead: number;
}

/** The states after a command has succeeded and failed. */
export interface Outcome {
  readonly ok: State;
  readonly fail: State;
}

/** Pseudo-variables: what a substitution has printed so far, and `set -e`. */
export const OUTPUT = '@output';
export const ERREXIT = '@errexit';

const MAX_WAYS = 4;
const MAX_TAGGED = 12;
const STATUS = { ok: [valueOf('0')], fail: [valueOf('1')] };

export function lookUp(state: State, name: string): Values {
  return state.variables.get(name) ?? (name === OUTPUT ? EMPTY : INHERITED);
}

export function assign(state: State, name: string, values: Values | undefined): State {
  if (state.variables.get(name) === values) return state;
  return {
    variables: state.variables.set(name, values),
    args: state.args,
    trails: state.trails,
    dead: state.dead,
  };
}

/** The full set from which a test has cut each narrowed one. */
const wholes = new WeakMap<Values, Values>();

/** Keeps only those values of a variable that pass a test. Where the branches meet, it has them all again. */
export function narrowed(state: State, name: string, values: Values): State {
  const before = lookUp(state, name);
  wholes.set(values, wholes.get(before) ?? before);
  return assign(state, name, values);
}

export function withTrails({ variables, args, dead }: State, trails: Trails): State {
  return { variables, args, trails, dead };
}

export function withArguments({ variables, trails, dead }: State, args: Arguments): State {
  return { variables, args, trails, dead };
}

export function killed(state: State): State {
  return { variables: state.variables, args: state.args, trails: state.trails, dead: state.dead + 1 };
}

export const either = (state: State): Outcome => ({ ok: state, fail: state });
export const succeeded = (state: State): Outcome => ({ ok: state, fail: killed(state) });
export const negated = ({ ok, fail }: Outcome): Outcome => ({ ok: fail, fail: ok });
export const never = (state: State): Outcome => either(killed(state));

export function mapOutcome({ ok, fail }: Outcome, change: (state: State) => State): Outcome {
  const changed = change(ok);
  return { ok: changed, fail: fail === ok ? changed : change(fail) };
}

/** What probes showed after the moment: for each trail if they are few, else what holds on all. */
export function waysSince(trails: Trails, moment: number): Fact[][] {
  const latest = (trail: Trail): Fact[] => [
    ...new Map(stepsSince(trail, moment, MAX_FACTS).map(({ fact }) => [fact!.name, fact!])).values(),
  ];
  const ways = trails.map(latest);
  if (ways.length <= MAX_WAYS) return ways;
  return [ways[0]!.filter(({ name, present }) => ways.every((facts) => hasFact(facts, name, present)))];
}

/** Marks values with what probes showed on the ways to them: this is how a flag comes to stand for a probe. */
export function tagged(values: Values, ways: readonly Fact[][]): Values {
  if (
    (ways.length > 1 && values.length * ways.length > MAX_TAGGED) ||
    ways.some((facts) => facts.length === 0)
  ) {
    return values;
  }
  return values.flatMap((value) => {
    if (value.text === UNKNOWN && !(value.flags & Flag.inherited)) return [value];
    // Trails that a test of this very variable has made say nothing new about it.
    if (ways.some((facts) => facts.every(({ name, present }) => hasFact(value.facts, name, present)))) {
      return [value];
    }
    const possible = ways.filter(
      (facts) => !facts.some(({ name, present }) => hasFact(value.facts, name, !present)),
    );
    return (possible.length > 0 ? possible : ways).map((facts) => withFacts(value, facts));
  });
}

function reunited(whole: Values, a: Values, b: Values): Values {
  const values = union(a, b);
  if (whole.every((value) => values.includes(value))) return whole;
  wholes.set(values, whole);
  return values;
}

function joinLists(a: Arguments, b: Arguments): Arguments {
  if (a === b) return a;
  if (a === ANY_ARGUMENTS && b.length <= 1) return a;
  if (a.length === b.length) return a.map((values, i) => (values === b[i] ? values : union(values, b[i]!)));
  const whole = [...joinArguments(a, BREAK), ...joinArguments(b, BREAK)];
  return [distinct(whole.map((value) => withFlags(value, (value.flags & ~Flag.exact) | Flag.open)))];
}

/** A state that covers both. */
export function join(a: State, b: State): State {
  if (a === b) return a;
  if (a.dead !== b.dead) return a.dead > b.dead ? b : a;
  let ways: Fact[][][] | undefined;
  const variables = a.variables.merge(b.variables, (mine = INHERITED, theirs = INHERITED) => {
    const whole = wholes.get(mine) ?? mine;
    if (whole === (wholes.get(theirs) ?? theirs)) {
      return whole === mine || whole === theirs ? whole : reunited(whole, mine, theirs);
    }
    if (sameTrails(a.trails, b.trails)) return union(mine, theirs);
    ways ??= [a, b].map(({ trails }) => waysSince(trails, forkOf([...a.trails, ...b.trails])));
    return union(tagged(mine, ways[0]!), tagged(theirs, ways[1]!));
  });
  return { variables, args: joinLists(a.args, b.args), trails: unite(a.trails, b.trails), dead: a.dead };
}

export function joinOutcomes(a: Outcome, b: Outcome): Outcome {
  const ok = join(a.ok, b.ok);
  return { ok, fail: a.ok === a.fail && b.ok === b.fail ? ok : join(a.fail, b.fail) };
}

/** Joins in halves: one by one, each join would go over all that the earlier branches changed. */
export function joinAll(outcomes: readonly Outcome[], from = 0, to = outcomes.length): Outcome {
  const middle = (from + to) >> 1;
  return to - from === 1
    ? outcomes[from]!
    : joinOutcomes(joinAll(outcomes, from, middle), joinAll(outcomes, middle, to));
}

/** Whether the status depends on what probes showed. */
export function tellsOfProbe({ ok, fail }: Outcome): boolean {
  return ok.dead === fail.dead && !sameTrails(ok.trails, fail.trails);
}

/** The state after a command that began at the moment, when nothing looks at its status but `$?`. */
export function settle({ ok, fail }: Outcome, moment: number): State {
  const state = tellsOfProbe({ ok, fail })
    ? join(assign(ok, '?', STATUS.ok), assign(fail, '?', STATUS.fail))
    : assign(join(ok, fail), '?', undefined);
  return state.trails.length === 1 ? state : withTrails(state, collapse(state.trails, moment, !state.dead));
}
