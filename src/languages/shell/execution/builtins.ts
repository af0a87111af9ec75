/** What the shell's own commands do to the analysis. None of them is a dependency. */
import type { Circumstance } from '../../../model/facts.js';
import { probePrograms } from '../conditions/probes.js';
import { isZero, split } from '../conditions/split.js';
import { INERT_BUILTINS } from '../knowledge/programs.js';
import { EXEC } from '../knowledge/wrappers.js';
import { withStep } from '../state/facts.js';
import { type Outcome, type State, either, failed, never, succeeded, withPrinted } from '../state/state.js';
import {
  ANYTHING,
  Flag,
  Restriction,
  INHERITED,
  UNKNOWN,
  constantOf,
  dropFlags,
  hasFacts,
  isKnown,
  joinArguments,
  valueOf,
  withText,
} from '../state/values.js';
import { alias, unalias } from './aliases.js';
import type { Executor } from './executor.js';
import { cd, popd, pushd } from './folders.js';
import type { Call } from './frame.js';
import { source } from './sources.js';
import { runCode } from './strings.js';
import { unwrap } from './unwrap.js';
import { declare, overwrite, read, set, shift, unset } from './variables.js';

export type Builtin = (executor: Executor, call: Call, state: State) => Outcome;

/** The status that `exit` or `return` gives. */
function statusOf({ args }: Call, state: State, ifUnknown: (state: State) => Outcome): Outcome {
  const values = args[1] ?? state.status ?? INHERITED;
  if (hasFacts(values)) return split(state, values, isZero);
  const verdicts = values
    .filter(({ flags }) => !(flags & Flag.inherited))
    .map(({ text }) => (text ? isZero(text) : undefined));
  // The name of a status that is defined elsewhere, as in `exit $EX_UNAVAILABLE`, stands for an error.
  if (verdicts.length === 0) return args[1] ? ifUnknown(state) : either(state);
  if (verdicts.includes(undefined) || verdicts.includes(!verdicts[0])) return either(state);
  return verdicts[0] ? succeeded(state) : failed(state);
}

const exit: Builtin = (executor, call, state) => {
  executor.exit(statusOf(call, state, failed));
  return never(state);
};

const returns: Builtin = (executor, call, state) => {
  const { frame } = executor;
  if (/^[1-9]/.test(call.node.words[1]?.literal ?? '')) frame.exits++;
  else {
    frame.jumps++;
    frame.calmEnds++;
  }
  // Outside a function, `return` ends a file that is meant to be sourced. It is no error of the script's.
  if (frame.returns) frame.returns.add(statusOf(call, state, either));
  else executor.exit(either(state));
  return never(state);
};

function jump(to: 'breaks' | 'continues'): Builtin {
  return ({ frame }, { args }, state) => {
    frame.jumps++;
    frame.calmEnds++;
    let { loop } = frame;
    for (let count = Number(constantOf(args[1])); count > 1 && loop?.outer; count--) loop = loop.outer;
    loop?.[to].add(either(state));
    return loop ? never(state) : either(state);
  };
}

const command: Builtin = (executor, { args, site, node }, state) => {
  let start = 1;
  let options = '';
  for (; start < args.length && /^-[-pvV]+$/.test(args[start]![0]!.text); start++) {
    options += args[start]![0]!.text;
  }
  if (/v/i.test(options)) {
    return probePrograms(executor, args.slice(start), site, state, options.includes('v') ? 'path' : 'text');
  }
  return executor.dispatch({ args: args.slice(start), site, reach: 'builtins', node }, state);
};

const exec: Builtin = (executor, { args, site, node }, state) => {
  const wrapped = args.length > 1 ? unwrap(EXEC, args.slice(1)).main : undefined;
  if (!wrapped || !('command' in wrapped)) return succeeded(state);
  executor.exit(executor.dispatch({ args: wrapped.command, site, reach: 'programs', node }, state));
  return never(state);
};

const hasOption = ({ args }: Call, pattern: RegExp): boolean =>
  args.some((values) => pattern.test(values[0]!.text));

const type: Builtin = (executor, call, state) =>
  probePrograms(
    executor,
    call.args.slice(1),
    call.site,
    state,
    hasOption(call, /^-\w*[pP]/) ? 'path' : 'text',
  );

const hash: Builtin = (executor, call, state) =>
  hasOption(call, /^-\w*[dp]/)
    ? either(state)
    : probePrograms(executor, call.args.slice(1), call.site, state, 'nothing');

const trap: Builtin = (executor, { args, site, node }, state) => {
  const [code, ...events] = args.slice(args[1]?.[0]?.text === '--' ? 2 : 1);
  if (code && events.length > 0 && !code[0]!.text.startsWith('-')) {
    for (const value of code) executor.relyOn(value);
    const names = events.flat().map(({ text }) => text);
    const isOrdinary = names.some((name) => !isKnown(name) || /^(?:0|EXIT|RETURN|DEBUG)$/i.test(name));
    const circumstances: Circumstance[] = isOrdinary ? [] : [names.includes('ERR') ? 'error-path' : 'signal'];
    executor.later(code, site, state, (then) =>
      executor.frame.along({ circumstances }, then, (entry) =>
        runCode(executor, code, withStep(site, 'trap'), node, entry),
      ),
    );
  }
  return succeeded(state);
};

/** Whether `echo` decodes these depends on the shell and its options, so what they print is not known. */
const ECHO_ESCAPE = /\\[0abcefnrtvx]/g;

const echo: Builtin = (_, { args }, state) => {
  if (state.output === undefined) return succeeded(state);
  const words = args.slice(/^-[neE]+$/.test(args[1]?.[0]?.text ?? '') ? 2 : 1);
  const printed = dropFlags(joinArguments(words, ' '), Flag.literal).map((value) =>
    withText(value, value.text.replace(ECHO_ESCAPE, UNKNOWN)),
  );
  return succeeded(withPrinted(state, printed));
};

const printf: Builtin = (_, { args }, state) => {
  const format = constantOf(args[1]) ?? UNKNOWN;
  if (format === '-v') return overwrite({ args: args.slice(1, 3) }, state);
  if (args.length === 3 && /^%s(?:\\n|\n)?$/.test(format)) return succeeded(withPrinted(state, args[2]!));
  const plain = /^([^%\\]*)(?:\\n)?$/.exec(format)?.[1];
  return succeeded(withPrinted(state, plain === undefined ? ANYTHING : [valueOf(plain, Flag.none)]));
};

/** Any option that a script then finds is one that the user has given. */
const GIVEN_OPTION = [valueOf('', Flag.none), valueOf(UNKNOWN, Restriction.option)];

const reads: Builtin = (_, call, state) => overwrite(call, state);
const nothing: Builtin = (_, __, state) => either(state);
const succeeds: Builtin = (_, __, state) => succeeded(state);

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...Object.fromEntries([...INERT_BUILTINS].map((name) => [name, nothing])),
    '.': source,
    ':': succeeds,
    '[': nothing,
    alias,
    break: jump('breaks'),
    builtin: (executor, call, state) =>
      (BUILTINS.get(call.args[1]?.[0]?.text ?? '') ?? nothing)(
        executor,
        { ...call, args: call.args.slice(1) },
        state,
      ),
    cd,
    command,
    continue: jump('continues'),
    declare,
    echo,
    eval: (executor, { args, site, node }, state) =>
      runCode(executor, joinArguments(args.slice(1), ' '), withStep(site, 'eval'), node, state),
    exec,
    exit,
    export: declare,
    false: (_, __, state) => failed(state),
    getopts: (_, { args }, state) => overwrite({ args: args.slice(1, 3) }, state, GIVEN_OPTION),
    hash,
    let: reads,
    local: declare,
    mapfile: reads,
    popd,
    printf,
    pushd,
    pwd: (executor, _, state) => succeeded(withPrinted(state, dropFlags(executor.read(state, 'PWD'), ~0))),
    read,
    readarray: reads,
    readonly: declare,
    return: returns,
    set: (_, call, state) => set(call, state),
    shift: (_, call, state) => shift(call, state),
    source,
    test: nothing,
    trap,
    true: succeeds,
    type,
    typeset: declare,
    unalias,
    unset,
  } satisfies Record<string, Builtin>),
);

/** What the builtin does, if its arguments have no say in that. */
export function outcomeWithoutArguments(
  builtin: Builtin,
  node: Call['node'],
  state: State,
): ((state: State) => Outcome) | undefined {
  if (builtin === nothing) return either;
  const isUnheard =
    state.output === undefined &&
    (builtin === echo || (builtin === printf && node.words[1]?.literal !== '-v'));
  return isUnheard || builtin === succeeds ? succeeded : undefined;
}
