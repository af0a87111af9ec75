/** Follows the compound commands: which states reach each part, and which leave it. */
import type { Way } from '../../../model/facts.js';
import { FLAG, STANDARD_UTILITIES } from '../knowledge/programs.js';
import { BUILTINS } from './builtins.js';
import { type Predicate, isOpaque, matches, split } from '../conditions/split.js';
import { evaluate } from '../conditions/tests.js';
import { Expansion } from '../expansion/words.js';
import { join, joinAll, settle } from '../state/join.js';
import type { Scope } from '../state/scope.js';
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
import { ANYTHING, Flag, Restriction, UNKNOWN, type Values, anyFlags, commonFlags } from '../state/values.js';
import { type Node, type NodeOf, type Simple, type Word, asSimple, soleVariable } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { runFor, runWhile } from './loops.js';
import { runPipeline } from './pipelines.js';
import { capture, inSubshell } from './subshells.js';

function runTested(executor: Executor, node: Node, state: State): Outcome {
  const { frame } = executor;
  const { isTested, status } = frame;
  frame.isTested = true;
  frame.status = 'tested';
  const outcome = executor.execute(node, state);
  frame.isTested = isTested;
  frame.status = status;
  return outcome;
}

/** When a branch is entered, given the states before the choice, on its own side, and on the other. */
function takenOf(before: State, own: State, other: State): Scope['taken'] {
  if (own.unreachable > before.unreachable || own.restriction === Restriction.foreign) return 'never';
  if (own.restriction > before.restriction) return 'option';
  return other.unreachable > before.unreachable ? 'always' : 'maybe';
}

function runBranch(
  executor: Executor,
  node: Scope['node'],
  index: number,
  taken: Scope['taken'],
  body: Node,
  state: State,
  run = (entry: State): Outcome => executor.execute(body, entry),
): Outcome {
  return executor.frame.within({ node, index, known: undefined, taken }, state, run);
}

function runAndOr(executor: Executor, node: NodeOf<'and-or'>, state: State): Outcome {
  const { items, operators } = node;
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
    const taken = takenOf(state, entry, isAnd ? outcome.fail : outcome.ok);
    const tested =
      i < items.length - 1 ? (start: State): Outcome => runTested(executor, item, start) : undefined;
    const next = runBranch(executor, node, i, taken, item, entry, tested);
    outcome = isAnd
      ? { ok: next.ok, fail: join(outcome.fail, next.fail) }
      : { ok: join(outcome.ok, next.ok), fail: next.fail };
  }
  return outcome;
}

const ON_TRIAL: Way = { circumstances: ['condition'] };

function runOnTrial(executor: Executor, condition: Node, state: State): Outcome {
  return executor.frame.along(ON_TRIAL, state, (start) => runTested(executor, condition, start));
}

/** Whether a branch only gives a variable a word. A number or a yes would just note how the command went. */
function choosesValue(body: Node | undefined): boolean {
  const command = asSimple(body?.kind === 'list' && body.items.length === 1 ? body.items[0] : body);
  return (
    command?.words.length === 0 &&
    command.assignments.every(({ words: [value] }) => !FLAG.test(value?.text ?? ''))
  );
}

/** A look for a program is no trial: its two sides make a choice among programs. */
function runsProgram(condition: Node): boolean {
  const last =
    condition.kind === 'list' || condition.kind === 'pipeline' ? condition.items.at(-1) : undefined;
  if (last) return runsProgram(last);
  const { words: [first] = [], discards } = asSimple(condition) ?? {};
  return (
    !!first?.literal &&
    discards !== 'all' &&
    !BUILTINS.has(first.literal) &&
    !STANDARD_UTILITIES.has(first.literal)
  );
}

function runIf(executor: Executor, node: NodeOf<'if'>, entry: State): Outcome {
  const { branches, otherwise } = node;
  let state = entry;
  let other = entry;
  const outcomes: Outcome[] = [];
  for (let i = 0; i < branches.length; i++) {
    const { condition, body } = branches[i]!;
    const isTrial = choosesValue(otherwise) && choosesValue(body) && runsProgram(condition);
    const { ok, fail } = (isTrial ? runOnTrial : runTested)(executor, condition, state);
    outcomes.push(runBranch(executor, node, i, takenOf(entry, ok, fail), body, ok));
    state = fail;
    other = ok;
  }
  const taken = takenOf(entry, state, other);
  outcomes.push(
    otherwise ? runBranch(executor, node, branches.length, taken, otherwise, state) : succeeded(state),
  );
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

/** Whether the test fails for certain, and its failure tells nothing new. */
function plainlyFails(values: Values, test: Predicate | undefined): boolean {
  if (values.length !== 1 || test === undefined) return false;
  const { text, flags, facts } = values[0]!;
  const isPlain = (flags & (Flag.exact | Flag.inherited | Restriction.all)) === Flag.exact;
  return isPlain && facts.length === 0 && test(text) === false;
}

function runCase(executor: Executor, node: NodeOf<'case'>, entry: State): Outcome {
  const expansion = new Expansion(executor, entry);
  const variable = soleVariable(node.subject);
  let values = expansion.scalar(node.subject);
  let unmatched = expansion.state;
  // No option sets the variable, so only a file of settings or the environment can change it.
  const isSetting = !(anyFlags(values) & Restriction.all);
  let carried: State | undefined;
  const outcomes: Outcome[] = [];
  for (let i = 0; i < node.items.length; i++) {
    const { patterns, body, fallsThrough } = node.items[i]!;
    expansion.runOnly(patterns);
    const test = isOpaque(values) ? undefined : matchesAny(patterns);
    // Most calls of a function with subcommands pass over all branches but one.
    if (!carried && plainlyFails(values, test) && executor.hasVisited(body)) continue;
    const { ok, fail } = test ? split(unmatched, values, test, variable) : either(unmatched);
    const isOption =
      patterns.every(({ literal }) => literal?.[0] === '-') && !(commonFlags(values) & Flag.exact);
    const matched = isOption ? restricted(ok, Restriction.option) : ok;
    const taken = takenOf(entry, matched, fail);
    const kind = taken === 'option' && isSetting && !isOption ? 'setting' : taken;
    const outcome = runBranch(executor, node, i, kind, body, carried ? join(matched, carried) : matched);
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
    const { jumps, exits, status } = frame;
    frame.status = items[i + 1] ?? status;
    const outcome = executor.execute(items[i]!, state);
    frame.status = status;
    if (i === items.length - 1) return outcome;
    const { restriction } = state;
    state = settle(outcome, since);
    // What follows `[ "$opt" ] || return` needs the option. What follows `[ "$opt" ] || exit` is all the script's job.
    // The rest is marked as another system's only if the target system has returned or exited.
    if (state.restriction <= restriction) continue;
    const [hasJumped, hasExited] = [frame.jumps !== jumps, frame.exits !== exits];
    const lasts =
      state.restriction === Restriction.foreign ? hasJumped || hasExited : hasJumped && !hasExited;
    if (!lasts) state = withField(state, 'restriction', restriction);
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
