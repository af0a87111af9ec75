/** The arguments of parametric macros. */
import { MacroError } from './syntax.js';

/** `%{quote:...}` puts this around its text, so that it stays one argument. */
export const QUOTE_MARK = '\x1f';

export function splitArguments(text: string): string[] {
  const words = text.match(/(?:\x1f[^\x1f]*\x1f?|[^ \t\x1f])+/g) ?? [];
  return words.map((word) => word.replaceAll(QUOTE_MARK, ''));
}

export interface Arguments {
  /** By letter. An option without a value has undefined. */
  options: Map<string, string | undefined>;
  operands: string[];
}

/** Reads options as GNU getopt does, wherever they stand. The option string `-` turns that off. */
export function parseArguments(name: string, accepted: string, args: readonly string[]): Arguments {
  const parsed: Arguments = { options: new Map(), operands: [] };
  let ended = accepted === '-';
  for (let at = 0; at < args.length; at++) {
    const arg = args[at]!;
    if (!ended && arg === '--') ended = true;
    else if (ended || !/^-./s.test(arg)) parsed.operands.push(arg);
    else {
      for (let i = 1; i < arg.length; i++) {
        const letter = arg[i]!;
        if (letter === ':' || !accepted.includes(letter)) {
          throw new MacroError(`unknown option -${letter} in %${name}(${accepted})`);
        }
        parsed.options.set(letter, undefined);
        if (!accepted.includes(`${letter}:`)) continue;
        const isOptional = accepted.includes(`${letter}::`);
        const value = arg.slice(i + 1) || (isOptional ? undefined : args[++at]);
        if (value === undefined && !isOptional) {
          throw new MacroError(`the option -${letter} of %${name} needs a value`);
        }
        parsed.options.set(letter, value);
        break;
      }
    }
  }
  return parsed;
}

/** `%0`, `%1`, `%*`, `%**`, `%#`, `%{-f}` and `%{-f*}`. */
export function automaticMacros(
  name: string,
  args: readonly string[],
  { options, operands }: Arguments,
): [string, string][] {
  const ofOptions = [...options].flatMap(([letter, value]): [string, string][] =>
    value === undefined
      ? [[`-${letter}`, `-${letter}`]]
      : [
          [`-${letter}`, `-${letter} ${value}`],
          [`-${letter}*`, value],
        ],
  );
  return [
    ['0', name],
    ['**', args.join(' ')],
    ['*', operands.join(' ')],
    ['#', `${operands.length}`],
    ...ofOptions,
    ...operands.map((operand, i): [string, string] => [`${i + 1}`, operand]),
  ];
}
