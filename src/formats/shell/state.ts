import { type Trails, collapse, forkOf, sameTrails, stepsSince, unite } from './guards.js';
import type { PersistentMap } from './persistent-map.js';
import {
  ANY_ARGUMENTS,
  type Arguments,
  BREAK,
  EMPTY,
  Flag,
  INHERITED,
  UNKNOWN,
  type Values,
} from './values.js';
import { distinct, joinArguments, valueOf, withFacts, withFlags } from './values.js';

/** What is known at a point of a script. */
export interface State {
  readonly variables: PersistentMap<Values>;
  readonly args: Arguments;
  readonly trails: Trails;
  /** The point is not reached in the call that is being followed. Its commands count, its effects do not. */
  readonly dead: boolean;
}

/** The states after a command has succeeded and failed. */
export interface Outcome {
  readonly ok: State;
  readonly fail: State;
}

/** Pseudo-variables: what a substitution has printed so far, and `set -e`. */
export const OUTPUT = '@output';
export const ERREXIT = '@errexit';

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

export function withTrails({ variables, args, dead }: State, trails: Trails): State {
  return { variables, args, trails, dead };
}

export function withArguments({ variables, trails, dead }: State, args: Arguments): State {
  return { variables, args, trails, dead };
}

export function killed(state: State): State {
  return state.dead
    ? state
    : { variables: state.variables, args: state.args, trails: state.trails, dead: true };
}

export const either = (state: State): Outcome => ({ ok: state, fail: state });
export const succeeded = (state: State): Outcome => ({ ok: state, fail: killed(state) });
export const negated = ({ ok, fail }: Outcome): Outcome => ({ ok: fail, fail: ok });
export const never = (state: State): Outcome => either(killed(state));

export function mapOutcome({ ok, fail }: Outcome, change: (state: State) => State): Outcome {
  const changed = change(ok);
  return { ok: changed, fail: fail === ok ? changed : change(fail) };
}

/** Marks values with what probes showed after the moment: this is how a flag comes to stand for a probe. */
export function tagged(values: Values, trails: Trails, moment: number): Values {
  const ways = trails.map((trail) => stepsSince(trail, moment, 16).map(({ fact }) => fact!));
  const isOpaque = (value: Values[number]): boolean =>
    value.text === UNKNOWN && !(value.flags & Flag.inherited);
  return values.flatMap((value) =>
    isOpaque(value) ? [value] : ways.map((facts) => withFacts(value, facts)),
  );
}

function joinLists(a: Arguments, b: Arguments): Arguments {
  if (a === b) return a;
  if (a === ANY_ARGUMENTS && b.length <= 1) return a;
  if (a.length === b.length)
    return a.map((values, i) => (values === b[i] ? values : distinct([...values, ...b[i]!])));
  const whole = [...joinArguments(a, BREAK), ...joinArguments(b, BREAK)];
  return [distinct(whole.map((value) => withFlags(value, (value.flags & ~Flag.exact) | Flag.open)))];
}

/** A state that covers both. */
export function join(a: State, b: State): State {
  if (a === b) return a;
  if (a.dead !== b.dead) return a.dead ? b : a;
  const alike = sameTrails(a.trails, b.trails);
  const fork = alike ? 0 : forkOf([...a.trails, ...b.trails]);
  const variables = a.variables.merge(b.variables, (mine = INHERITED, theirs = INHERITED) =>
    distinct(
      alike ? [...mine, ...theirs] : [...tagged(mine, a.trails, fork), ...tagged(theirs, b.trails, fork)],
    ),
  );
  return { variables, args: joinLists(a.args, b.args), trails: unite(a.trails, b.trails), dead: a.dead };
}

export function joinOutcomes(a: Outcome, b: Outcome): Outcome {
  const ok = join(a.ok, b.ok);
  return { ok, fail: a.ok === a.fail && b.ok === b.fail ? ok : join(a.fail, b.fail) };
}

/** The state after a command that began at the moment, when nothing looks at its status but `$?`. */
export function settle({ ok, fail }: Outcome, moment: number): State {
  const probed = !ok.dead && !fail.dead && !sameTrails(ok.trails, fail.trails);
  const state = probed
    ? join(assign(ok, '?', STATUS.ok), assign(fail, '?', STATUS.fail))
    : assign(join(ok, fail), '?', undefined);
  return state.trails.length === 1 ? state : withTrails(state, collapse(state.trails, moment, !state.dead));
}
