import { setFlagsFromString } from 'node:v8';
import { InputError, quoted } from '../../model/errors.js';
import { escapeRegExp } from '../../model/text.js';

const CLASSES: Record<string, string | undefined> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: ' \\t-\\r',
  upper: 'A-Z',
  xdigit: '0-9A-Fa-f',
};

/** A bracket expression, an escape, or a repetition that follows another. */
const SPECIAL = /\[(\^?)(\]?(?:\[:\w+:\]|[^\]])*)\]|\\([^])|([*+?]{2,})/g;

/** Compiles a POSIX extended regular expression, with the escapes that glibc adds. */
export function posixRegex(pattern: string): RegExp {
  // A pattern from a stranger's spec must not be able to backtrack for ever.
  setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks');
  const invalid = new InputError(`invalid regular expression ${quoted(pattern)}`);
  const source = pattern.replace(
    SPECIAL,
    (_, negation?: string, members?: string, escaped?: string, repeats?: string) => {
      if (repeats) return /^\++$/.test(repeats) ? '+' : /^\?+$/.test(repeats) ? '?' : '*';
      if (escaped) {
        return /[<>]/.test(escaped)
          ? '\\b'
          : /[wWsSbB1-9]/.test(escaped)
            ? `\\${escaped}`
            : escapeRegExp(escaped);
      }
      // Within brackets a backslash is an ordinary character.
      const set = members!.replace(/\[:(\w+):\]|[\\\][]/g, (char, name?: string) => {
        if (name && !CLASSES[name]) throw invalid;
        return name ? CLASSES[name]! : `\\${char}`;
      });
      return `[${negation}${set}]`;
    },
  );
  try {
    return new RegExp(source, 's');
  } catch {
    throw invalid;
  }
}
