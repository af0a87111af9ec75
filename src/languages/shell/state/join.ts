/** Where branches meet. Each value is tagged with the probes of its branch: so a flag comes to stand for a probe. */
import { flatMap } from '../../../model/collections.js';
import { type Fact, hasFact } from './facts.js';
import {
  FAILURE,
  type Outcome,
  SUCCESS,
  type State,
  copyOf,
  isReached,
  tellsOfProbe,
  withField,
} from './state.js';
import { type Traces, collapse, forkOf, sameTraces, stepsSince, unite } from './traces.js';
import {
  ANY_ARGUMENTS,
  type Arguments,
  BREAK,
  Flag,
  Restriction,
  INHERITED,
  MAX_FACTS,
  UNKNOWN,
  type Values,
  addFlags,
  cutFrom,
  distinct,
  joinArguments,
  union,
  wholeOf,
  withFacts,
  withFlags,
} from './values.js';

const MAX_WAYS = 4;
const MAX_TAGGED = 12;

/** What probes showed after the serial: for each trace if they are few, else what holds on all. */
export function waysSince(traces: Traces, since: number): Fact[][] {
  const ways = traces.map((trace) => {
    const facts: Fact[] = [];
    for (const { fact } of stepsSince(trace, since, MAX_FACTS)) {
      if (fact === undefined) continue;
      const at = facts.findIndex(({ name }) => name === fact.name);
      facts[at < 0 ? facts.length : at] = fact;
    }
    return facts;
  });
  if (ways.length <= MAX_WAYS) return ways;
  return [ways[0]!.filter(({ name, present }) => ways.every((facts) => hasFact(facts, name, present)))];
}

/** Marks values with what probes showed on the ways to them. */
export function tagged(values: Values, ways: readonly Fact[][]): Values {
  if (ways.length > 1 && values.length * ways.length > MAX_TAGGED) return values;
  if (ways.some((facts) => facts.length === 0)) return values;
  return flatMap(values, (value) => {
    // What begins with something unknown is neither a flag nor a command.
    if (value.text[0] === UNKNOWN && !(value.flags & Flag.inherited && value.text === UNKNOWN)) return value;
    // Traces that come from testing this variable are not attached to it again.
    if (ways.some((facts) => facts.every(({ name, present }) => hasFact(value.facts, name, present)))) {
      return value;
    }
    const possible = ways.filter(
      (facts) => !facts.some(({ name, present }) => hasFact(value.facts, name, !present)),
    );
    return (possible.length > 0 ? possible : ways).map((facts) => withFacts(value, facts));
  });
}

function reunited(whole: Values, a: Values, b: Values): Values {
  if (whole === a || whole === b) return whole;
  if (whole.every((value) => a.includes(value) || b.includes(value))) return whole;
  return cutFrom(whole, union(a, b));
}

function joinLists(a: Arguments, b: Arguments): Arguments {
  if (a === ANY_ARGUMENTS && b.length <= 1) return a;
  if (a.length === b.length) return a.map((values, i) => (values === b[i] ? values : union(values, b[i]!)));
  const whole = joinArguments(a, BREAK).concat(joinArguments(b, BREAK));
  return [distinct(whole.map((value) => withFlags(value, (value.flags & ~Flag.exact) | Flag.open)))];
}

/** The restriction that the values of one side keep where it meets the other. */
function markOf({ restriction }: State, other: State): number {
  return restriction > other.restriction || restriction === Restriction.distribution ? restriction : 0;
}

/** Returns the function that joins what two states have in one place. */
function joining(a: State, b: State): (mine: Values | undefined, theirs: Values | undefined) => Values {
  const isAlike =
    sameTraces(a.traces, b.traces) ||
    a.restriction === Restriction.foreign ||
    b.restriction === Restriction.foreign;
  const myMark = markOf(a, b);
  const theirMark = markOf(b, a);
  let myWays: Fact[][] | undefined;
  let theirWays: Fact[][] | undefined;
  return (mine = INHERITED, theirs = INHERITED) => {
    const whole = wholeOf(mine);
    if (whole === wholeOf(theirs)) return reunited(whole, mine, theirs);
    if (myMark !== 0) mine = addFlags(mine, myMark);
    if (theirMark !== 0) theirs = addFlags(theirs, theirMark);
    if (isAlike) return union(mine, theirs);
    if (myWays === undefined) {
      const fork = forkOf(a.traces.concat(b.traces));
      myWays = waysSince(a.traces, fork);
      theirWays = waysSince(b.traces, fork);
    }
    return union(tagged(mine, myWays), tagged(theirs, theirWays!));
  };
}

/** A state that covers both. */
export function join(a: State, b: State): State {
  if (a === b) return a;
  if (a.unreachable !== b.unreachable) return a.unreachable > b.unreachable ? b : a;
  const state = copyOf(b.restriction < a.restriction ? b : a);
  if (a.variables !== b.variables || a.output !== b.output || a.status !== b.status) {
    const combine = joining(a, b);
    state.variables = a.variables.merge(b.variables, combine);
    if (a.output !== b.output) state.output = combine(a.output, b.output);
    if (a.status !== b.status) state.status = a.status && b.status && combine(a.status, b.status);
  }
  // What another system has found or set does not hold for the target.
  if ((a.restriction === Restriction.foreign) !== (b.restriction === Restriction.foreign)) return state;
  if (a.args !== b.args) state.args = joinLists(a.args, b.args);
  if (a.traces !== b.traces) state.traces = unite(a.traces, b.traces);
  state.errexit = a.errexit && b.errexit;
  return state;
}

export function joinOutcomes(a: Outcome, b: Outcome): Outcome {
  const ok = join(a.ok, b.ok);
  return { ok, fail: a.ok === a.fail && b.ok === b.fail ? ok : join(a.fail, b.fail) };
}

/** Joins in halves: one by one, each join would go over all that the earlier branches changed. */
export function joinAll(outcomes: readonly Outcome[], from = 0, to = outcomes.length): Outcome {
  if (to - from === 1) return outcomes[from]!;
  const middle = (from + to) >> 1;
  return joinOutcomes(joinAll(outcomes, from, middle), joinAll(outcomes, middle, to));
}

/** The state after a command that began at the serial, when nothing looks at its status but `$?`. */
export function settle(outcome: Outcome, since: number): State {
  const { ok, fail } = outcome;
  let state = ok;
  if (ok.traces !== fail.traces && tellsOfProbe(outcome)) {
    state = join(withField(ok, 'status', SUCCESS), withField(fail, 'status', FAILURE));
  } else {
    if (ok !== fail && ok.unreachable >= fail.unreachable) state = join(ok, fail);
    if (state.status !== undefined) state = withField(state, 'status', undefined);
  }
  if (state.traces.length === 1) return state;
  return withField(state, 'traces', collapse(state.traces, since, isReached(state)));
}
