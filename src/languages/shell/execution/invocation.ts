/**
 * Calling a function or sourcing a file. A body is followed without its caller's traces, so that one pass serves
 * every call with the same inputs. An edge to each caller tells `verdicts/` under which probes it runs.
 */
import type { Site } from '../state/facts.js';
import {
  type Outcome,
  type State,
  type Variables,
  copyOf,
  initialState,
  isReached,
  mapOutcome,
  opaque,
  tellsOfProbe,
  withPrinted,
} from '../state/state.js';
import { type Failure, type Traces, goOn, grafting } from '../state/traces.js';
import { type Arguments, EMPTY, isKnown } from '../state/values.js';
import type { FunctionDefinition, Script } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { Exit, Frame, Jump } from './frame.js';
import { joinEnds } from './functions.js';
import { Procedure } from './procedure.js';
import { type Effect, Summary } from './summary.js';

export interface Invocation {
  readonly callee: FunctionDefinition | Script;
  readonly args: Arguments;
  readonly site: Site;
  /** The caller's traces, and what must have been so for this body to be the one that is called. */
  readonly traces: Traces;
  readonly restriction: number;
  readonly isConditional: boolean;
}

/** Follows the statements of a file. Its functions run under the probes that hold at its end. */
export function followFile(executor: Executor, script: Script, state: State): Outcome {
  const { functions, frame } = executor;
  functions.enter(script);
  const outcome = executor.execute({ kind: 'list', items: script.statements }, state);
  const { ok, fail } = outcome;
  const traces =
    ok.unreachable === fail.unreachable
      ? ok.traces.concat(fail.traces)
      : (ok.unreachable < fail.unreachable ? ok : fail).traces;
  const end = { activation: frame.activation, scope: undefined, traces, restriction: 0 };
  if (script.functions.size > 0) {
    for (const node of script.statements) if (node.kind === 'function') functions.definedAt.set(node, end);
  }
  return outcome;
}

function withoutLocals(outcome: Outcome, { locals }: Frame): Outcome {
  if (locals === undefined || locals.size === 0) return outcome;
  let from: Variables | undefined;
  let to: Variables | undefined;
  return mapOutcome(outcome, (end) => {
    if (end.variables !== from) {
      to = from = end.variables;
      locals.forEach((values, name) => (to = to!.set(name, values)));
    }
    const state = copyOf(end);
    state.variables = to!;
    return state;
  });
}

function follow(
  executor: Executor,
  procedure: Procedure,
  { callee, isConditional }: Invocation,
  caller: State,
  variables: Variables,
  args: Arguments,
): Effect {
  const { frame: outer, budget } = executor;
  const isFunction = 'body' in callee;
  const exit = new Exit();
  const frame = new Frame(
    isFunction ? callee.script.path : callee.path,
    { callers: [], scopes: [], name: isFunction ? callee.name : undefined },
    exit,
  );
  frame.isTested = outer.isTested;
  frame.isOwnShell = outer.isOwnShell;
  frame.isLate = outer.isLate;
  frame.isConditional = isConditional;
  frame.followsFailedProbe = outer.isAfterFailedProbe(caller);
  frame.returns = new Jump();
  frame.locals = isFunction ? new Map() : outer.locals;
  const entry = initialState(variables, args, executor.history.start, caller.errexit);
  entry.status = caller.status;
  entry.output = caller.output && EMPTY;

  const { steps } = budget;
  procedure.isActive = true;
  executor.frame = frame;
  const ends = frame.returns.add(
    isFunction ? executor.execute(callee.body, entry) : followFile(executor, callee, entry),
  );
  executor.frame = outer;
  procedure.isActive = false;
  procedure.passes++;
  procedure.spent += budget.steps - steps;
  procedure.cost = Math.max(procedure.cost, budget.steps - steps);
  procedure.exits ||= exit.outcome !== undefined;
  procedure.answers ||= tellsOfProbe(ends);
  const isLast = ends.ok.unreachable > 0 && ends.fail.unreachable > 0 && exit.variables.length > 0;
  const lastVariables = isLast ? exit.variables.reduceRight(joinEnds) : undefined;
  return {
    activation: frame.activation,
    entry,
    localSince: frame.localSince,
    returns: isFunction ? withoutLocals(ends, frame) : ends,
    exits: exit.outcome,
    lastVariables,
  };
}

/** Goes on in the caller. With a `summary`, the body may have been followed with other variables than the caller's. */
function resume(
  executor: Executor,
  effect: Effect,
  invocation: Invocation,
  caller: State,
  summary: Summary | undefined,
): Outcome {
  const { start } = executor.history;
  const { entry, returns, exits, lastVariables } = effect;
  const { callers } = effect.activation;
  const { activation, scope } = executor.frame.position;
  const { restriction, site } = invocation;
  const last = callers.at(-1);
  if (
    last?.activation !== activation ||
    last.traces !== invocation.traces ||
    last.restriction !== restriction ||
    last.scope !== scope
  ) {
    callers.push({ activation, scope, site, traces: invocation.traces, restriction, isLate: false });
  }

  let failures: Map<Failure, Failure> | undefined;
  const after = (outcome: Outcome, traces: Traces, variablesOf: (end: State) => Variables): Outcome => {
    const isPlain = outcome.ok.traces === start && outcome.fail.traces === start;
    const graft =
      isPlain || (traces === start && !summary && restriction === 0)
        ? undefined
        : grafting(traces, restriction, (failures ??= new Map()));
    let grafted: State | undefined;
    return mapOutcome(outcome, (end) => {
      const state = copyOf(
        end.output === undefined || end.output === EMPTY ? caller : withPrinted(caller, end.output),
      );
      state.traces = isPlain
        ? traces
        : !graft
          ? end.traces
          : grafted && end.traces === outcome.ok.traces
            ? grafted.traces
            : graft(end.traces);
      state.variables =
        grafted && end.variables === outcome.ok.variables ? grafted.variables : variablesOf(end);
      state.unreachable += end.unreachable;
      state.restriction = Math.max(outcome === exits ? restriction : caller.restriction, end.restriction);
      state.errexit = end.errexit;
      state.status = undefined;
      return (grafted = state);
    });
  };
  const changed = (variables: Variables): Variables =>
    entry.variables === caller.variables ? variables : summary!.apply(variables, caller.variables);
  if (exits) {
    executor.exit(
      after(exits, invocation.traces, () => (lastVariables ? changed(lastVariables) : caller.variables)),
    );
  }
  if (invocation.traces !== caller.traces && (isReached(returns.ok) || isReached(returns.fail))) {
    goOn(invocation.traces, Math.max(...caller.traces.map(({ serial }) => serial)));
  }
  return after(returns, caller.traces, (end) => changed(end.variables));
}

function giveUp({ records }: Executor, { callee, args }: Invocation, caller: State): Outcome {
  const name = 'body' in callee ? callee.name : callee.path;
  const words = records.unfollowed.get(name) ?? new Set();
  for (const values of args) for (const { text } of values) if (isKnown(text)) words.add(text);
  records.unfollowed.set(name, words);
  return opaque(caller);
}

/** What a body's behaviour depends on, besides its variables and arguments. */
function contextOf(
  frame: Frame,
  state: State,
  { isConditional }: Invocation,
  isAfterFailure: boolean,
): string {
  const flags = [
    frame.isTested,
    frame.isOwnShell,
    frame.isLate,
    isConditional,
    isAfterFailure,
    state.errexit,
    state.output !== undefined,
  ];
  return `${flags.reduce((bits, flag) => bits * 2 + Number(flag), 0)}`;
}

function summarise(executor: Executor, procedure: Procedure, invocation: Invocation, caller: State): Outcome {
  const { frame, inputs, budget } = executor;
  const { args, site } = invocation;
  const isAfterFailure = frame.isAfterFailedProbe(caller);
  const context = contextOf(frame, caller, invocation, isAfterFailure);
  // What `supports gpg` answers, and whether `complain 1 "no $tool"` ends the script, may depend on any input.
  const isDecisive = (frame.isTested && procedure.answers) || (isAfterFailure && procedure.exits);
  const request = { context, site, args, variables: caller.variables, isDecisive };
  let summary = procedure.find(request);
  let keepsArguments = false;
  while (summary === undefined) {
    if (procedure.passes > 0 && !budget.hasSteps()) return giveUp(executor, invocation, caller);
    const widening = procedure.wideningFor(request, keepsArguments);
    let { variables } = caller;
    widening.forEach((values, name) => name === '@' || (variables = variables.set(name, values)));
    const marks = inputs.marks();
    const { loops } = inputs;
    inputs.loops = 0;
    const effect = follow(
      executor,
      procedure,
      invocation,
      caller,
      variables,
      widening.has('@') ? [...args.slice(0, procedure.usedArguments), widening.get('@')!] : args,
    );
    summary = procedure.isCheap ? undefined : new Summary(effect, widening, inputs, marks);
    inputs.loops |= loops;
    if (summary === undefined) return resume(executor, effect, invocation, caller, undefined);
    inputs.forget(marks);
    const tooWide = procedure.keep(summary, request);
    if (tooWide.length === 0) break;
    keepsArguments ||= tooWide.includes('@');
    effect.activation.callers.push({
      activation: frame.activation,
      traces: invocation.traces,
      restriction: invocation.restriction,
      scope: frame.position.scope,
      site,
      isLate: false,
    });
    summary = undefined;
  }
  budget.steps += summary.reads.size >> 3;
  summary.repeatInputs(inputs, caller.variables, args);
  return resume(executor, summary.effect, invocation, caller, summary);
}

export function invoke(executor: Executor, invocation: Invocation, caller: State): Outcome {
  const { procedures, budget } = executor;
  const { callee } = invocation;
  let procedure = procedures.get(callee);
  if (procedure === undefined) {
    procedures.set(callee, (procedure = new Procedure()));
    if (!('body' in callee)) budget.allow(callee.size);
  }
  if (procedure.isActive) return opaque(caller);
  if (!budget.hasDepth()) return giveUp(executor, invocation, caller);
  if (executor.frame.exit === undefined) executor.inputs.forget(undefined);
  // `$?` is no input of a summary.
  if (!procedure.isCheap && (caller.status === undefined || !budget.hasSteps())) {
    return summarise(executor, procedure, invocation, caller);
  }
  return resume(
    executor,
    follow(executor, procedure, invocation, caller, caller.variables, invocation.args),
    invocation,
    caller,
    undefined,
  );
}
