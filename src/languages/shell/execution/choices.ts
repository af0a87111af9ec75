/** Follows a command or a string of code that has several possible values. */
import { memoized } from '../../../model/collections.js';
import { programKey } from '../state/facts.js';
import { joinOutcomes } from '../state/join.js';
import {
  type Outcome,
  type State,
  either,
  failed,
  mapOutcome,
  restricted,
  withField,
} from '../state/state.js';
import { extend, guardOf } from '../state/traces.js';
import {
  Flag,
  Restriction,
  type Value,
  type Values,
  isKnown,
  mildestOf,
  restrictionOf,
} from '../state/values.js';
import type { Executor } from './executor.js';

const SEPARATORS = /[\s\uf8f2\uf8f3;|&()'"`]+/;

const namesIn = memoized((text: string): readonly string[] =>
  text.split(SEPARATORS).filter(Boolean).map(programKey),
);

/** Whether the value cannot be met here, as it was set when something was missing that has been found since. */
export function isRuledOut({ facts }: Value, state: State): boolean {
  return facts.some(({ key, present }) => !present && guardOf(state.traces, key));
}

/**
 * Whether a path is only what is left of a value that is partly unknown: `$(mktemp -d || echo /tmp/x)/setup`, or
 * `/lib/modules/$k/build` with an empty `$k`. A default that only an option or the environment changes is the usual value.
 */
function isGuessedPath({ text }: Value, values: Values): boolean {
  if (text[0] !== '/' || !isKnown(text)) return false;
  return values.some((other) => {
    const [, before, after] =
      /^([^\uf8f0\uf8f1]*)[\uf8f0\uf8f1]+([^\uf8f0\uf8f1]*\/[^\uf8f0\uf8f1]+)$/.exec(other.text) ?? [];
    if (after === undefined || !text.startsWith(before!) || !text.endsWith(after)) return false;
    const isEmptied = before !== '' && text === before + after;
    return isEmptied || !(other.flags & (Flag.inherited | Restriction.all));
  });
}

/**
 * A program that only some of the values name is optional. The exception is the one value that is left when
 * every probe has failed: that is the fallback, which `verdicts/` makes the last of the alternatives.
 */
function optionalNames(values: Values): Map<Value, string[]> {
  const counted = values
    .filter(({ flags }) => !(flags & Restriction.foreign))
    .map((value) => ({ value, names: namesIn(value.text) }))
    .filter(({ names }) => isKnown(names[0] ?? ''));
  const unprobed = counted.filter(
    ({ value, names }) => !value.facts.some(({ key, present }) => present && key === names[0]),
  );
  const isFallback = unprobed.every(
    ({ value, names }) => names[0] === unprobed[0]!.names[0] && value.facts.some(({ present }) => !present),
  );
  const common = counted[0]?.names.filter((name) => counted.every(({ names }) => names.includes(name)));
  return new Map(
    isFallback
      ? []
      : unprobed.map(({ value, names }) => [value, names.filter((name) => !common!.includes(name))]),
  );
}

export function forEachChoice(
  { frame, surroundings }: Executor,
  values: Values,
  state: State,
  follow: (value: Value, state: State) => Outcome,
): Outcome {
  const first = values[0];
  if (
    values.length === 1 &&
    first!.facts.length === 0 &&
    !(first!.flags & (Flag.preference | Restriction.foreign))
  ) {
    return follow(first!, state);
  }
  const isOwn = (path: string): boolean => surroundings.glob(path).length > 0;
  const possible = values.filter(
    (value) => !isRuledOut(value, state) && (!isGuessedPath(value, values) || isOwn(value.text)),
  );
  const optional = possible.length > 1 ? optionalNames(possible) : undefined;
  const outer = frame.choice;
  const mildest = mildestOf(possible);
  let outcome: Outcome | undefined;
  for (const value of possible) {
    const isPreference = (value.flags & Flag.preference) !== 0;
    const names = isPreference ? namesIn(value.text) : optional?.get(value);
    const restriction = restrictionOf(value.flags);
    const recalled =
      value.facts.length > 0 ? withField(state, 'traces', extend(state.traces, [value.facts])) : state;
    const entry =
      restriction > mildest || restriction === Restriction.foreign
        ? restricted(recalled, restriction)
        : recalled;
    if (names) frame.choice = { names, isPreference, outer };
    let result = follow(value, entry);
    frame.choice = outer;
    // The probes behind a value ran earlier, so they are added again only if it decides the status: `if $have_x`.
    if (entry !== state && result.ok.unreachable === result.fail.unreachable) {
      result = mapOutcome(result, (after) => withField(after, 'traces', state.traces));
    }
    outcome = outcome ? joinOutcomes(outcome, result) : result;
  }
  // Only another system has a value for it, so here it is empty.
  if (outcome && mildest === Restriction.foreign) return joinOutcomes(outcome, failed(state));
  return outcome ?? either(state);
}
