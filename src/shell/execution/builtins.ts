/** What the shell's own commands do to the analysis. None of them is a dependency. */
import { wordSet } from '../../model/collections.js';
import { tidyPath } from '../../model/paths.js';
import { evaluate, isNumber, parseTest, split } from '../conditions/tests.js';
import { now } from '../state/traces.js';
import { print, probePrograms } from '../conditions/probes.js';
import type { Call, Exit, Shell } from './shell.js';
import {
  type Outcome,
  type State,
  assign,
  either,
  joinOutcomes,
  killed,
  lookUp,
  negated,
  never,
  settle,
  succeeded,
} from '../state/state.js';
import { runCode } from './strings.js';
import { unwrap } from './unwrap.js';
import {
  ANYTHING,
  EMPTY,
  Flag,
  UNKNOWN,
  constantOf,
  isKnown,
  joinArguments,
  valueOf,
  withFlags,
  withText,
} from '../state/values.js';
import { declare, overwrite, set, shift } from './variables.js';
import { EXEC } from '../knowledge/wrappers.js';

export type Builtin = (shell: Shell, call: Call, state: State) => Outcome;

/** These change nothing that is followed here, so their arguments need not be worked out. */
export const INERT_BUILTINS =
  wordSet(`bg bind caller chdir compgen complete compopt dirs disown enable fc fg help
  history jobs kill logout popd pushd shopt suspend times ulimit umask unalias wait`);

export function leave(exit: Exit | undefined, outcome: Outcome): void {
  if (exit) exit.outcome = exit.outcome ? joinOutcomes(exit.outcome, outcome) : outcome;
}

/** The status that `exit` or `return` gives. */
function statusOf({ args }: Call, state: State, ifUnknown: (state: State) => Outcome): Outcome {
  const values = args[1] ?? lookUp(state, '?');
  if (values.some(({ facts }) => facts.length > 0)) return split(state, values, isNumber('-eq', 0));
  const verdicts = values
    .filter(({ flags }) => !(flags & Flag.inherited))
    .map(({ text }) => (text ? isNumber('-eq', 0)(text) : undefined));
  if (verdicts.length > 0 && verdicts.every((zero) => zero === true)) return succeeded(state);
  if (verdicts.length > 0 && verdicts.every((zero) => zero === false)) return negated(succeeded(state));
  // The name of a status that is defined elsewhere, as in `exit $EX_UNAVAILABLE`, stands for an error.
  return args[1] && verdicts.length === 0 ? ifUnknown(state) : either(state);
}

const exit: Builtin = (shell, call, state) => {
  const isStatus = /\$\{?\?/.test(call.node.words[1]?.text ?? '');
  shell.exit(statusOf(call, state, isStatus ? either : (current) => negated(succeeded(current))));
  return never(state);
};

const returns: Builtin = (shell, call, state) => {
  const outcome = statusOf(call, state, either);
  // Outside a function, `return` ends a file that is meant to be sourced. It is no error of the script's.
  if (shell.frame.call) leave(shell.frame.call, outcome);
  else shell.exit(shell.frame.subshell ? outcome : either(state));
  return never(state);
};

function jump(to: 'breaks' | 'continues'): Builtin {
  return ({ frame: { loops } }, { args }, state) => {
    const loop = loops.at(-Number(constantOf(args[1]) ?? 1)) ?? loops[0];
    leave(loop?.[to], either(state));
    return loop ? never(state) : either(state);
  };
}

const command: Builtin = (shell, call, state) => {
  const start = call.args.findIndex((values, i) => i > 0 && !/^-[-pvV]+$/.test(values[0]!.text));
  const options = call.args
    .slice(1, start)
    .map((values) => values[0]!.text)
    .join('');
  const args = start < 0 ? [] : call.args.slice(start);
  if (/[vV]/.test(options)) {
    return probePrograms(shell, args, call.site, state, options.includes('v') ? 'path' : 'text');
  }
  return shell.dispatch({ ...call, args, reach: 'builtins' }, state);
};

const exec: Builtin = (shell, call, state) => {
  const [wrapped] = unwrap(EXEC, call.args.slice(1));
  if (!wrapped || !('command' in wrapped)) return succeeded(state);
  shell.exit(shell.dispatch({ ...call, args: wrapped.command, reach: 'programs' }, state));
  return never(state);
};

const type: Builtin = (shell, { args, site }, state) => {
  const printsPath = args.some((values) => /^-\w*[pP]/.test(values[0]!.text));
  return probePrograms(shell, args.slice(1), site, state, printsPath ? 'path' : 'text');
};

const trap: Builtin = (shell, call, state) => {
  const [code, signal] = call.args.slice(call.args[1]?.[0]?.text === '--' ? 2 : 1);
  if (code && signal && !code[0]!.text.startsWith('-')) {
    const site = { ...call.site, chain: [...call.site.chain, 'trap'] };
    shell.later(state, (then) => runCode(shell, code, { ...call, site }, then));
  }
  return succeeded(state);
};

const echo: Builtin = (shell, { args }, state) => {
  const words = args.slice(1).filter((values, i) => i > 0 || !/^-[neE]+$/.test(values[0]!.text));
  return succeeded(
    print(
      shell,
      state,
      joinArguments(words, ' ').map((value) => withFlags(value, value.flags & ~Flag.literal)),
    ),
  );
};

const printf: Builtin = (shell, call, state) => {
  const [, format, ...rest] = call.args;
  const text = constantOf(format) ?? UNKNOWN;
  if (text === '-v') return overwrite({ ...call, args: call.args.slice(1, 3) }, state);
  if (/^%s(?:\\n|\n)?$/.test(text) && rest.length === 1) return succeeded(print(shell, state, rest[0]!));
  const plain = /^([^%\\]*)(?:\\n)?$/.exec(text)?.[1];
  return succeeded(print(shell, state, plain === undefined ? ANYTHING : [valueOf(plain)]));
};

const cd: Builtin = (shell, { args }, state) => {
  const folder = (args.length > 1 ? args.at(-1)! : ANYTHING).map((value) => {
    const path = value.text.startsWith('/')
      ? value.text
      : `${constantOf(lookUp(state, 'PWD')) ?? UNKNOWN}/${value.text}`;
    return withText(value, isKnown(path) && value.text !== '-' ? tidyPath(path) : UNKNOWN);
  });
  // In `$(cd "$dir" && pwd)` the failure would add an empty value, and so a false path.
  return (shell.frame.capturing ? succeeded : either)(assign(state, 'PWD', folder));
};

/** `test` is read from its words, so that it can narrow the variables in them. */
export function test(
  shell: Shell,
  { node, site }: Pick<Call, 'node' | 'site'>,
  state: State,
): Outcome | undefined {
  const condition = parseTest(node.words.slice(1, node.words[0]!.literal === '[' ? -1 : undefined));
  return condition && evaluate(shell, condition, state, site);
}

const declaration: Builtin = (shell, call, state) =>
  declare(shell, call, state, (action) => {
    const moment = now();
    return settle(action(), moment);
  });

const source: Builtin = (shell, call, state) => shell.sources.include(call, state);
const reads: Builtin = (_, call, state) => overwrite(call, state);
const nothing: Builtin = (_, __, state) => either(state);

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...Object.fromEntries([...INERT_BUILTINS].map((name) => [name, nothing])),
    '.': source,
    ':': (_, __, state) => succeeded(state),
    '[': nothing,
    alias: (shell, call, state) => shell.aliases.define(call, state),
    break: jump('breaks'),
    builtin: (shell, call, state) =>
      (BUILTINS.get(call.args[1]?.[0]?.text ?? '') ?? nothing)(
        shell,
        { ...call, args: call.args.slice(1) },
        state,
      ),
    cd,
    command,
    continue: jump('continues'),
    declare: declaration,
    echo,
    eval: (shell, call, state) => {
      const site = { ...call.site, chain: [...call.site.chain, 'eval'] };
      return runCode(shell, joinArguments(call.args.slice(1), ' '), { ...call, site }, state);
    },
    exec,
    exit,
    export: declaration,
    false: (_, __, state) => ({ ok: killed(state), fail: state }),
    getopts: reads,
    hash: (shell, { args, site }, state) =>
      probePrograms(
        shell,
        args.some((values) => /^-\w*[dp]/.test(values[0]!.text)) ? [] : args.slice(1),
        site,
        state,
        'nothing',
      ),
    let: reads,
    local: declaration,
    mapfile: reads,
    printf,
    pwd: (shell, _, state) =>
      succeeded(
        print(
          shell,
          state,
          lookUp(state, 'PWD').map((value) => withFlags(value, 0)),
        ),
      ),
    read: reads,
    readarray: reads,
    readonly: declaration,
    return: returns,
    set: (_, call, state) => set(call, state),
    shift: (_, call, state) => shift(call, state),
    source,
    test: nothing,
    trap,
    true: (_, __, state) => succeeded(state),
    type,
    typeset: declaration,
    unset: (_, call, state) => overwrite(call, state, EMPTY),
  } satisfies Record<string, Builtin>),
);
