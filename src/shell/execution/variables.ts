/** Assignments, and the builtins that set variables and arguments. */
import type { Call, Shell } from './shell.js';
import {
  ERREXIT,
  OUTPUT,
  type Outcome,
  type State,
  assign,
  either,
  lookUp,
  mapOutcome,
  succeeded,
  withArguments,
} from '../state/state.js';
import type { Assignment, Word } from '../syntax/tree.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  BREAK,
  EMPTY,
  Flag,
  NONEMPTY,
  type Values,
  concatenate,
  constantOf,
  distinct,
  joinArguments,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import { Expansion, shifted } from '../expansion/words.js';

const NAME = /^[A-Za-z_]\w*$/;
const ON: Values = [valueOf('on')];

function mentions({ parts }: Word, name: string): boolean {
  return parts.some((part) => {
    if (typeof part === 'string' || part.kind === 'substitution') return false;
    return part.kind === 'parameter' ? part.name === name : part.text?.split(/\W+/).includes(name);
  });
}

/** A constant in a variable is no longer beyond doubt: a file that is sourced later may change it. */
function stored(values: Values): Values {
  const transient = Flag.literal | Flag.open;
  return values.map((value) =>
    value.flags & transient ? withFlags(value, value.flags & ~transient) : value,
  );
}

function valuesOf(expansion: Expansion, { name, words, array, append }: Assignment): Values {
  const { state } = expansion;
  let values = array ? joinArguments(expansion.arguments(words), BREAK) : expansion.scalar(words[0]!);
  if (array) {
    values = values.map((value) =>
      withFlags(
        withText(value, value.text.replace(/(^|\uf8f2)\[[^\]]*\]=/g, '$1')),
        value.flags & ~Flag.exact,
      ),
    );
  }
  // A list or count of what is missing matters only for being non-empty, and would double with each probe.
  const justMissed = state.trails.every(({ fact }) => fact?.present === false && fact.kind === 'program');
  const grows = append || words.some((word) => mentions(word, name));
  if (
    justMissed &&
    grows &&
    lookUp(state, name).every(({ text, flags }) => /^(?:|0|\uf8f1)$/.test(text) || flags & Flag.inherited)
  ) {
    const isDefault = words.some(({ parts }) =>
      parts.some(
        (part) => typeof part === 'object' && part.kind === 'parameter' && /[-=]$/.test(part.operator ?? ''),
      ),
    );
    if (!isDefault) return [valueOf(NONEMPTY)];
  }
  if (!append) return stored(values);
  const before = state.variables.get(name) ?? EMPTY;
  const gap = (text: string): string => (array && text !== '' ? text + BREAK : text);
  return stored(concatenate(distinct(before.map((value) => withText(value, gap(value.text)))), values));
}

/** The outcome is that of the substitution, when the value is just one: `tool=$(command -v gawk) || die`. */
export function runAssignment(shell: Shell, assignment: Assignment, state: State): Outcome {
  const { name, words, array, append } = assignment;
  const part = words[0]?.parts[0];
  if (
    !array &&
    !append &&
    words[0]!.parts.length === 1 &&
    typeof part === 'object' &&
    part.kind === 'substitution'
  ) {
    const { outcome } = shell.capture(part.body, state);
    const output = state.variables.get(OUTPUT);
    return mapOutcome(outcome, (after) =>
      assign(assign(after, name, stored(lookUp(after, OUTPUT))), OUTPUT, output),
    );
  }
  const expansion = new Expansion(shell, state);
  const values = valuesOf(expansion, assignment);
  const after = assign(expansion.state, name, values);
  return words.some((word) => word.active) ? either(after) : succeeded(after);
}

/** Remembers a variable's value, to be put back when the function returns. */
function makeLocal(shell: Shell, name: string, state: State): void {
  const locals = shell.frame.call?.locals;
  if (locals && !locals.has(name)) locals.set(name, state.variables.get(name));
}

/** `local`, `declare`, `typeset`, `export` and `readonly`. */
export function declare(
  shell: Shell,
  { args, node }: Call,
  entry: State,
  settle: (action: () => Outcome) => State,
): Outcome {
  const [builtin, ...texts] = args.map((values) => values[0]!.text);
  const options = texts.filter((text) => text.startsWith('-')).join('');
  const names = texts.filter((text) => NAME.test(text));
  if (/[fF]/.test(options)) {
    if (builtin === 'export' || options.includes('x')) shell.functions.export(names);
    return either(entry);
  }
  const isLocal = builtin !== 'export' && builtin !== 'readonly' && !/[gp]/.test(options);
  let state = entry;
  const note = (name: string): void => {
    if (isLocal) makeLocal(shell, name, state);
    if (builtin === 'export' || options.includes('x')) shell.exported.add(name);
  };
  for (const name of names) {
    note(name);
    if (isLocal && shell.frame.call?.locals) state = assign(state, name, EMPTY);
  }
  for (const values of args.slice(1)) {
    const name = /^([A-Za-z_]\w*)=/.exec(values[0]!.text)?.[1];
    if (name === undefined) continue;
    note(name);
    state = assign(
      state,
      name,
      stored(values.map((value) => withText(value, value.text.slice(name.length + 1)))),
    );
  }
  for (const assignment of node.declarations) {
    note(assignment.name);
    state = settle(() => runAssignment(shell, assignment, state));
    if (isLocal && options.includes('n')) state = assign(state, assignment.name, ANYTHING);
  }
  return succeeded(state);
}

/** `read`, `getopts` and their like: every name among the arguments may now hold anything. */
export function overwrite({ args }: Call, state: State, values = ANYTHING): Outcome {
  const names = args.slice(1).flatMap((argument) => /^[A-Za-z_]\w*(?=$|[-+=])/.exec(argument[0]!.text) ?? []);
  return either(names.reduce((current, name) => assign(current, name, values), state));
}

export function shift({ args }: Call, state: State): Outcome {
  const count = args[1] ? constantOf(args[1]) : '1';
  if (state.args === ANY_ARGUMENTS) return either(state);
  return either(
    withArguments(state, count && /^\d+$/.test(count) ? shifted(state.args, Number(count)) : ANY_ARGUMENTS),
  );
}

export function setErrexit(state: State, on: boolean): State {
  return assign(state, ERREXIT, on ? ON : undefined);
}

export function hasErrexit(state: State): boolean {
  return constantOf(state.variables.get(ERREXIT)) === 'on';
}

export function set({ args }: Call, entry: State): Outcome {
  let state = entry;
  for (let at = 1; at < args.length; at++) {
    const { text } = args[at]![0]!;
    if (!/^[-+]\w/.test(text)) {
      return succeeded(withArguments(state, args.slice(/^--?$/.test(text) ? at + 1 : at)));
    }
    const long = text.endsWith('o') ? args[++at]?.[0]?.text : undefined;
    if (text.includes('e') || long === 'errexit') state = setErrexit(state, text.startsWith('-'));
  }
  return succeeded(state);
}
