/** Shell code in strings: `eval`, `sh -c`, traps and aliases. */
import { forEachChoice } from './choices.js';
import { parseScript } from './parse.js';
import type { Call, Shell } from './shell.js';
import { ERREXIT, OUTPUT, type Outcome, type State, assign, either, withArguments } from './state.js';
import { ANY_ARGUMENTS, type Arguments, type Values, asScalar, isKnown } from './values.js';
import { PersistentMap } from './persistent-map.js';

const MAX_DEPTH = 24;

/** Follows code in this shell. */
export function runCode(
  shell: Shell,
  code: Values,
  { site, node }: Pick<Call, 'site' | 'node'>,
  state: State,
): Outcome {
  const { uses, frame } = shell;
  for (const word of node.words) shell.functions.noteVariables(word);
  return forEachChoice(shell, code, site.line, state, (value, entry) => {
    const at = uses.siteOf(value, site);
    const { text } = asScalar(value);
    const isNew = shell.functions.isNewCode(text);
    const script =
      frame.depth < MAX_DEPTH && (isNew || shell.hasBudget())
        ? parseScript(text, at.file, at.line)
        : undefined;
    if (!script || script.syntaxError) {
      // With a hole in it, the code may well be right at run time. What could be parsed is too doubtful to use.
      if (!entry.dead)
        uses.skip(
          'dynamic',
          node.words
            .map((word) => word.text)
            .join(' ')
            .slice(0, 80),
          at,
        );
      if (!script || !isKnown(text)) return either(entry);
    }
    shell.functions.enter(script);
    return shell.within({ file: at.file, chain: at.chain, depth: frame.depth + 1 }, () =>
      shell.execute({ kind: 'list', items: script.statements }, entry),
    );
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
