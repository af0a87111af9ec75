import type { PersistentMap } from './persistent-map.js';
import { type Traces, sameTraces } from './traces.js';
import {
  ANYTHING,
  type Arguments,
  Flag,
  Restriction,
  INHERITED,
  type Values,
  cutFrom,
  valueOf,
  wholeOf,
} from './values.js';

export type Variables = PersistentMap<Values>;

/** What is known at a point of a script. It is never changed: each `with...` gives a new one. */
export interface State {
  /** Functions and aliases are here too, under keys that no variable can have. */
  variables: Variables;
  args: Arguments;
  traces: Traces;
  /**
   * Above 0, the point is not reached in the call that is being followed: its commands count, its effects do not.
   * It is a depth, so that guards still work within such code.
   */
  unreachable: number;
  /** One of `Restriction.all`, or 0: what must be so for the point to be reached from the start of its function. */
  restriction: number;
  /** `$?`, if it tells what a probe has shown. */
  status: Values | undefined;
  /** What has been printed. Undefined outside `$(...)`, where it does not matter. */
  output: Values | undefined;
  /** `set -e`. */
  errexit: boolean;
}

/** The states after a command has succeeded and failed. */
export interface Outcome {
  readonly ok: State;
  readonly fail: State;
}

export const SUCCESS: Values = [valueOf('0', Flag.none)];
export const FAILURE: Values = [valueOf('1', Flag.none)];

export function initialState(variables: Variables, args: Arguments, traces: Traces, errexit: boolean): State {
  return {
    variables,
    args,
    traces,
    unreachable: 0,
    restriction: 0,
    status: undefined,
    output: undefined,
    errexit,
  };
}

/** A state that its maker may still fill in. Engines copy a literal faster than they spread an object. */
export function copyOf(state: State): State {
  return {
    variables: state.variables,
    args: state.args,
    traces: state.traces,
    unreachable: state.unreachable,
    restriction: state.restriction,
    status: state.status,
    output: state.output,
    errexit: state.errexit,
  };
}

export function withField<Key extends keyof State>(state: State, key: Key, value: State[Key]): State {
  if (state[key] === value) return state;
  const next = copyOf(state);
  next[key] = value;
  return next;
}

export function lookUp(state: State, name: string): Values {
  return state.variables.get(name) ?? INHERITED;
}

export function assign(state: State, name: string, values: Values | undefined): State {
  const next = copyOf(state);
  next.variables = state.variables.set(name, values);
  return next;
}

/** Keeps only those values of a variable that pass a test. Where the branches meet, it has them all again. */
export function narrowed(state: State, name: string, values: Values): State {
  return assign(state, name, cutFrom(wholeOf(lookUp(state, name)), values));
}

export function restricted(state: State, restriction: number): State {
  return restriction > state.restriction ? withField(state, 'restriction', restriction) : state;
}

/** Whether the target can get here. */
export function isReached({ unreachable, restriction }: State): boolean {
  return unreachable === 0 && restriction !== Restriction.foreign;
}

export function killed(state: State): State {
  const next = copyOf(state);
  next.unreachable++;
  return next;
}

/** Adds to what a substitution has printed. */
export function withPrinted(state: State, values: Values): State {
  const before = state.output;
  if (before === undefined) return state;
  let printed = 0;
  for (let i = 0; i < before.length; i++) if (before[i]!.text !== '') printed++;
  return withField(
    state,
    'output',
    printed === 0 ? values : printed === before.length ? ANYTHING : values.concat(ANYTHING),
  );
}

export const either = (state: State): Outcome => ({ ok: state, fail: state });
export const succeeded = (state: State): Outcome => ({ ok: state, fail: killed(state) });
export const failed = (state: State): Outcome => ({ ok: killed(state), fail: state });
export const never = (state: State): Outcome => either(killed(state));
export const negated = (outcome: Outcome): Outcome => ({ ok: outcome.fail, fail: outcome.ok });
/** The outcome of a command of which nothing is known. */
export const opaque = (state: State): Outcome =>
  either(state.output === undefined ? state : withPrinted(state, ANYTHING));

export function mapOutcome({ ok, fail }: Outcome, change: (state: State) => State): Outcome {
  const changed = change(ok);
  return { ok: changed, fail: fail === ok ? changed : change(fail) };
}

/** Whether the status depends on what probes showed. */
export function tellsOfProbe({ ok, fail }: Outcome): boolean {
  return ok !== fail && ok.unreachable === fail.unreachable && !sameTraces(ok.traces, fail.traces);
}
