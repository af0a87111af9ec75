import { leave } from './builtins.js';
import { now } from '../state/traces.js';
import type { Exit, Shell } from './shell.js';
import { type Outcome, type State, assign, either, join, killed, settle } from '../state/state.js';
import type { Node } from '../syntax/tree.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  Flag,
  UNKNOWN,
  type Value,
  type Values,
  distinct,
  fieldsOf,
  isKnown,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import { Expansion } from '../expansion/words.js';

const MAX_PASSES = 32;

/** Follows the body once. Returns the state in which the next pass begins. */
function pass(shell: Shell, body: Node, state: State, breaks: Exit): State {
  const loop = { breaks, continues: { outcome: undefined } as Exit };
  const moment = now();
  leave(
    loop.continues,
    shell.within({ loops: [...shell.frame.loops, loop] }, () => shell.execute(body, state)),
  );
  return settle(loop.continues.outcome!, moment);
}

export function runWhile(
  shell: Shell,
  { condition, body }: Extract<Node, { kind: 'while' }>,
  entry: State,
): Outcome {
  const ends: Exit = { outcome: undefined };
  for (let state = entry, count = 1; ; count++) {
    const indirections = shell.uses.indirections;
    const loop = { breaks: ends, continues: { outcome: undefined } };
    const { ok, fail } = shell.within({ tested: true, loops: [...shell.frame.loops, loop] }, () =>
      shell.execute(condition, state),
    );
    leave(ends, either(fail));
    if (ok.dead > entry.dead && count > 1) break;
    const next = pass(shell, body, ok, ends);
    // Another pass tells more while known arguments are being used up, or if the body runs what it has just set.
    const consumes =
      next.args !== state.args && next.args !== ANY_ARGUMENTS && next.args.length < state.args.length;
    const feedsBack =
      count === 1 && shell.uses.indirections !== indirections && next.variables !== state.variables;
    if (next.dead > entry.dead || count === MAX_PASSES || !shell.hasBudget() || !(consumes || feedsBack)) {
      const isEndless = fail.dead > entry.dead && !consumes && ends.outcome!.ok.dead === entry.dead;
      if (!isEndless) leave(ends, either(next));
      break;
    }
    state = next;
  }
  return either(ends.outcome!.ok);
}

/** The values that the loop's variable takes, in order. */
function itemsOf(shell: Shell, args: readonly Values[], flags: number): Value[] {
  const items = args.flatMap((values) => (values.length === 1 ? values : distinct(values.flatMap(fieldsOf))));
  return items
    .flatMap((item) => shell.sources.expand(item))
    .map((item) => {
      if (/[*?[]/.test(item.text) || !isKnown(item.text)) {
        return withFlags(
          withText(item, /[*?[]/.test(item.text) ? UNKNOWN : item.text),
          item.flags & Flag.inherited,
        );
      }
      return withFlags(item, (item.flags & ~(Flag.open | Flag.literal)) | Flag.exact | flags);
    });
}

export function runFor(shell: Shell, node: Extract<Node, { kind: 'for' | 'select' }>, entry: State): Outcome {
  const { name, words, body } = node;
  const expansion = new Expansion(shell, entry);
  const listed = itemsOf(shell, expansion.arguments(words), entry.dead ? 0 : Flag.looped);
  // More folders may stand beside PATH, but plain names show that the list is not one of folders.
  const walksPath =
    words.some(({ text }) => /\$\{?PATH\b/.test(text)) &&
    !words.some(({ text }) => /^["']?\w[^/$]*$/.test(text));
  const items = walksPath ? [valueOf(UNKNOWN, Flag.onPath)] : listed;
  const ends: Exit = { outcome: undefined };
  let { state } = expansion;
  if (items.length === 0) pass(shell, body, killed(assign(state, name, ANYTHING)), ends);

  const { exactIndirections } = shell.uses;
  for (let at = 0; at < items.length; at++) {
    const before = state;
    // Each word gets a pass of its own, unless the first showed that the body neither runs nor probes it.
    const together =
      node.kind === 'select' ||
      !shell.hasBudget() ||
      (at > 0 && shell.uses.exactIndirections === exactIndirections && isKnown(items[at - 1]!.text));
    const values = together
      ? distinct(items.slice(at).map((item) => withFlags(item, item.flags & ~Flag.exact)))
      : [items[at]!];
    state = pass(shell, body, assign(state, name, values), ends);
    // A word that is not known may be none at all.
    if (!walksPath && !values.every(({ text }) => isKnown(text))) state = join(state, before);
    if (together) break;
  }
  leave(ends, either(state));
  return either(ends.outcome!.ok);
}
