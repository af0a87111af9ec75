/** Looking for a program or file without running it. */
import { normalize } from 'node:path';
import { type Fact, type Site, extend, isInCommandFolder } from '../state/traces.js';
import type { Shell } from '../execution/shell.js';
import {
  OUTPUT,
  type Outcome,
  type State,
  assign,
  either,
  join,
  lookUp,
  withTrails,
} from '../state/state.js';
import {
  ANYTHING,
  type Arguments,
  Flag,
  NONEMPTY,
  type Value,
  type Values,
  fieldsOf,
  isKnown,
  valueOf,
} from '../state/values.js';

/** A name that could be a program's: no option, number, glob or placeholder. */
export function isProgramName(text: string): boolean {
  return /^(?:[\w[][^\s*?{}=%,]*|\/[^*?[{}\n]*)$/.test(text) && isKnown(text) && !/^\d+$/.test(text);
}

/** Adds to what a substitution has printed. */
export function print(shell: Shell, state: State, values: Values): State {
  if (!shell.frame.capturing) return state;
  const before = lookUp(state, OUTPUT);
  const printed = before
    .filter(({ text }) => text !== '')
    .map(({ text }) => valueOf(isKnown(text) ? NONEMPTY : text));
  return assign(
    state,
    OUTPUT,
    printed.length === 0 ? values : printed.length === before.length ? ANYTHING : [...values, ...ANYTHING],
  );
}

/** The outcome of a test for one operand. With several possible names, a failure says nothing about any one. */
export function probe(shell: Shell, state: State, operand: Values, kind: Fact['kind'], site: Site): Outcome {
  const facts = new Map<string, Fact>();
  for (const value of operand) {
    const at = shell.uses.siteOf(value, site);
    // Which data file a function looks at is not worth following each of its calls for.
    if (kind === 'program' || !shell.frame.scope) shell.uses.relyOn(value);
    if (!isProgramName(value.text)) continue;
    const name = value.text.startsWith('/') ? normalize(value.text) : value.text;
    facts.set(name, { name, kind: isInCommandFolder(name) ? 'program' : kind, present: true, site: at });
  }
  if (facts.size === 0) return either(state);
  const found = [...facts.values()];
  const certain = facts.size === 1 && !operand.some(({ flags }) => flags & Flag.preference);
  return {
    ok: withTrails(state, extend(state.trails, [found])),
    fail: certain ? withTrails(state, extend(state.trails, [[{ ...found[0]!, present: false }]])) : state,
  };
}

/** The outcome of running a program to see whether it is there. */
export function probeByRunning(state: State, fact: Fact): Outcome {
  const after = (present: boolean): State =>
    withTrails(state, extend(state.trails, [[present ? fact : { ...fact, present }]]));
  return { ok: after(true), fail: after(false) };
}

/** `command -v`, `type`, `hash` and `which`. Each name must be found. `prints` says what they print then. */
export function probePrograms(
  shell: Shell,
  args: Arguments,
  site: Site,
  state: State,
  prints: 'path' | 'text' | 'nothing',
): Outcome {
  let outcome: Outcome | undefined;
  const operands = args.map((values) => values.flatMap((value) => fieldsOf(value).slice(0, 1)));
  for (const operand of operands.filter((values) => !values[0]?.text.startsWith('-'))) {
    const programs = operand.filter(({ text }) => !shell.functions.isCertain(text));
    const { ok, fail } = probe(shell, outcome?.ok ?? state, programs, 'program', site);
    const path = (value: Value): Value => ({
      ...value,
      flags: (value.flags & Flag.preference) | Flag.lookedUp,
    });
    const output = prints === 'path' && operand.length > 0 ? operand.map(path) : [valueOf(NONEMPTY)];
    const missing = prints === 'path' && lookUp(fail, OUTPUT).every(({ text }) => text === '');
    const failed = missing ? print(shell, fail, [valueOf('', Flag.lookedUp)]) : fail;
    outcome = {
      ok: prints === 'nothing' ? ok : print(shell, ok, output),
      fail: outcome ? join(outcome.fail, failed) : failed,
    };
  }
  return outcome ?? either(state);
}
