/** Reads a wrapper's options as getopt_long does. */
import type { Wrapper } from '../knowledge/wrappers.js';
import { type Arguments, type Values, withText } from '../state/values.js';

const ASSIGNMENT = /^[\w\uf8f0]+=/;

/** Whether a list of the table has the word. */
export function among(list: string | undefined, word: string): boolean {
  if (list === undefined || word === '') return false;
  for (let at = list.indexOf(word); at >= 0; at = list.indexOf(word, at + 1)) {
    if ((list[at - 1] ?? ' ') <= ' ' && (list[at + word.length] ?? ' ') <= ' ') return true;
  }
  return false;
}

/** The options that were given. Each question is about a list of the table. */
export class Options {
  readonly values = new Map<string, Values | undefined>();

  /** In the order of the list. */
  given(list: string | undefined): string[] {
    if (list === undefined || this.values.size === 0) return [];
    return [...this.values.keys()]
      .filter((name) => among(list, name))
      .sort((a, b) => list.indexOf(a) - list.indexOf(b));
  }

  has(list: string | undefined): boolean {
    return this.given(list).length > 0;
  }

  valueOf(list: string | undefined): Values | undefined {
    return this.values.get(this.given(list).at(-1) ?? '');
  }
}

function withValues({ values, code, program, placeholder, helpers }: Wrapper): string {
  return `${values} ${code} ${program} ${placeholder} ${helpers}`;
}

/** An abbreviation that is not unique makes the program fail, so any option that begins with it will do. */
function fullName(wrapper: Wrapper, name: string): string {
  const { flags, inert, only, direct, implies = {} } = wrapper;
  const known = `${flags} ${withValues(wrapper)} ${inert} ${only} ${direct} ${Object.values(implies).join(' ')}`;
  return among(known, name) ? name : (known.split(/\s+/).find((option) => option.startsWith(name)) ?? name);
}

/** `tar xf a` is `tar -x -f a`. */
function unbundled(wrapper: Wrapper, args: Arguments): Arguments {
  const first = args[0]?.[0];
  if (first === undefined || !/^[a-z]+$/i.test(first.text)) return args;
  const rest = args.slice(1);
  const options = [...first.text].flatMap((letter) => [
    [withText(first, `-${letter}`)],
    ...(among(withValues(wrapper), `-${letter}`) ? rest.splice(0, 1) : []),
  ]);
  return [...options, ...rest];
}

/** Returns the options, and the arguments from the command on. */
export function readOptions(wrapper: Wrapper, given: Arguments): { options: Options; rest: Arguments } {
  const args = wrapper.bundles ? unbundled(wrapper, given) : given;
  const options = new Options();
  const valued = withValues(wrapper);
  // su and its like go on reading options after their operands.
  const endsAtOperand = (): boolean => wrapper.rest !== 'nothing' || options.has(wrapper.direct);
  let operands = wrapper.operands ?? 0;
  let hasEnded = false;
  let at = 0;
  for (; at < args.length; at++) {
    const value = args[at]![0]!;
    const { text } = value;
    const isOption = !hasEnded && (text[0] === '-' || (text[0] === '+' && wrapper.plus));
    if (among(wrapper.starts, text)) {
      options.values.set(text, undefined);
      return { options, rest: args.slice(at + 1) };
    }
    if (isOption && text === '--') hasEnded = endsAtOperand() || !wrapper.code;
    else if (isOption && (text[1] === '-' || wrapper.singleDash)) {
      const spelt = text.split('=', 1)[0]!;
      const name = text[1] === '-' ? fullName(wrapper, spelt) : spelt;
      const attached =
        text.length > spelt.length ? [withText(value, text.slice(spelt.length + 1))] : undefined;
      options.values.set(name, attached ?? (among(valued, name) ? args[++at] : undefined));
    } else if (isOption) {
      for (let i = 1; i < text.length; i++) {
        const name = `-${text[i]}`;
        const takesValue = among(valued, name);
        options.values.set(
          name,
          !takesValue ? undefined : i + 1 < text.length ? [withText(value, text.slice(i + 1))] : args[++at],
        );
        if (takesValue || among(wrapper.attached, name)) break;
      }
    } else if (wrapper.assignments && ASSIGNMENT.test(text)) continue;
    else if (
      wrapper.optionalOperand === 'first'
        ? at === 0
        : operands > 0 && (wrapper.optionalOperand?.test(text) ?? true)
    ) {
      operands--;
    } else if (endsAtOperand()) break;
  }
  return { options, rest: args.slice(at) };
}
