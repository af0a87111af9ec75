/** Command search: decides whether a command is an alias, a function, a builtin, a program, or not known. */
import { flatMap, memoized } from '../../../model/collections.js';
import type { Way } from '../../../model/facts.js';
import { COMMAND_FOLDERS, tidyPath } from '../../../model/paths.js';
import { hasLostFolder, isProgramName, siteOf } from '../conditions/probes.js';
import { PREFIX } from '../knowledge/variables.js';
import { WRAPPERS } from '../knowledge/wrappers.js';
import { type Site, programKey, withStep } from '../state/facts.js';
import { joinOutcomes } from '../state/join.js';
import { type Outcome, type State, either, isReached, lookUp, opaque } from '../state/state.js';
import {
  ANYTHING,
  EMPTY,
  Flag,
  UNKNOWN,
  type Value,
  type Values,
  fieldsOf,
  firstFields,
  isKnown,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import { aliasText, expandAlias } from './aliases.js';
import { BUILTINS } from './builtins.js';
import { callFunction, functionsNamed } from './calls.js';
import { forEachChoice } from './choices.js';
import type { Executor } from './executor.js';
import { absolutePath } from './folders.js';
import type { Call } from './frame.js';
import { isUndefined } from './functions.js';
import { runOwnScript } from './own-scripts.js';
import { runProgram } from './programs.js';
import { SHOWN_LENGTH } from './strings.js';

const MAX_CHAIN = 100;
const SUBCOMMAND = /^((?:\/[\w.+-]+){2,}\/[\w.+-]*)[\uf8f0\uf8f1]+[\w.+-]*$/;
const FUNCTION_PATTERN = /^([\w:.-]*)[\uf8f0\uf8f1]+([\w:.-]*)$/;
/** An option, nothing, or an assignment to a variable whose name is computed. */
const NO_COMMAND = /^-|^$|^[\w\uf8f0\uf8f1]+=/;

const shown = memoized((text: string) =>
  text
    .slice(0, SHOWN_LENGTH)
    .replace(/[\uf8f0\uf8f1]/g, '$${...}')
    .replace(/[\uf8f2\uf8f3]/g, ' '),
);

/** The word that a value came from, to show what could not be known. */
function spellingOf(value: Value, { node, args }: Call): string {
  const words = node.words.filter((word) => word.literal === undefined);
  const word = words[0] === node.words[0] || args.length >= words.length ? words[0] : words.at(-args.length);
  return shown(isKnown(value.text) || !word ? value.text : word.text);
}

/** The way into one of the files or functions among which a computed name chooses. */
function wayInto(name: string, among: readonly string[], { file, line }: Site): Way {
  return {
    circumstances: ['one-subcommand'],
    branches: [{ group: `${file}:${line}*`, name, of: among.length }],
  };
}

/** `/usr/lib/demo/$1` may be any of the files there. */
function noteSubcommands(
  { surroundings, records, frame }: Executor,
  { text }: Value,
  { site }: Call,
  state: State,
): void {
  const start = SUBCOMMAND.exec(text)?.[1];
  if (start === undefined || COMMAND_FOLDERS.includes(start.slice(0, -1))) return;
  const paths = surroundings.glob(text.replace(/[\uf8f0\uf8f1]+/, '*'));
  for (const path of paths) {
    frame.along(wayInto(path, paths, site), state, (entry) => {
      records.skip('self', path, site, false, frame.pointOf(entry));
      return either(entry);
    });
  }
}

/** `do_$1` may be any of the functions that are named so. What they set is not known to hold afterwards. */
function callByName(executor: Executor, value: Value, call: Call, state: State): void {
  const [, start = '', end = ''] = FUNCTION_PATTERN.exec(value.text) ?? [];
  if (start + end === '') {
    executor.records.callsUnknown ||= !value.text.includes('/') && !(value.flags & Flag.inherited);
    return;
  }
  const names = executor.functions.names().filter((name) => name.startsWith(start) && name.endsWith(end));
  for (const name of names) {
    executor.frame.along(wayInto(name, names, call.site), state, (entry) => {
      const named = valueOf(name, Flag.literal);
      const targets = functionsNamed(executor, name, entry);
      const inner = { ...call, args: [[named], ...call.args.slice(1)] };
      return targets ? callFunction(executor, named, targets, inner, entry, either) : either(entry);
    });
  }
}

function runBuiltinOrProgram(executor: Executor, value: Value, call: Call, state: State): Outcome {
  const { text } = value;
  const builtin = call.reach === 'programs' ? undefined : BUILTINS.get(text);
  if (builtin) return builtin(executor, call, state);
  const own = executor.surroundings.runsOwnScripts ? runOwnScript(executor, value, call, state) : undefined;
  if (own) return own;
  const isPath = text[0] === '/' && !hasLostFolder(value);
  if ((isPath || !text.includes('/')) && isProgramName(text)) return runProgram(executor, value, call, state);
  // After `cd`, `./prog` may be a program of the package.
  const whole = /^[\w.][\w.+-]*\/[\w./+-]+$/.test(text) ? tidyPath(absolutePath(executor, text, state)) : '';
  if (whole[0] === '/' && executor.surroundings.glob(whole).length > 0) {
    return runProgram(executor, withText(value, whole), call, state);
  }
  if (!NO_COMMAND.test(text) && (!state.unreachable || isKnown(text))) {
    executor.records.skip('dynamic', spellingOf(value, call), siteOf(value, call.site));
    if (isReached(state)) noteSubcommands(executor, value, call, state);
    if (isReached(state) && call.reach === 'functions') callByName(executor, value, call, state);
  }
  return opaque(state);
}

function runUnaliased(executor: Executor, value: Value, call: Call, state: State): Outcome {
  const targets = functionsNamed(executor, value.text, state);
  if (targets === undefined) return runBuiltinOrProgram(executor, value, call, state);
  return callFunction(executor, value, targets, call, state, (entry) =>
    runBuiltinOrProgram(executor, value, call, entry),
  );
}

function runNamed(executor: Executor, value: Value, call: Call, state: State): Outcome {
  if (!(value.flags & Flag.literal && isKnown(value.text)) && NO_COMMAND.test(value.text)) {
    return opaque(state);
  }
  executor.relyOn(value);
  // This line is unreachable with the current arguments or loop word, so they name no command in it.
  if (state.unreachable && (value.origin || value.flags & Flag.looped)) return either(state);
  if (call.reach !== 'functions' || !executor.functions.mayKnow(value.text)) {
    return runBuiltinOrProgram(executor, value, call, state);
  }
  const text = aliasText(executor, value.text, state);
  if (text === undefined) return runUnaliased(executor, value, call, state);
  const outcome = expandAlias(
    executor,
    value.text,
    text.filter((one) => !isUndefined(one)),
    call,
    state,
  );
  return text.some(isUndefined) ? joinOutcomes(outcome, runUnaliased(executor, value, call, state)) : outcome;
}

const variableIn = memoized((word: string) => /\$\{?([A-Za-z_]\w*)/.exec(word)?.[1]);

/** After a wrapper, earlier words may have variables too, as in `env A="$A" "$prog"`. */
function variableOfCommand({ node: { words }, args }: Call, state: State): string | undefined {
  if (words[0]!.literal === undefined && args.length >= words.length) return variableIn(words[0]!.text);
  const computed = words.filter((word) => word.literal === undefined);
  if (computed.length < 2) return variableIn(computed[0]?.text ?? '');
  const names = computed
    .filter(({ text }) => !/^\w+=/.test(text))
    .flatMap(({ text }) => variableIn(text) ?? []);
  const holdsIt = (name: string): boolean =>
    lookUp(state, name).some(({ text }) => isKnown(text) && args[0]!.some((one) => one.text === text));
  return names.find(holdsIt) ?? variableIn(words.at(-args.length)?.text ?? '') ?? names[0];
}

const isPrefixProgram = (name: string): boolean => WRAPPERS.has(name) && !WRAPPERS.get(name)!.isTool;

/**
 * The values of a command word that are worth following. An empty one lets the next word be the command, which
 * is believed only of a prefix such as `$SUDO` or `$DRY_RUN`: otherwise any argument would pass for a command.
 */
function choicesOf(executor: Executor, values: Values, next: Values | undefined): Values {
  const named = firstFields(values.filter(({ text }) => isKnown(text))).map(({ text }) => programKey(text));
  const couldRun =
    next?.length === 1 && next[0]!.flags & Flag.literal && /^[a-z/][\w./+-]*$/.test(next[0]!.text);
  const isDryRun = (name: string): boolean =>
    !!couldRun && (BUILTINS.has(name) || executor.functions.mayKnow(name));
  const isPrefix = named.length > 0 && named.every((name) => isPrefixProgram(name) || isDryRun(name));
  const chosen = flatMap(values, (value) => {
    const { text, flags } = value;
    // A variable that stayed empty after a search is a failed lookup too, unless the line works without it.
    const failures = value.facts.filter(({ present, key }) => !present && named.includes(key)).length;
    const isSearched = failures > (next === undefined || couldRun ? 1 : 0);
    if (isSearched && !isPrefix && (text === '' || flags & Flag.inherited)) {
      return withFlags(withText(value, ''), Flag.lookedUp);
    }
    if (text === '') return isPrefix || flags & Flag.lookedUp ? value : [];
    if (isKnown(text) || !(flags & Flag.inherited)) return value;
    // `${CC:-gcc}` is followed as its default; any variable could be overridden.
    return isPrefix && text === UNKNOWN ? withText(value, '') : named.length > 0 ? [] : value;
  });
  return chosen.length > 0 ? chosen : ANYTHING;
}

function runComputed(executor: Executor, call: Call, state: State): Outcome {
  const { budget } = executor;
  const { args, reach, node } = call;
  const head = args[0]!;
  const isPlain = head.length === 1 && head[0]!.text !== '' && head[0]!.facts.length === 0;
  const variable = variableOfCommand(call, state);
  const isPrefix =
    variable !== undefined &&
    reach !== 'programs' &&
    head.every(({ text }) => !isKnown(text)) &&
    PREFIX.test(variable);
  const choices = isPrefix ? EMPTY : isPlain ? head : choicesOf(executor, head, args[1]);
  const site =
    variable && !call.site.chain.includes(`$${variable}`) ? withStep(call.site, `$${variable}`) : call.site;
  // Each choice multiplies the work for the words that follow.
  const followed =
    budget.hasSteps() || reach === 'functions' ? choices : choices.slice(0, 1).concat(ANYTHING);
  // A variable that may name several functions chooses among them, as a subcommand does.
  const functions =
    followed.length < 2
      ? []
      : followed.filter(({ text, facts }) => facts.length === 0 && executor.functions.mayKnow(text));
  const names = functions.length < 2 ? [] : [...new Set(functions.map(({ text }) => text))];
  const rest = args.slice(1);
  return forEachChoice(executor, followed, state, (value, entry) => {
    budget.steps++;
    const fields = fieldsOf(value).map((field): Values => [field]);
    if (fields.length > 0) {
      const run = (start: State): Outcome =>
        runNamed(executor, fields[0]![0]!, { args: [...fields, ...rest], site, reach, node }, start);
      const isChosen = names.length > 1 && functions.includes(value);
      return isChosen ? executor.frame.along(wayInto(value.text, names, site), entry, run) : run(entry);
    }
    if (
      !(value.flags & Flag.lookedUp) ||
      (args.length > 1 && choices.some(({ text }) => isPrefixProgram(programKey(text))))
    ) {
      return budget.hasSteps()
        ? dispatch(executor, { args: rest, site: call.site, reach, node }, entry)
        : either(entry);
    }
    // The result of a failed lookup is run without a check, which can only fail.
    if (isReached(entry)) executor.records.errorExits.push(executor.frame.pointOf(entry));
    return either(entry);
  });
}

export function dispatch(executor: Executor, call: Call, state: State): Outcome {
  const head = call.args[0];
  if (head === undefined) return either(state);
  if (call.site.chain.length > MAX_CHAIN) return runNamed(executor, ANYTHING[0]!, call, state);
  if (head.length === 1 && head[0]!.flags & Flag.literal) return runNamed(executor, head[0]!, call, state);
  executor.budget.depth++;
  const outcome = executor.budget.hasDepth()
    ? runComputed(executor, call, state)
    : runNamed(executor, ANYTHING[0]!, call, state);
  executor.budget.depth--;
  return outcome;
}
