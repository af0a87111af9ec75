/** Decides what a simple command is: an alias, a function, a builtin, a program, or not known. */
import { BUILTINS, INERT_BUILTINS, test } from './builtins.js';
import { forEachChoice } from './choices.js';
import { now, programKey } from '../state/traces.js';
import { isProgramName, print } from '../conditions/probes.js';
import { needsArguments, runProgram } from './programs.js';
import type { Call, Shell } from './shell.js';
import {
  type Outcome,
  type State,
  assign,
  either,
  killed,
  mapOutcome,
  negated,
  settle,
  succeeded,
  tellsOfProbe,
} from '../state/state.js';
import type { Simple } from '../syntax/tree.js';
import {
  ANYTHING,
  Flag,
  UNKNOWN,
  type Value,
  type Values,
  fieldsOf,
  isKnown,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import { hasErrexit, runAssignment } from './variables.js';
import { Expansion } from '../expansion/words.js';
import { WRAPPERS } from '../knowledge/wrappers.js';

const MAX_CHAIN = 200;
/** An option, nothing, or an assignment to a variable whose name is computed. */
const NO_COMMAND = /^-|^$|^[\w\uf8f0\uf8f1]+=/;
const SHOWN_LENGTH = 80;

function isInert(name: string, shell: Shell): boolean {
  return INERT_BUILTINS.has(name) || (!shell.frame.capturing && name === 'echo');
}

/** The word that a value came from, to show what could not be known. */
function spellingOf(value: Value, { node, args }: Call): string {
  const words = node.words.filter((word) => word.literal === undefined);
  const word = words[0] === node.words[0] || args.length >= words.length ? words[0] : words.at(-args.length);
  const text = isKnown(value.text) || !word ? value.text : word.text;
  return text
    .replace(/[\uf8f0\uf8f1]/g, '$${...}')
    .replace(/[\uf8f2\uf8f3]/g, ' ')
    .slice(0, SHOWN_LENGTH);
}

function runNamed(shell: Shell, value: Value, call: Call, state: State): Outcome {
  const { text } = value;
  const { uses } = shell;
  uses.relyOn(value);
  // The arguments of this call, or the word of this pass, do not lead here, so here they name nothing.
  if (state.dead && (value.origin || value.flags & Flag.looped)) return either(state);
  if (call.reach === 'functions') {
    const outcome = shell.aliases.call(text, call, state) ?? shell.calls.call(value, call, state);
    if (outcome) return outcome;
  }
  const builtin = call.reach === 'programs' ? undefined : BUILTINS.get(text);
  if (builtin) return builtin(shell, call, state);
  // `$dir/tool` gives `/tool` only if $dir is set in a way that was not followed.
  const isPath =
    text.startsWith('/') && (text.includes('/', 1) || (value.flags & (Flag.literal | Flag.exact)) !== 0);
  if (isProgramName(text) && (isPath || !text.includes('/'))) return runProgram(shell, value, call, state);
  if (!NO_COMMAND.test(text) && (!state.dead || isKnown(text))) {
    uses.skip('dynamic', spellingOf(value, call), uses.siteOf(value, call.site));
  }
  return either(print(shell, state, ANYTHING));
}

/**
 * The values of a command word that are worth following. An empty one lets the next word be the command, which
 * is believed only of a prefix such as `$SUDO` or `$DRY_RUN`: otherwise any argument would pass for a command.
 */
function choicesOf(shell: Shell, values: Values, next: Values | undefined): Values {
  const named = values
    .flatMap((value) => (isKnown(value.text) ? fieldsOf(value).slice(0, 1) : []))
    .map(({ text }) => programKey(text));
  const couldRun =
    next?.length === 1 && next[0]!.flags & Flag.literal && /^[a-z/][\w./+-]*$/.test(next[0]!.text);
  const isDryRun = (name: string): boolean =>
    !!couldRun && (BUILTINS.has(name) || shell.functions.isDefined(name));
  const isPrefix = named.length > 0 && named.every((name) => WRAPPERS.has(name) || isDryRun(name));
  const chosen = values.flatMap((value) => {
    const { text, flags } = value;
    // A variable that stayed empty after a search among several programs is a failed lookup too.
    const searched =
      value.facts.filter(({ present, name }) => !present && named.includes(programKey(name))).length > 1;
    if (searched && !isPrefix && (text === '' || flags & Flag.inherited)) {
      return [withFlags(withText(value, ''), Flag.lookedUp)];
    }
    if (text === '') return isPrefix || flags & Flag.lookedUp ? [value] : [];
    if (isKnown(text) || !(flags & Flag.inherited)) return [value];
    // That the environment may override a default is no news.
    return isPrefix && text === UNKNOWN ? [withText(value, '')] : named.length > 0 ? [] : [value];
  });
  return chosen.length > 0 ? chosen : ANYTHING;
}

export function dispatch(shell: Shell, call: Call, state: State): Outcome {
  const [head, ...rest] = call.args;
  if (!head) return either(state);
  if (call.site.chain.length > MAX_CHAIN) return runNamed(shell, ANYTHING[0]!, call, state);
  if (head.length === 1 && head[0]!.flags & Flag.literal) return runNamed(shell, head[0]!, call, state);

  const choices = choicesOf(shell, head, rest[0]);
  const isPrefix = choices.some(({ text }) => WRAPPERS.has(programKey(text))) && rest.length > 0;
  const variable = call.node.words
    .find((word) => word.literal === undefined)
    ?.text.match(/\$\{?([A-Za-z_]\w*)/)?.[1];
  const chain =
    variable && !call.site.chain.includes(`$${variable}`)
      ? [...call.site.chain, `$${variable}`]
      : call.site.chain;
  // Each choice multiplies the work for the words that follow.
  const followed =
    shell.hasBudget() || call.reach === 'functions' ? choices : [...choices.slice(0, 1), ...ANYTHING];
  return forEachChoice(shell, followed, call.site.line, state, (value, entry) => {
    shell.steps++;
    const fields = fieldsOf(value).map((field): Values => [field]);
    if (fields.length > 0) {
      return runNamed(
        shell,
        fields[0]![0]!,
        { ...call, args: [...fields, ...rest], site: { ...call.site, chain } },
        entry,
      );
    }
    if (!(value.flags & Flag.lookedUp) || isPrefix) {
      return shell.hasBudget() ? dispatch(shell, { ...call, args: rest }, entry) : either(entry);
    }
    // The result of a failed lookup is run without a check, which can only fail.
    shell.uses.fail(entry);
    return either(entry);
  });
}

function runAssignments(shell: Shell, node: Simple, entry: State): Outcome {
  let outcome = succeeded(entry);
  const moment = now();
  node.assignments.forEach((assignment, i) => {
    outcome = runAssignment(shell, assignment, i === 0 ? entry : settle(outcome, moment));
  });
  return outcome;
}

function runWords(shell: Shell, node: Simple, state: State): Outcome {
  const { file, chain, capturing } = shell.frame;
  const site = { file, line: node.line, chain };
  const name = node.words[0]!.literal;
  const isFunction = name !== undefined && shell.functions.isDefined(name);
  const tested =
    (name === '[' || name === 'test') && !isFunction ? test(shell, { node, site }, state) : undefined;
  if (tested) return tested;

  const expansion = new Expansion(shell, state);
  const isPlain =
    name !== undefined &&
    !isFunction &&
    (BUILTINS.has(name) ? isInert(name, shell) : !needsArguments(name, capturing));
  if (isPlain) expansion.runOnly(node.words);
  else if (name === undefined) shell.calls.noteVariables(node.words[0]!);
  else if (name === 'command' || name === 'exec' || name === 'type' || name === '.' || name === 'source') {
    for (const word of node.words) shell.calls.noteVariables(word);
  }
  const args = isPlain ? [[valueOf(name, Flag.literal)]] : expansion.arguments(node.words);
  return dispatch(shell, { args, site, reach: 'functions', node }, expansion.state);
}

export function runSimple(shell: Shell, node: Simple, state: State): Outcome {
  let outcome: Outcome;
  if (node.words.length === 0) outcome = runAssignments(shell, node, state);
  else if (node.assignments.length === 0) outcome = runWords(shell, node, state);
  else {
    // Assignments before a command hold for that command only, and not yet for its own words.
    const moment = now();
    const prepared = settle(runAssignments(shell, node, state), moment);
    const name = node.words[0]!.literal;
    const restore = (after: State): State =>
      node.assignments.reduce(
        (current, { name: variable }) => assign(current, variable, state.variables.get(variable)),
        after,
      );
    outcome = mapOutcome(runWords(shell, node, name === undefined ? state : prepared), restore);
  }
  if (shell.frame.tested || !tellsOfProbe(outcome) || !hasErrexit(state)) return outcome;
  shell.exit(negated(succeeded(outcome.fail)));
  return { ok: outcome.ok, fail: killed(outcome.fail) };
}
