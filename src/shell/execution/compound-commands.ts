/** Follows the compound commands: which states reach each part, and which leave it. */
import { type Predicate, isOpaque, matches, split } from '../conditions/split.js';
import { evaluate } from '../conditions/tests.js';
import { Expansion } from '../expansion/words.js';
import { join, joinAll, settle } from '../state/join.js';
import {
  FAILURE,
  type Outcome,
  SUCCESS,
  type State,
  assign,
  either,
  killed,
  mapOutcome,
  negated,
  restricted,
  succeeded,
  withField,
} from '../state/state.js';
import { ANYTHING, Flag, UNKNOWN, commonFlags } from '../state/values.js';
import { type Node, type NodeOf, type Simple, type Word, soleVariable } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { runFor, runWhile } from './loops.js';
import { runPipeline } from './pipelines.js';
import { capture, inSubshell } from './subshells.js';
import type { Branch } from './uses.js';

const LONG_CASE = 8;

function runTested(executor: Executor, node: Node, state: State): Outcome {
  const { frame } = executor;
  const { isTested } = frame;
  frame.isTested = true;
  const outcome = executor.execute(node, state);
  frame.isTested = isTested;
  return outcome;
}

function runBranch(
  executor: Executor,
  group: object,
  label: Branch['label'],
  body: Node,
  state: State,
  forks: number,
): Outcome {
  const { frame } = executor;
  const outer = frame.branch;
  frame.branch = { group, label, outer };
  frame.forks += forks;
  const outcome = executor.execute(body, state);
  frame.forks -= forks;
  frame.branch = outer;
  return outcome;
}

function runAndOr(executor: Executor, { items, operators }: NodeOf<'and-or'>, state: State): Outcome {
  let outcome = runTested(executor, items[0]!, state);
  for (let i = 1; i < items.length; i++) {
    const item = items[i]!;
    const isAnd = operators[i - 1] === '&&';
    let entry = isAnd ? outcome.ok : outcome.fail;
    // In `$(lookup || echo default)`, a lookup that fails has printed nothing.
    if (!isAnd && entry.output === ANYTHING) entry = withField(entry, 'output', state.output);
    // A bare `exit` or `return` hands on the status that led to it.
    const name = item.kind === 'simple' ? item.words[0]?.literal : undefined;
    if (name === 'exit' || name === 'return') entry = withField(entry, 'status', isAnd ? SUCCESS : FAILURE);
    const next = i === items.length - 1 ? executor.execute(item, entry) : runTested(executor, item, entry);
    outcome = isAnd
      ? { ok: next.ok, fail: join(outcome.fail, next.fail) }
      : { ok: join(outcome.ok, next.ok), fail: next.fail };
  }
  return outcome;
}

function runIf(executor: Executor, { branches, otherwise, row }: NodeOf<'if'>, entry: State): Outcome {
  let state = entry;
  let forks = 0;
  const outcomes: Outcome[] = [];
  for (let i = 0; i < branches.length; i++) {
    const { condition, body } = branches[i]!;
    const { ok, fail } = runTested(executor, condition, state);
    if (ok.unreachable === fail.unreachable) forks = 1;
    outcomes.push(runBranch(executor, row, condition, body, ok, forks));
    state = fail;
  }
  executor.frame.forks += forks;
  outcomes.push(otherwise ? executor.execute(otherwise, state) : succeeded(state));
  executor.frame.forks -= forks;
  return joinAll(outcomes);
}

function matchesAny(patterns: readonly Word[]): Predicate {
  if (patterns.length === 1) return matches(patterns[0]!.literal ?? UNKNOWN);
  const tests = patterns.map((word) => matches(word.literal ?? UNKNOWN));
  return (text) => {
    const verdicts = tests.map((test) => test(text));
    return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
  };
}

function runCase(executor: Executor, node: NodeOf<'case'>, entry: State): Outcome {
  const expansion = new Expansion(executor, entry);
  const variable = soleVariable(node.subject);
  let values = expansion.scalar(node.subject);
  let unmatched = expansion.state;
  const forks = commonFlags(values) & Flag.exact ? 0 : node.items.length > LONG_CASE ? 2 : 1;
  let carried: State | undefined;
  const outcomes: Outcome[] = [];
  for (let i = 0; i < node.items.length; i++) {
    const { patterns, body, fallsThrough } = node.items[i]!;
    expansion.runOnly(patterns);
    const test = isOpaque(values) ? undefined : matchesAny(patterns);
    const { ok, fail } = test ? split(unmatched, values, test, variable) : either(unmatched);
    const isOption =
      patterns.every(({ literal }) => literal?.[0] === '-') && !(commonFlags(values) & Flag.exact);
    const matched = isOption ? restricted(ok, Flag.option) : ok;
    const outcome = runBranch(
      executor,
      node,
      patterns,
      body,
      carried ? join(matched, carried) : matched,
      forks,
    );
    outcomes.push(outcome);
    carried = fallsThrough ? join(outcome.ok, outcome.fail) : undefined;
    unmatched = patterns[patterns.length - 1]!.text === '*' ? killed(fail) : fail;
    const left = test && values.length > 1 ? values.filter(({ text }) => test(text) !== true) : values;
    if (left.length > 0) values = left;
  }
  outcomes.push(succeeded(unmatched));
  return joinAll(outcomes);
}

function runRedirected(
  executor: Executor,
  { body, redirections }: NodeOf<'redirected'>,
  entry: State,
): Outcome {
  let state = entry;
  if (redirections.words.length > 0) {
    const expansion = new Expansion(executor, entry);
    expansion.runOnly(redirections.words);
    state = expansion.state;
  }
  if (!redirections.silent || entry.output === undefined) return executor.execute(body, state);
  return mapOutcome(executor.execute(body, withField(state, 'output', undefined)), (after) =>
    withField(after, 'output', entry.output),
  );
}

function runList(executor: Executor, { items }: NodeOf<'list'>, entry: State): Outcome {
  if (items.length === 0) return succeeded(entry);
  const { history, frame } = executor;
  for (let i = 0, state = entry; ; i++) {
    const since = history.now;
    const { jumps, exits } = frame;
    const outcome = executor.execute(items[i]!, state);
    if (i === items.length - 1) return outcome;
    const { restriction } = state;
    state = settle(outcome, since);
    // What follows `[ "$opt" ] || return` needs the option. What follows `[ "$opt" ] || exit` is all the script's job.
    if (
      state.restriction > restriction &&
      state.restriction !== Flag.foreign &&
      (frame.jumps === jumps || frame.exits !== exits)
    ) {
      state = withField(state, 'restriction', restriction);
    }
  }
}

export function runCompound(executor: Executor, node: Exclude<Node, Simple>, state: State): Outcome {
  switch (node.kind) {
    case 'list':
      return runList(executor, node, state);
    case 'if':
      return runIf(executor, node, state);
    case 'redirected':
      return runRedirected(executor, node, state);
    case 'and-or':
      return runAndOr(executor, node, state);
    case 'case':
      return runCase(executor, node, state);
    case 'pipeline':
      return runPipeline(executor, node, state);
    case 'test':
      return evaluate(executor, node.condition, state, executor.frame.siteAt(node.line));
    case 'function':
      executor.functions.definedAt.set(node, executor.frame.pointOf(state));
      return succeeded(executor.functions.define(node, state));
    case 'while':
      return runWhile(executor, node, state);
    case 'for':
    case 'select':
      return runFor(executor, node, state);
    case 'not':
      return negated(runTested(executor, node.body, state));
    case 'subshell':
      return inSubshell(executor, state, node.body);
    case 'background':
      inSubshell(executor, state, node.body);
      return succeeded(state);
    case 'arithmetic':
      for (const body of node.bodies) capture(executor, body, state);
      return either(node.assigned.reduce((current, name) => assign(current, name, ANYTHING), state));
  }
}
