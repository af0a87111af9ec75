/** Shell code in strings: `eval`, `sh -c`, traps and aliases. */
import { forEachChoice } from './choices.js';
import { parseScript } from './parse.js';
import type { Call, Shell } from './shell.js';
import { ERREXIT, OUTPUT, type Outcome, type State, assign, either, withArguments } from './state.js';
import { ANY_ARGUMENTS, type Arguments, type Values, asScalar, isKnown } from './values.js';
import { PersistentMap } from './persistent-map.js';

const MAX_DEPTH = 24;

function runText(
  shell: Shell,
  text: string,
  { site, node }: Pick<Call, 'site' | 'node'>,
  state: State,
): Outcome {
  const { depth } = shell.frame;
  const affordable = depth < MAX_DEPTH && (shell.functions.isNewCode(text) || shell.hasBudget());
  const script = affordable ? parseScript(text, site.file, site.line) : undefined;
  shell.steps += text.length >> 4;
  if (!script || script.syntaxError) {
    if (!state.dead)
      shell.uses.skip(
        'dynamic',
        node.words
          .map((word) => word.text)
          .join(' ')
          .slice(0, 80),
        site,
      );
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
    uses.relyOn(value);
    for (const word of node.words) shell.functions.noteVariables(word);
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
