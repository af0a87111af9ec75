/** Shell code in strings: `eval`, `sh -c`, traps and aliases. */
import { getOrCreate } from '../../model/collections.js';
import { forEachChoice } from './choices.js';
import type { Site } from '../state/traces.js';
import { parseScript } from '../syntax/parse.js';
import { PersistentMap } from '../state/persistent-map.js';
import type { Call, Shell } from './shell.js';
import { ERREXIT, OUTPUT, type Outcome, type State, assign, either, withArguments } from '../state/state.js';
import type { Script } from '../syntax/tree.js';
import {
  ANY_ARGUMENTS,
  type Arguments,
  Flag,
  type Values,
  asScalar,
  isKnown,
  withFlags,
} from '../state/values.js';

const MAX_DEPTH = 24;
const STEPS_PER_STRING = 10;

/** Strings that build strings could go on without end, so their number is bound to the budget too. */
function parseString(
  { strings, budget, steps }: Shell,
  text: string,
  { file, line }: Site,
): Script | undefined {
  const key = `${file} ${line} ${text}`;
  if (strings.has(key)) return steps < 2 * budget ? strings.get(key) : undefined;
  return strings.size * STEPS_PER_STRING < budget
    ? getOrCreate(strings, key, () => parseScript(text, file, line))
    : undefined;
}

function runText(
  shell: Shell,
  text: string,
  { site, node }: Pick<Call, 'site' | 'node'>,
  state: State,
): Outcome {
  const { depth } = shell.frame;
  const script = depth < MAX_DEPTH ? parseString(shell, text, site) : undefined;
  if (!script || script.syntaxError) {
    if (!state.dead) {
      shell.uses.skip(
        'dynamic',
        node.words
          .map((word) => word.text)
          .join(' ')
          .slice(0, 80),
        site,
      );
    }
    // With a hole in it, the code may well be right at run time, and what could be parsed is too doubtful to use.
    if (!script || !isKnown(text)) return either(state);
  }
  shell.functions.enter(script);
  return shell.within({ file: site.file, chain: site.chain, depth: depth + 1 }, () =>
    shell.executeAll(script.statements, state),
  );
}

/** Follows code in this shell. */
export function runCode(
  shell: Shell,
  code: Values,
  { site, node }: Pick<Call, 'site' | 'node'>,
  state: State,
): Outcome {
  const { uses } = shell;
  return forEachChoice(shell, code, site.line, state, (value, entry) => {
    const { count } = uses;
    const outcome = runText(shell, asScalar(value).text, { site: uses.siteOf(value, site), node }, entry);
    // Most strings that are built at run time only set or read a variable.
    if (uses.count === count) return outcome;
    // A string that begins with a plain word has its command written out, whatever its arguments are.
    const start = node.words[1]?.parts[0];
    uses.relyOn(
      typeof start === 'string' && /^\w+ /.test(start) ? withFlags(value, value.flags | Flag.literal) : value,
    );
    for (const word of node.words) shell.calls.noteVariables(word);
    return outcome;
  });
}

/** Follows code in a new shell, which knows only what this one exports. */
export function runInNewShell(
  shell: Shell,
  code: Values,
  call: Call,
  state: State,
  args: Arguments = ANY_ARGUMENTS,
): Outcome {
  let variables = PersistentMap.empty<Values>();
  const passed = [...shell.exported, ...call.node.assignments.map(({ name }) => name), OUTPUT];
  shell.steps += passed.length >> 4;
  for (const name of passed) variables = variables.set(name, state.variables.get(name));
  return shell.isolated(state, (outer) => {
    const entry = withArguments(assign({ ...outer, variables }, ERREXIT, undefined), args);
    return shell.within({ ownShell: false, call: undefined }, () => runCode(shell, code, call, entry));
  });
}
