/** Finds what a wrapper runs, from its arguments and its entry in the table. */
import type { Wrapper } from '../knowledge/wrappers.js';
import {
  ANYTHING,
  type Arguments,
  Flag,
  UNKNOWN,
  type Values,
  fieldsOf,
  joinArguments,
  valueOf,
  withText,
} from '../state/values.js';
import { commandsOfAwk, needsGawk } from '../syntax/awk.js';
import { type Options, among, readOptions } from './options.js';

export type Wrapped =
  { command: Arguments; implied?: string } | { code: Values; args?: Arguments } | { readsInput: true };

export interface Unwrapped {
  /** What gives the wrapper its status. */
  main: Wrapped | undefined;
  others: Wrapped[];
}

const textOf = (values: Values | undefined): string => values?.[0]?.text ?? '';

/** An argument that may be empty, or one of several options, is looked at in its fullest form. */
function flatten(args: Arguments, wrapper: Wrapper): Arguments {
  if (args.every((values) => values.length === 1)) return args;
  const isSetting = (text: string): boolean =>
    text.startsWith('-') || (!!wrapper.assignments && /^\w+=/.test(text));
  return args.flatMap((values) => {
    if (values.length === 1) return [values];
    const given = values.filter(({ text, flags }) => text !== '' && !(flags & Flag.inherited));
    if (given.length === 0 || !given.every(({ text }) => isSetting(text))) return [values];
    return fieldsOf(given.reduce((a, b) => (b.text.length > a.text.length ? b : a))).map((field) => [field]);
  });
}

function markedCommands(args: Arguments, markers: string): Wrapped[] {
  const commands: Wrapped[] = [];
  const ends = (at: number): boolean =>
    textOf(args[at]) === ';' || (textOf(args[at]) === '+' && textOf(args[at - 1]) === '{}');
  for (let at = 0; at < args.length; at++) {
    if (!among(markers, textOf(args[at]))) continue;
    const start = ++at;
    while (at < args.length && !ends(at)) at++;
    commands.push({ command: args.slice(start, at) });
  }
  return commands;
}

/** The programs that options name or imply. */
function helpersOf(wrapper: Wrapper, options: Options): Wrapped[] {
  const helpers: Wrapped[] = options
    .given(wrapper.helpers)
    .flatMap((name) => options.valueOf(name) ?? [])
    .map((value) => ({ code: [value] }));
  const named = Object.entries(wrapper.implies ?? {}).filter(([, signs]) => options.has(signs));
  const file =
    options.has(wrapper.bySuffix?.when) && named.length === 0
      ? options.valueOf(wrapper.bySuffix!.of)
      : undefined;
  const suffix = file?.length === 1 && helpers.length === 0 ? /\.\w+$/.exec(textOf(file))?.[0] : undefined;
  const implied = suffix
    ? Object.entries(wrapper.implies!).filter(([, signs]) => among(signs, suffix))
    : named;
  return [
    ...helpers,
    ...implied.map(([program]) => ({ command: [[valueOf(program, Flag.literal)]], implied: program })),
  ];
}

function mainOf(wrapper: Wrapper, options: Options, rest: Arguments): Wrapped | undefined {
  const [code, program] = [options.valueOf(wrapper.code), options.valueOf(wrapper.program)];
  if (code) return { code };
  if (program) return { command: [program, ...(options.has(wrapper.starts) ? rest : [])] };
  const kind = options.has(wrapper.direct)
    ? wrapper.starts
      ? 'either'
      : 'command'
    : (wrapper.rest ?? 'command');
  if (kind === 'script') {
    if (options.has('-c')) return rest[0] && { code: rest[0], args: rest.slice(2) };
    return rest.length === 0 || options.has('-s') ? { readsInput: true } : undefined;
  }
  if (kind === 'nothing') return wrapper.code && !wrapper.isTool ? { readsInput: true } : undefined;
  if (rest.length === 0 || kind === 'awk') return undefined;
  if (kind === 'code' || (kind === 'either' && rest.length === 1)) {
    const end = rest.findIndex((values) => among(wrapper.ends, textOf(values)));
    return { code: joinArguments(end < 0 ? rest : rest.slice(0, end), ' ') };
  }
  const placeholder = options.valueOf(wrapper.placeholder)?.[0]?.text;
  return {
    command:
      placeholder === undefined
        ? rest
        : rest.map((values) => (textOf(values) === placeholder ? ANYTHING : values)),
  };
}

/** `given` are the arguments after the wrapper's name. */
export function unwrap(wrapper: Wrapper, given: Arguments): Unwrapped {
  const args = flatten(given, wrapper);
  if (wrapper.markers) return { main: undefined, others: markedCommands(args, wrapper.markers) };
  const { options, rest } = readOptions(wrapper, args);
  if (
    options.has('--help --version') ||
    options.has(wrapper.inert) ||
    (wrapper.only && !options.has(wrapper.only))
  ) {
    return { main: undefined, others: [] };
  }
  for (const [name, inner] of Object.entries(wrapper.subcommands ?? {})) {
    const words = name.split(' ');
    const isMeant = (word: string, i: number): boolean =>
      word === textOf(rest[i]) || (!!wrapper.abbreviates && !!rest[i] && word.startsWith(textOf(rest[i])));
    if (words.every(isMeant)) return unwrap(inner, rest.slice(words.length));
  }
  if (wrapper.subcommands) return { main: undefined, others: [] };
  const others = wrapper.helpers || wrapper.implies ? helpersOf(wrapper, options) : [];
  if (wrapper.rest === 'awk' && rest[0]?.length === 1) {
    if (wrapper.isAnyAwk && needsGawk(textOf(rest[0]))) {
      others.push({ command: [[valueOf('gawk', Flag.literal)]] });
    }
    for (const text of commandsOfAwk(textOf(rest[0]), UNKNOWN)) {
      others.push({ code: [withText(rest[0][0]!, text)] });
    }
  }
  return { main: mainOf(wrapper, options, rest), others };
}
