import { tagged, waysSince } from '../state/join.js';
import { type Outcome, type State, copyOf, withField } from '../state/state.js';
import { ANYTHING, EMPTY, type Values, addFlags, distinct } from '../state/values.js';
import type { Node } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { Exit, Jump } from './frame.js';

function after({ traces, unreachable, restriction, output }: State, outer: State): State {
  if (
    traces === outer.traces &&
    unreachable === outer.unreachable &&
    output === outer.output &&
    restriction === outer.restriction
  ) {
    return outer;
  }
  const state = copyOf(outer);
  state.traces = traces;
  state.unreachable = unreachable;
  state.restriction = restriction;
  state.output = output;
  return state;
}

function comingBack({ ok, fail }: Outcome, outer: State): Outcome {
  const state = after(ok, outer);
  return { ok: state, fail: fail === ok ? state : after(fail, outer) };
}

/** Follows code in a subshell. Only what probes showed, the status and the output come back. */
export function inSubshell(
  executor: Executor,
  state: State,
  code: Node | ((state: State) => Outcome),
): Outcome {
  const { frame } = executor;
  const { exit, returns, locals, loop, jumps, exits, calmEnds } = frame;
  const end = new Exit();
  const returned = new Jump();
  frame.exit = end;
  frame.returns = returned;
  frame.locals = locals && new Map();
  frame.loop = undefined;
  const outcome = typeof code === 'function' ? code(state) : executor.execute(code, state);
  frame.exit = exit;
  frame.returns = returns;
  frame.locals = locals;
  frame.loop = loop;
  frame.jumps = jumps;
  frame.exits = exits;
  frame.calmEnds = calmEnds;
  if (end.outcome) end.outcome = comingBack(end.outcome, state);
  if (returned.outcome) end.add(comingBack(returned.outcome, state));
  return end.add(comingBack(outcome, state));
}

/** Follows the body of a substitution. Each state that comes back has what it printed as its output. */
export function capture(executor: Executor, body: Node, state: State): Outcome {
  const { frame } = executor;
  const { isTested } = frame;
  frame.isTested = true;
  const outcome = inSubshell(executor, withField(state, 'output', EMPTY), body);
  frame.isTested = isTested;
  return outcome;
}

/** What a substitution prints, tagged with what its probes showed. */
export function substitute(executor: Executor, body: Node, state: State): Values {
  const since = executor.history.now;
  const { frame } = executor;
  const { status } = frame;
  frame.status = 'lost';
  const { ok, fail } = capture(executor, body, state);
  frame.status = status;
  const outputOf = (end: State): Values => {
    if (end.unreachable !== state.unreachable) return [];
    const values = end.restriction > state.restriction ? addFlags(end.output!, end.restriction) : end.output!;
    return end.traces === state.traces ? values : tagged(values, waysSince(end.traces, since));
  };
  const output = ok === fail ? outputOf(ok) : distinct(outputOf(ok).concat(outputOf(fail)));
  return output.length > 0 ? output : ANYTHING;
}
