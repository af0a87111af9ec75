/** Follows a command or a string of code that has several possible values. */
import { type Fact, extend, guardOf, programKey } from '../state/traces.js';
import type { Shell } from './shell.js';
import { type Outcome, type State, either, joinOutcomes, mapOutcome, withTrails } from '../state/state.js';
import { Flag, type Value, type Values, isKnown } from '../state/values.js';

function namesIn({ text }: Value): string[] {
  return text
    .split(/[\s\uf8f2\uf8f3;|&()'"`]+/)
    .filter(Boolean)
    .map(programKey);
}

/** Whether the value cannot be met here, as it was set when something was missing that has been found since. */
function isRuledOut(facts: readonly Fact[], state: State): boolean {
  return facts.some(({ name, present }) => !present && guardOf(state.trails, name));
}

/**
 * A program that only some of the values name is optional. The exception is the one value that is left when
 * every probe has failed: that is the fallback, and verdicts.ts makes it the last of the alternatives.
 */
function optionalNames(values: Values): Map<Value, Set<string>> {
  const counted = values
    .filter((value) => isKnown(namesIn(value)[0] ?? ''))
    .map((value) => ({ value, names: namesIn(value) }));
  const unprobed = counted.filter(
    ({ value, names }) => !value.facts.some(({ name, present }) => present && programKey(name) === names[0]),
  );
  const isFallback = unprobed.every(
    ({ value, names }) => names[0] === unprobed[0]!.names[0] && value.facts.some(({ present }) => !present),
  );
  return new Map(
    (isFallback ? [] : unprobed).map(({ value, names }) => [
      value,
      new Set(names.filter((name) => !counted.every((other) => other.names.includes(name)))),
    ]),
  );
}

export function forEachChoice(
  shell: Shell,
  values: Values,
  line: number,
  state: State,
  follow: (value: Value, state: State) => Outcome,
): Outcome {
  const { uses, frame } = shell;
  const possible = values.filter(({ facts }) => !isRuledOut(facts, state));
  const optional = possible.length > 1 ? optionalNames(possible) : undefined;
  let outcome: Outcome | undefined;
  for (const value of possible) {
    const before = uses.list.length;
    const entry = value.facts.length > 0 ? withTrails(state, extend(state.trails, [value.facts])) : state;
    const result = follow(value, entry);
    for (const use of uses.list.slice(before)) {
      // The commands of a function count in full, however the function was chosen.
      if (use.scope !== frame.scope && use.site.line !== line) continue;
      const name = programKey(use.name);
      if (value.flags & Flag.preference && namesIn(value).includes(name)) {
        use.optional = 'it is only the default for a choice of the user';
      } else if (optional?.get(value)?.has(name)) {
        use.optional ??= 'it is one of several values of a variable';
      }
    }
    // What the value's facts say was true all along, and is no news, unless it decides the status: `if $have_x`.
    const restored =
      entry === state || result.ok.dead !== result.fail.dead
        ? result
        : mapOutcome(result, (after) => withTrails(after, state.trails));
    outcome = outcome ? joinOutcomes(outcome, restored) : restored;
  }
  return outcome ?? either(state);
}
