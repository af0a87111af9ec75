/** Shell code in strings: `eval`, `sh -c`, traps and aliases. */
import { siteOf } from '../conditions/probes.js';
import type { Site } from '../state/facts.js';
import { type Outcome, type State, copyOf, either } from '../state/state.js';
import {
  ANYTHING,
  ANY_ARGUMENTS,
  type Arguments,
  type Values,
  asScalar,
  isKnown,
  LoopBit,
} from '../state/values.js';
import { parseScript } from '../syntax/parse.js';
import type { Script, Simple } from '../syntax/tree.js';
import { forEachChoice } from './choices.js';
import type { Executor } from './executor.js';
import { inSubshell } from './subshells.js';

const STEPS_PER_STRING = 10;
const MAX_CHAIN = 48;
/** How much of a word or command is shown, when it cannot be known what it runs. */
export const SHOWN_LENGTH = 80;

/** Strings that build strings could go on without end, so their number is bound to the budget too. */
function parseString(
  { strings, budget }: Executor,
  text: string,
  { file, line, chain }: Site,
): Script | undefined {
  if (!budget.hasDepth() || chain.length > MAX_CHAIN || budget.steps > 2 * budget.limit) return undefined;
  const key = `${file} ${line} ${text}`;
  let script = strings.get(key);
  if (script === undefined && strings.size * STEPS_PER_STRING < budget.limit) {
    strings.set(key, (script = parseScript(text, file, line)));
  }
  return script;
}

function runText(executor: Executor, text: string, site: Site, node: Simple, state: State): Outcome {
  const script = parseString(executor, text, site);
  if (!script || script.syntaxError) {
    const spelling = node.words.map((word) => word.text).join(' ');
    executor.relyOn(ANYTHING[0]!);
    if (!state.unreachable) executor.records.skip('dynamic', spelling.slice(0, SHOWN_LENGTH), site);
    // With a hole in it, the code may well be right at run time, and what could be parsed is too doubtful to use.
    if (!script || !isKnown(text)) return either(state);
  }
  executor.functions.enter(script);
  const { frame } = executor;
  const { file, chain } = frame;
  frame.file = site.file;
  frame.chain = site.chain;
  const outcome = executor.execute({ kind: 'list', items: script.statements }, state);
  frame.file = file;
  frame.chain = chain;
  return outcome;
}

/** Follows code in this shell. `node` is the command that runs it. */
export function runCode(executor: Executor, code: Values, site: Site, node: Simple, state: State): Outcome {
  const { inputs } = executor;
  return forEachChoice(executor, code, state, (value, entry) => {
    const { unknownIndirections, loopsInCode } = inputs;
    inputs.loopsInCode |= value.flags & LoopBit.all;
    const outcome = runText(executor, asScalar(value).text, siteOf(value, site), node, entry);
    inputs.loopsInCode = loopsInCode;
    // Most strings that are built at run time only set or read a variable, or have their commands written out.
    if (inputs.unknownIndirections > unknownIndirections) executor.relyOn(value);
    return outcome;
  });
}

/** Starts a new shell, which knows only what this one exports. */
export function inNewShell(
  executor: Executor,
  node: Simple,
  state: State,
  args: Arguments,
  follow: (entry: State) => Outcome,
): Outcome {
  const { frame, functions } = executor;
  const passed = [...executor.exported, ...node.assignments.map(({ name }) => name), ...functions.exported];
  executor.budget.steps += passed.length >> 4;
  let variables = executor.noVariables;
  for (const name of passed) {
    if (state.variables.get(name)) variables = variables.set(name, executor.read(state, name));
  }
  const { isOwnShell, locals } = frame;
  frame.isOwnShell = false;
  frame.locals = undefined;
  const outcome = inSubshell(executor, state, (outer) => {
    const entry = copyOf(outer);
    entry.variables = variables;
    entry.args = args;
    entry.errexit = false;
    return follow(entry);
  });
  frame.isOwnShell = isOwnShell;
  frame.locals = locals;
  return outcome;
}

export function runInNewShell(
  executor: Executor,
  code: Values,
  site: Site,
  node: Simple,
  state: State,
  args: Arguments = ANY_ARGUMENTS,
): Outcome {
  return inNewShell(executor, node, state, args, (entry) => runCode(executor, code, site, node, entry));
}
