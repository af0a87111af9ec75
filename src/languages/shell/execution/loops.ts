import { flatMap } from '../../../model/collections.js';
import type { Way } from '../../../model/facts.js';
import { COMMAND_FOLDERS } from '../../../model/paths.js';
import { hasWildcard } from '../expansion/patterns.js';
import { Expansion } from '../expansion/words.js';
import { join, settle } from '../state/join.js';
import { type Outcome, type State, assign, either, killed, restricted, withField } from '../state/state.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  type Arguments,
  Flag,
  Restriction,
  NONEMPTY,
  anyFlags,
  UNKNOWN,
  type Value,
  type Values,
  distinct,
  dropFlags,
  fieldsOf,
  isKnown,
  mildestOf,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import type { Node, NodeOf, Word } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { Jump } from './frame.js';
import { loopBit } from './inputs.js';
import { expandGlob } from './sources.js';

const MAX_PASSES = 32;
const AFTER_FAILURE: Way = { circumstances: ['fallback'] };
/** For a word that only some of a variable's lists have. */
const IN_ONE_CASE: Way = { circumstances: ['one-case'] };

function inLoop(executor: Executor, node: Node, state: State, breaks: Jump, continues: Jump): Outcome {
  const { frame } = executor;
  const outer = frame.loop;
  frame.loop = { breaks, continues, outer };
  const outcome = executor.execute(node, state);
  frame.loop = outer;
  return outcome;
}

/** Follows the body once. Returns the state in which the next pass begins. */
function pass(executor: Executor, body: Node, state: State, breaks: Jump): State {
  const since = executor.history.now;
  const continues = new Jump();
  return settle(continues.add(inLoop(executor, body, state, breaks, continues)), since);
}

export function runWhile(executor: Executor, node: NodeOf<'while'>, entry: State): Outcome {
  const { condition, body } = node;
  const isNew = !executor.loops.has(node);
  executor.loops.set(node, false);
  const { frame, inputs } = executor;
  const { isTested } = frame;
  const ends = new Jump();
  for (let state = entry, count = 1; ; count++) {
    const [{ indirections }, { steps }] = [inputs, executor.budget];
    frame.isTested = true;
    const { ok, fail } = inLoop(executor, condition, state, ends, new Jump());
    frame.isTested = isTested;
    ends.add(either(fail));
    if (ok.unreachable > entry.unreachable && count > 1) break;
    const next = pass(executor, body, ok, ends);
    // Another pass tells more while known arguments are being used up, or if the body runs what it has just set.
    const consumes = next.args !== ANY_ARGUMENTS && next.args.length < state.args.length;
    const feedsBack =
      isNew && count === 1 && inputs.indirections !== indirections && next.variables !== state.variables;
    if (
      next.unreachable > entry.unreachable ||
      count === MAX_PASSES ||
      !executor.budget.hasPass(steps) ||
      !(consumes || feedsBack)
    ) {
      const isEndless =
        fail.unreachable > entry.unreachable &&
        !consumes &&
        ends.outcome!.ok.unreachable === entry.unreachable;
      if (!isEndless) ends.add(either(next));
      break;
    }
    state = next;
  }
  return either(ends.outcome!.ok);
}

/** The values that the loop's variable takes, in order. */
function itemsOf(executor: Executor, args: Arguments, flags: number): Value[] {
  const words = flatMap(args, (values) =>
    values.length === 1 ? values : distinct(flatMap(values, fieldsOf)),
  );
  return flatMap(words, (item) => expandGlob(executor, item)).map((item) => {
    if (hasWildcard(item.text)) return withFlags(withText(item, UNKNOWN), item.flags & Flag.lineage);
    return withFlags(
      item,
      isKnown(item.text)
        ? (item.flags & ~(Flag.open | Flag.literal)) | Flag.exact | flags
        : item.flags & Flag.lineage,
    );
  });
}

/** The words that a variable in the list has on some branches of the script only. */
function chosenWords(args: Arguments): Set<string> {
  const [sure, chosen] = [new Set<string>(), new Set<string>()];
  if (args.every(({ length }) => length === 1)) return chosen;
  for (const values of args) {
    const native = values.filter(({ flags }) => !(flags & Restriction.foreign));
    const lists = native.map((value) => fieldsOf(value).map(({ text }) => text));
    for (const word of lists.flat()) (lists.every((words) => words.includes(word)) ? sure : chosen).add(word);
  }
  return new Set([...chosen].filter((word) => !sure.has(word) && isKnown(word)));
}

/** More folders may stand beside PATH, but plain names show that the list is not one of folders. */
function walksPath(words: readonly Word[], items: Values): boolean {
  if (items.filter(({ text }) => COMMAND_FOLDERS.includes(text)).length > 1) return true;
  return (
    words.some(({ text }) => /\$\{?PATH\b/.test(text)) &&
    !words.some(({ text }) => /^["']?\w[^/$]*$/.test(text))
  );
}

/** Each word gets a pass of its own only if the body runs, probes or sources it. `bit` marks the words. */
function runPasses(
  executor: Executor,
  node: NodeOf<'for' | 'select'>,
  items: Values,
  chosen: ReadonlySet<string>,
  bit: number,
  entry: State,
): State {
  const { inputs, loops, budget } = executor;
  const isPath = items[0]!.flags & Flag.onPath;
  const ends = new Jump();
  let state = entry;
  const run = (values: Values): State => {
    // A word that only an option or another system gives may be none at all, like one that is not known.
    const start = restricted(state, mildestOf(values));
    const follow = (first: State): Outcome =>
      either(pass(executor, node.body, assign(first, node.name, values), ends));
    const isChosen = values.every(({ text }) => chosen.has(text));
    // Once a pass may have left the loop, the next word is only a second try.
    const way = isChosen ? IN_ONE_CASE : ends.outcome && values.length === 1 ? AFTER_FAILURE : undefined;
    const next = (way ? executor.frame.along(way, start, follow) : follow(start)).ok;
    const isSure = start === state && !isChosen && (isPath || values.every(({ text }) => isKnown(text)));
    return isSure ? next : join(next, state);
  };
  inputs.loops &= ~bit;
  for (let at = 0, since = budget.steps; at < items.length; at++) {
    const isForced = node.kind === 'select' || !budget.hasPass(since);
    since = budget.steps;
    const isNamed = loops.get(node) ?? (at === 0 && isKnown(items[0]!.text));
    if (isForced || (!isNamed && at < items.length - 1)) {
      const before = ends.outcome;
      const next = run(distinct(dropFlags(items.slice(at), Flag.exact)));
      if (!isForced && !(inputs.loops & bit)) loops.set(node, false);
      if (isForced || !(inputs.loops & bit) || !budget.hasPass(since)) return ends.add(either(next)).ok;
      ends.outcome = before;
      loops.set(node, true);
    }
    state = run([items[at]!]);
    if (inputs.loops & bit) loops.set(node, true);
  }
  return ends.add(either(state)).ok;
}

export function runFor(executor: Executor, node: NodeOf<'for' | 'select'>, entry: State): Outcome {
  const { inputs } = executor;
  const expansion = new Expansion(executor, entry);
  const args = expansion.arguments(node.words);
  const { state } = expansion;
  const bit = loopBit(inputs.loopWords.length);
  const listed = itemsOf(executor, args, entry.unreachable ? bit : bit | Flag.looped);
  const items = walksPath(node.words, listed) ? [valueOf(NONEMPTY, Flag.onPath | Flag.exact)] : listed;
  inputs.loopWords.push(items);
  if (items.length === 0) pass(executor, node.body, killed(assign(state, node.name, ANYTHING)), new Jump());
  const end = items.length === 0 ? state : runPasses(executor, node, items, chosenWords(args), bit, state);
  inputs.loopWords.pop();
  if (!(anyFlags(items) & bit)) return either(end);
  return either(
    withField(
      end,
      'variables',
      end.variables.merge(state.variables, (values) => values && dropFlags(values, bit)),
    ),
  );
}
