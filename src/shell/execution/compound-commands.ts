/** Follows the compound commands: which states reach each part, and which leave it. */
import { wordSet } from '../../model/collections.js';
import { runSimple } from './simple-commands.js';
import { evaluate, matches, split } from '../conditions/tests.js';
import { now } from '../state/traces.js';
import { runFor, runWhile } from './loops.js';
import { print } from '../conditions/probes.js';
import { Selection, comparedWords } from './selections.js';
import type { Shell } from './shell.js';
import {
  OUTPUT,
  type Outcome,
  type State,
  assign,
  either,
  join,
  joinAll,
  killed,
  mapOutcome,
  negated,
  settle,
  succeeded,
  tellsOfProbe,
} from '../state/state.js';
import type { Node } from '../syntax/tree.js';
import { ANYTHING, UNKNOWN, valueOf } from '../state/values.js';
import { Expansion, soleVariable } from '../expansion/words.js';

type Of<Kind> = Extract<Node, { kind: Kind }>;

/** After `command -v x |`, these still say whether x was found. */
const FILTERS = wordSet('grep egrep fgrep head tail cut sed awk tr');

function tested(shell: Shell, node: Node, state: State): Outcome {
  return shell.frame.tested
    ? shell.execute(node, state)
    : shell.within({ tested: true }, () => shell.execute(node, state));
}

function runAndOr(shell: Shell, { items, operators }: Of<'and-or'>, state: State): Outcome {
  let outcome = tested(shell, items[0]!, state);
  operators.forEach((operator, i) => {
    const item = items[i + 1];
    if (!item) return;
    const isLast = i === operators.length - 1;
    const run = (entry: State): Outcome => (isLast ? shell.execute(item, entry) : tested(shell, item, entry));
    // A bare `exit` or `return` hands on the status that led to it.
    const handsOn = item.kind === 'simple' && /^(?:exit|return)$/.test(item.words[0]?.literal ?? '');
    const status = (entry: State, text: string): State =>
      handsOn ? assign(entry, '?', [valueOf(text)]) : entry;
    const next = operator === '&&' ? run(status(outcome.ok, '0')) : run(status(outcome.fail, '1'));
    outcome =
      operator === '&&'
        ? { ok: next.ok, fail: join(outcome.fail, next.fail) }
        : { ok: join(outcome.ok, next.ok), fail: next.fail };
  });
  return outcome;
}

function runIf(shell: Shell, { branches, otherwise }: Of<'if'>, entry: State, selection: Selection): Outcome {
  shell.steps++;
  let state = entry;
  const outcomes = branches.map(({ condition, body }) => {
    const { ok, fail } = tested(shell, condition, state);
    state = fail;
    return selection.branch(
      () => comparedWords(condition),
      () => shell.execute(body, ok),
    );
  });
  return joinAll([...outcomes, otherwise ? shell.execute(otherwise, state) : succeeded(state)]);
}

function runCase(shell: Shell, { subject, items }: Of<'case'>, entry: State): Outcome {
  const expansion = new Expansion(shell, entry);
  let values = expansion.scalar(subject);
  let unmatched = expansion.state;
  const selection = new Selection(shell);
  let carried: State | undefined;
  const outcomes = items.map(({ patterns, body, fallsThrough }) => {
    expansion.runOnly(patterns);
    const tests = patterns.map((word) => matches(word.literal ?? UNKNOWN));
    const test = (text: string): boolean | undefined => {
      const verdicts = tests.map((one) => one(text));
      return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
    };
    const isCatchAll = patterns.some((word) => word.text === '*');
    const { ok, fail } = split(unmatched, values, test, soleVariable(subject));
    const outcome = selection.branch(
      () => patterns,
      () => shell.execute(body, carried ? join(ok, carried) : ok),
    );
    carried = fallsThrough ? join(outcome.ok, outcome.fail) : undefined;
    unmatched = isCatchAll ? killed(fail) : fail;
    const left = values.filter(({ text }) => test(text) !== true);
    if (left.length > 0) values = left;
    return outcome;
  });
  selection.close();
  return joinAll([...outcomes, succeeded(unmatched)]);
}

function runPipeline(shell: Shell, { items }: Of<'pipeline'>, state: State): Outcome {
  const outcomes = items.map((item) => shell.isolated(state, (entry) => tested(shell, item, entry)));
  const names = items.map((item) => {
    const command = item.kind === 'redirected' ? item.body : item;
    return command.kind === 'simple' ? (command.words[0]?.literal ?? '') : '';
  });
  const [first] = outcomes;
  const filtersProbe = first && tellsOfProbe(first) && names.slice(1).every((name) => FILTERS.has(name));
  if (!filtersProbe) return either(print(shell, state, ANYTHING));
  // grep may also fail on the output of a probe that succeeded.
  return names.at(-1)!.endsWith('grep')
    ? { ok: first.ok, fail: join(first.fail, first.ok) }
    : either(join(first.ok, first.fail));
}

function runRedirected(shell: Shell, { body, redirections }: Of<'redirected'>, entry: State): Outcome {
  const expansion = new Expansion(shell, entry);
  expansion.runOnly(redirections.words);
  if (!redirections.silent || !shell.frame.capturing) return shell.execute(body, expansion.state);
  const outcome = shell.within({ capturing: false }, () => shell.execute(body, expansion.state));
  return mapOutcome(outcome, (after) => assign(after, OUTPUT, entry.variables.get(OUTPUT)));
}

/** Follows one statement after another, and shows `onStatement` the state between them. */
export function runList(
  shell: Shell,
  nodes: readonly Node[],
  entry: State,
  onStatement?: (state: State) => void,
): Outcome {
  let outcome = succeeded(entry);
  let moment = 0;
  // A row of separate `if`s chooses a program as one with `elif`s does.
  let selection: Selection | undefined;
  for (let i = 0; i < nodes.length; i++) {
    const node = nodes[i]!;
    const state = i === 0 ? entry : settle(outcome, moment);
    onStatement?.(state);
    moment = now();
    outcome =
      node.kind === 'if'
        ? runIf(shell, node, state, (selection ??= new Selection(shell)))
        : execute(shell, node, state);
    if (nodes[i + 1]?.kind === 'if') continue;
    selection?.close();
    selection = undefined;
  }
  return outcome;
}

export function execute(shell: Shell, node: Node, state: State): Outcome {
  shell.steps++;
  switch (node.kind) {
    case 'simple':
      return runSimple(shell, node, state);
    case 'list':
      return runList(shell, node.items, state);
    case 'and-or':
      return runAndOr(shell, node, state);
    case 'if':
      return runList(shell, [node], state);
    case 'case':
      return runCase(shell, node, state);
    case 'while':
      return runWhile(shell, node, state);
    case 'for':
    case 'select':
      return runFor(shell, node, state);
    case 'pipeline':
      return runPipeline(shell, node, state);
    case 'redirected':
      return runRedirected(shell, node, state);
    case 'not':
      return negated(tested(shell, node.body, state));
    case 'subshell':
      return shell.isolated(state, (entry) => shell.execute(node.body, entry));
    case 'background':
      shell.isolated(state, (entry) => shell.execute(node.body, entry));
      return succeeded(state);
    case 'test':
      return evaluate(shell, node.condition, state, {
        file: shell.frame.file,
        line: node.line,
        chain: shell.frame.chain,
      });
    case 'arithmetic':
      for (const body of node.bodies) shell.capture(body, state);
      return either(node.assigned.reduce((current, name) => assign(current, name, ANYTHING), state));
    case 'function':
      shell.calls.define(node, state);
      return succeeded(state);
  }
}
