/** Assignments, and the builtins that set variables and arguments. */
import { shifted } from '../expansion/parameters.js';
import { Expansion } from '../expansion/words.js';
import { SEARCH_PATH } from '../knowledge/variables.js';
import { settle } from '../state/join.js';
import {
  type Outcome,
  type State,
  assign,
  either,
  lookUp,
  mapOutcome,
  succeeded,
  withField,
} from '../state/state.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  BREAK,
  EMPTY,
  Flag,
  Restriction,
  INHERITED,
  NONEMPTY,
  type Value,
  type Values,
  anyFlags,
  concatenate,
  constantOf,
  distinct,
  dropFlags,
  joinArguments,
  valueOf,
  wholeOf,
  withText,
} from '../state/values.js';
import type { Assignment, Part } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { noteSearchPath, noteSearchPathArguments } from './search-paths.js';
import { capture } from './subshells.js';

const NAME = /^[A-Za-z_]\w*$/;
const ASSIGNED = /^[A-Za-z_]\w*(?==)/;
const OVERWRITTEN = /^[A-Za-z_]\w*(?=$|[-+=])/;
/** A constant in a variable is no longer beyond doubt: a file that is sourced later may change it. */
const TRANSIENT = Flag.literal | Flag.open;

/** A list or count of what is missing matters only for being non-empty, and would double with each probe. */
function notesMissing({ name, words, append }: Assignment, state: State): boolean {
  const parts = words
    .flatMap((word) => word.parts)
    .filter((part): part is Exclude<Part, string> => typeof part !== 'string');
  const mentions = parts.some((part) =>
    part.kind === 'parameter'
      ? part.name === name
      : part.kind === 'opaque' && part.text.split(/\W+/).includes(name),
  );
  if (
    !(append || mentions) ||
    parts.some((part) => part.kind === 'parameter' && /[-=]$/.test(part.operator ?? ''))
  ) {
    return false;
  }
  return lookUp(state, name).every(
    ({ text, flags }) => text === '' || text === '0' || text === NONEMPTY || flags & Flag.inherited,
  );
}

function valuesOf(executor: Executor, expansion: Expansion, assignment: Assignment): Values {
  const { name, words, array, append } = assignment;
  const { state } = expansion;
  let values = array ? joinArguments(expansion.arguments(words), BREAK) : expansion.scalar(words[0]!);
  if (array) {
    values = dropFlags(values, Flag.exact).map((value) =>
      withText(value, value.text.replace(/(^|\uf8f2)\[[^\]]*\]=/g, '$1')),
    );
  }
  if (executor.frame.isAfterFailedProbe(state) && notesMissing(assignment, state)) {
    return [valueOf(NONEMPTY, Flag.none)];
  }
  if (!append) return values;
  const before = executor.read(state, name);
  if (before === INHERITED) return concatenate(EMPTY, values);
  return concatenate(
    array
      ? distinct(before.map((value) => (value.text === '' ? value : withText(value, value.text + BREAK))))
      : before,
    values,
  );
}

export function runAssignment(executor: Executor, assignment: Assignment, state: State): Outcome {
  const { name, words } = assignment;
  const outcome = assigned(executor, assignment, state);
  if (SEARCH_PATH.test(name) && !state.unreachable) {
    noteSearchPath(executor, name, lookUp(outcome.ok, name), words[0]?.text ?? '');
  }
  return outcome;
}

/** The outcome is that of the substitution, when the value is just one: `tool=$(command -v gawk) || die`. */
function assigned(executor: Executor, assignment: Assignment, state: State): Outcome {
  const { name, words } = assignment;
  const literal = assignment.array || assignment.append ? undefined : words[0]!.literal;
  if (literal !== undefined) return succeeded(assign(state, name, [valueOf(literal, Flag.none)]));
  const part =
    assignment.array || assignment.append || words[0]!.parts.length !== 1 ? undefined : words[0]!.parts[0];
  if (typeof part === 'object' && part.kind === 'substitution') {
    return mapOutcome(capture(executor, part.body, state), (end) => {
      const after = assign(end, name, dropFlags(end.output!, TRANSIENT));
      after.output = state.output;
      return after;
    });
  }
  const expansion = new Expansion(executor, state);
  const values = dropFlags(valuesOf(executor, expansion, assignment), TRANSIENT);
  // A copy of a narrowed variable keeps only the narrowed values, also after the branches meet.
  const after = assign(expansion.state, name, wholeOf(values) === values ? values : values.slice());
  return (words.length === 1 ? words[0]!.active : words.some((word) => word.active))
    ? either(after)
    : succeeded(after);
}

/** `local`, `declare`, `typeset`, `export` and `readonly`. */
export function declare(executor: Executor, { args, node }: Call, entry: State): Outcome {
  const builtin = args[0]![0]!.text;
  let options = '';
  for (let i = 1; i < args.length; i++) if (args[i]![0]!.text[0] === '-') options += args[i]![0]!.text;
  const exports = builtin === 'export' || options.includes('x');
  if (options.includes('f') || options.includes('F')) {
    if (exports) for (const values of args.slice(1)) executor.functions.exported.add(`${values[0]!.text}()`);
    return either(entry);
  }
  const isLocal =
    builtin !== 'export' && builtin !== 'readonly' && !options.includes('g') && !options.includes('p');
  const locals = isLocal ? executor.frame.locals : undefined;
  if (exports) noteSearchPathArguments(executor, args);
  let state = entry;
  const declare = (name: string, set: () => State): void => {
    const isNew = locals !== undefined && !locals.has(name);
    if (isNew) locals.set(name, state.variables.get(name));
    if (exports) executor.exported.add(name);
    // `local a=$a` still reads the caller's.
    state = set();
    if (isNew) executor.frame.localSince.set(name, executor.inputs.names.length);
  };
  for (let i = 1; i < args.length; i++) {
    const { text } = args[i]![0]!;
    const name = NAME.test(text) ? text : ASSIGNED.exec(text)?.[0];
    if (name === undefined) continue;
    const valueIn = (value: Value): Value => withText(value, value.text.slice(name.length + 1));
    const values = name !== text ? dropFlags(args[i]!, TRANSIENT).map(valueIn) : locals && EMPTY;
    declare(name, () => (values ? assign(state, name, values) : state));
  }
  for (let i = 0; i < node.declarations.length; i++) {
    const assignment = node.declarations[i]!;
    const since = executor.history.now;
    declare(assignment.name, () => settle(runAssignment(executor, assignment, state), since));
    if (isLocal && options.includes('n')) state = assign(state, assignment.name, ANYTHING);
  }
  return succeeded(state);
}

/** `read`, `getopts` and their like: every name among the arguments may now hold anything. */
export function overwrite({ args }: Pick<Call, 'args'>, entry: State, values = ANYTHING): Outcome {
  let state = entry;
  for (let i = 1; i < args.length; i++) {
    const name = OVERWRITTEN.exec(args[i]![0]!.text)?.[0];
    if (name !== undefined) state = assign(state, name, values);
  }
  return either(state);
}

/** What `read` reads is followed only if it names the system, as in `read kernel rest <<<"$(uname -a)"`. */
export function read(executor: Executor, call: Call, entry: State): Outcome {
  const { input } = call.node;
  const outcome = overwrite(call, entry);
  const values = input && executor.knowsSystem ? new Expansion(executor, entry).scalar(input.word) : ANYTHING;
  const names = call.args.slice(1).map((argument) => argument[0]!.text);
  const first = names.find((name) => NAME.test(name));
  if (!input && !call.node.source) {
    executor.records.answers.add(names.findLast((name) => NAME.test(name)) ?? 'REPLY');
  }
  if (!(anyFlags(values) & Restriction.foreign) || first === undefined) return outcome;
  const isArray = names.some((name) => /^-\w*a/.test(name));
  const pick = (text: string): string =>
    isArray ? text.replace(/\s+/g, BREAK) : first === names.at(-1) ? text : text.split(/\s/)[0]!;
  return either(
    assign(
      outcome.ok,
      first,
      values.map((value) => withText(value, pick(value.text))),
    ),
  );
}

/** Without an option, a name means the function only if there is no such variable. */
export function unset({ functions }: Executor, call: Call, entry: State): Outcome {
  const option = call.args[1]?.[0]?.text;
  let state = entry;
  for (let i = 1; i < call.args.length && option !== '-v'; i++) {
    const name = constantOf(call.args[i]) ?? '';
    const key = functions.keyOf(name);
    if (key !== undefined && (option === '-f' || !state.variables.get(name))) {
      state = assign(state, key, undefined);
    }
  }
  return option === '-f' ? either(state) : overwrite(call, state, EMPTY);
}

export function shift({ args }: Call, state: State): Outcome {
  if (state.args === ANY_ARGUMENTS) return either(state);
  const count = args[1] ? Number(constantOf(args[1])) : 1;
  return either(
    withField(
      state,
      'args',
      shifted(count >= 0 ? state.args : state.args.concat(ANY_ARGUMENTS), count >= 0 ? count : Infinity),
    ),
  );
}

export function set({ args }: Call, entry: State): Outcome {
  let state = entry;
  for (let at = 1; at < args.length; at++) {
    const { text } = args[at]![0]!;
    if (!/^[-+]\w/.test(text)) {
      return succeeded(withField(state, 'args', args.slice(/^--?$/.test(text) ? at + 1 : at)));
    }
    const long = text.endsWith('o') ? args[++at]?.[0]?.text : undefined;
    if (text.includes('e') || long === 'errexit') state = withField(state, 'errexit', text[0] === '-');
  }
  return succeeded(state);
}
