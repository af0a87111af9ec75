/** Finds what a wrapper runs, from its arguments and its entry in the table. */
import { getOrCreate, wordSet } from '../../model/collections.js';
import {
  ANYTHING,
  type Arguments,
  Flag,
  type Values,
  fieldsOf,
  joinArguments,
  withText,
} from '../state/values.js';
import type { Wrapper } from '../knowledge/wrappers.js';

export type Wrapped = { command: Arguments } | { code: Values; args?: Arguments } | { readsInput: true };

const optionSets = new Map<string, ReadonlySet<string>>();

function among(options: string | undefined, name: string): boolean {
  return options !== undefined && getOrCreate(optionSets, options, wordSet).has(name);
}

/** An argument that may be empty, or one of several options, is looked at in its fullest form. */
function flatten(args: Arguments, wrapper: Wrapper): Values[] {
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
  const textAt = (i: number): string => args[i]?.[0]?.text ?? '';
  const commands: Wrapped[] = [];
  for (let at = 0; at < args.length; at++) {
    if (!among(markers, textAt(at))) continue;
    const start = ++at;
    while (at < args.length && textAt(at) !== ';' && !(textAt(at) === '+' && textAt(at - 1) === '{}')) at++;
    commands.push({ command: args.slice(start, at) });
  }
  return commands;
}

/** Reads options as getopt_long does. Returns each with its value, and the arguments that are left. */
function scan(
  wrapper: Wrapper,
  args: Values[],
): { options: Map<string, Values | undefined>; rest: Arguments } {
  const options = new Map<string, Values | undefined>();
  const takesValue = (name: string): boolean =>
    [wrapper.values, wrapper.code, wrapper.program, wrapper.placeholder].some((list) => among(list, name));
  // su and its like go on reading options after their operands.
  const endsAtOperand = (): boolean =>
    wrapper.rest !== 'nothing' || [...options.keys()].some((name) => among(wrapper.direct, name));
  let operands = wrapper.operands ?? 0;
  let ended = false;
  let at = 0;
  for (; at < args.length; at++) {
    const value = args[at]![0]!;
    const { text } = value;
    const isOption = !ended && (text.startsWith('-') || (wrapper.rest === 'script' && text.startsWith('+')));
    if (isOption && text === '--') ended = endsAtOperand() || wrapper.program !== undefined;
    else if (isOption && text.startsWith('--')) {
      const [name = ''] = text.split('=', 1);
      const attached = text.length > name.length ? [withText(value, text.slice(name.length + 1))] : undefined;
      options.set(name, attached ?? (takesValue(name) ? args[++at] : undefined));
    } else if (isOption) {
      for (let i = 1; i < text.length; i++) {
        const name = `-${text[i]}`;
        options.set(name, undefined);
        if (takesValue(name)) {
          options.set(name, i + 1 < text.length ? [withText(value, text.slice(i + 1))] : args[++at]);
        }
        if (takesValue(name) || among(wrapper.attached, name)) break;
      }
    } else if (wrapper.assignments && /^[\w\uf8f0]+=/.test(text)) continue;
    else if (operands > 0) operands--;
    else if (endsAtOperand()) break;
  }
  return { options, rest: args.slice(at) };
}

/** `args` are those after the wrapper's name. */
export function unwrap(wrapper: Wrapper, args: Arguments): Wrapped[] {
  if (wrapper.markers) return markedCommands(flatten(args, wrapper), wrapper.markers);
  const { options, rest } = scan(wrapper, flatten(args, wrapper));
  const given = (list: string | undefined): string[] =>
    list?.split(' ').filter((name) => options.has(name)) ?? [];
  const valueOf = (list: string | undefined): Values | undefined => options.get(given(list).at(-1) ?? '');
  if (
    given(`--help --version ${wrapper.inert ?? ''}`).length > 0 ||
    (wrapper.only && given(wrapper.only).length === 0)
  ) {
    return [];
  }

  const [code, program] = [valueOf(wrapper.code), valueOf(wrapper.program)];
  if (code) return [{ code }];
  if (program) return [{ command: [program] }];
  if (wrapper.rest === 'script') {
    if (options.has('-c')) return rest[0] ? [{ code: rest[0], args: rest.slice(2) }] : [];
    return rest.length === 0 || options.has('-s') ? [{ readsInput: true }] : [];
  }
  if (rest.length === 0) return wrapper.rest === 'nothing' && wrapper.code ? [{ readsInput: true }] : [];
  if (wrapper.rest === 'code' && given(wrapper.direct).length === 0) {
    return [{ code: joinArguments(rest, ' ') }];
  }
  const placeholder = valueOf(wrapper.placeholder)?.[0]?.text;
  return [{ command: rest.map((values) => (values[0]!.text === placeholder ? ANYTHING : values)) }];
}
