/** Pipelines. What flows through them is followed only where it may decide a branch. */
import { applyFilter, regexOf } from '../conditions/filters.js';
import { split } from '../conditions/split.js';
import { osRelease } from '../conditions/systems.js';
import { Expansion } from '../expansion/words.js';
import { FILTERS, SYSTEM_QUERIES } from '../knowledge/programs.js';
import { DISTRIBUTION_QUERY, OS_RELEASE, OTHER_KERNEL } from '../knowledge/systems.js';
import { programKey } from '../state/facts.js';
import { join } from '../state/join.js';
import { type Outcome, type State, either, opaque, tellsOfProbe, withPrinted } from '../state/state.js';
import {
  ANYTHING,
  Flag,
  Restriction,
  NONEMPTY,
  UNKNOWN,
  type Value,
  type Values,
  anyFlags,
  commonFlags,
  constantOf,
  isKnown,
  withFlags,
  withText,
} from '../state/values.js';
import { type Node, type NodeOf, type Simple, asSimple } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import { capture, inSubshell } from './subshells.js';

const SYSTEM = Restriction.foreign | Restriction.distribution;
/** Stands for a search that has found nothing, which is not the same as finding an empty line. */
const NO_LINES = '\0';

const nameOf = (node: Node | undefined): string => programKey(asSimple(node)?.words[0]?.literal ?? '');

/** `uname -a | grep -i bsd` is decided by the name in the pattern, as the rest of the line is not known. */
function searchPartly(args: readonly string[], text: string): string {
  if (args.some((arg) => /^-\w*v/.test(arg))) return UNKNOWN;
  const pattern = args.find((arg) => !arg.startsWith('-')) ?? UNKNOWN;
  if (regexOf(pattern, true, 'i')?.test(text.split(UNKNOWN)[0]!)) return NONEMPTY;
  return OTHER_KERNEL.test(pattern) && !pattern.includes('|') ? NO_LINES : UNKNOWN;
}

function filtered(name: string, args: readonly string[], value: Value): Value {
  const { text } = value;
  if (text === NO_LINES || text === UNKNOWN) return value;
  if (name.endsWith('grep') && !isKnown(text)) return withText(value, searchPartly(args, text));
  const lines = isKnown(text) || name === 'tr' ? applyFilter(name, args, text) : undefined;
  if (lines === undefined) return withFlags(withText(value, UNKNOWN), value.flags & Flag.lineage);
  return withText(value, lines.length === 0 ? NO_LINES : lines.join('\n'));
}

/** The arguments of a filter, as far as they are constants. */
function argumentsOf(executor: Executor, { words, isActive }: Simple, state: State): string[] {
  return isActive
    ? [UNKNOWN]
    : new Expansion(executor, state).arguments(words.slice(1)).map((values) => constantOf(values) ?? UNKNOWN);
}

/** What the commands make of the input, one after the other. grep's status tells whether anything is left. */
export function runFilters(
  executor: Executor,
  commands: readonly Simple[],
  input: Values,
  state: State,
  isHeard: boolean,
): Outcome {
  let values = input;
  for (const command of commands) {
    const args = argumentsOf(executor, command, state).filter((arg) => !OS_RELEASE.test(arg));
    // The version of the target is not known.
    const isRelease = values[0]!.text.startsWith('NAME=') && nameOf(command) !== 'cat';
    if (isRelease && (!DISTRIBUTION_QUERY.test(args.join(' ')) || /VERSION|PRETTY|\d\d/.test(args.join()))) {
      return opaque(state);
    }
    values = values.map((value) => filtered(nameOf(command), args, value));
  }
  const printed = values.map((value) => (value.text === NO_LINES ? withText(value, '') : value));
  const after = isHeard ? withPrinted(state, printed) : state;
  if (!nameOf(commands.at(-1)).endsWith('grep')) return either(after);
  return split(after, values, (text) => (text === UNKNOWN ? undefined : text !== NO_LINES));
}

/** Whether the command reads os-release, as its argument or its input. */
export function readsOsRelease({ words, source }: Simple): boolean {
  return OS_RELEASE.test(source ?? words[words.length - 1]!.literal ?? '');
}

/** Whether what the first command prints may decide a branch. */
function mayDecide(executor: Executor, [first, ...rest]: readonly Node[], state: State): boolean {
  const name = nameOf(first);
  const isEcho = name === 'echo' || name === 'printf';
  const isTelling = isEcho
    ? executor.knowsSystem ||
      (executor.isInFunction() && nameOf(rest[0]) === 'grep') ||
      asSimple(first)!.words.some(({ text }) => text.includes('OSTYPE'))
    : SYSTEM_QUERIES.has(name) || (name !== '' && readsOsRelease(asSimple(first)!));
  return (
    isTelling &&
    !state.unreachable &&
    rest.every((item) => FILTERS.has(nameOf(item)) && !executor.functions.mayKnow(nameOf(item)))
  );
}

export function runPipeline(executor: Executor, { items }: NodeOf<'pipeline'>, state: State): Outcome {
  const { frame } = executor;
  const { isTested, status } = frame;
  const decides = mayDecide(executor, items, state);
  frame.isTested = true;
  frame.status = 'lost';
  const first = decides ? capture(executor, items[0]!, state) : inSubshell(executor, state, items[0]!);
  for (let i = 1; i < items.length; i++) {
    if (i === items.length - 1) frame.status = status;
    inSubshell(executor, state, items[i]!);
  }
  frame.status = status;
  frame.isTested = isTested;
  if (decides) {
    executor.knowsSystem ||= nameOf(items[0]) === 'cat';
    const input = readsOsRelease(asSimple(items[0])!) ? undefined : (first.ok.output ?? ANYTHING);
    if (input && !(anyFlags(input) & SYSTEM) && !(commonFlags(input) & Flag.exact)) return opaque(state);
    const last = items[items.length - 1]!;
    const commands = items.slice(input ? 1 : 0).map((item) => asSimple(item)!);
    return runFilters(
      executor,
      commands,
      input ?? osRelease(executor.target),
      state,
      last.kind !== 'redirected' || !last.redirections.silent,
    );
  }
  if (!tellsOfProbe(first) || !items.slice(1).every((item) => FILTERS.has(nameOf(item)))) {
    return opaque(state);
  }
  // grep may also fail on the output of a probe that succeeded.
  return nameOf(items.at(-1)).endsWith('grep')
    ? { ok: first.ok, fail: join(first.fail, first.ok) }
    : either(join(first.ok, first.fail));
}
