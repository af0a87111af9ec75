import { baseName } from '../model/paths.js';
import { type ByteOrderMark, byteOrderMark, decode } from '../model/text.js';

/** The kernel reads only 256 bytes of a #! line. */
export const SHEBANG_SIZE = 256;

export interface Shebang {
  interpreter: string;
  /** The program that `env` starts. */
  command?: string;
  /** The options after the interpreter or command. */
  options: string[];
  /** The kernel hands env one argument: without -S, `python3 -u` is taken as the name of one program. */
  unsplit: boolean;
  byteOrderMark?: ByteOrderMark;
  /** Whether a carriage return has become part of the program's name or of its argument. */
  carriageReturn: boolean;
  truncated: boolean;
}

const ENV_LONG_OPTION_WITH_VALUE = /^--(?:unset|chdir|argv0)$/;

/** Splits as `env -S` does. */
function splitWords(text: string): string[] {
  const words = text.replaceAll('\\_', ' ').match(/(?:"[^"]*"|'[^']*'|[^ \t])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

/** Drops env's own options and assignments. */
function commandOfEnv(words: string[]): string[] {
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const attached = /^(?:-[iv0]*S|--split-string=)(.*)/.exec(word)?.[1];
    if (attached) words.unshift(attached);
    else if (/^-[iv0]*[uCPa]$/.test(word) || ENV_LONG_OPTION_WITH_VALUE.test(word)) words.shift();
    else if (!word.startsWith('-') && !word.includes('=')) return [word, ...words];
  }
  return [];
}

export function parseShebang(head: Uint8Array): Shebang | undefined {
  const mark = byteOrderMark(head);
  if (!mark && head[0] !== 0x23) return undefined;
  const text = decode(Buffer.from(head.subarray(0, SHEBANG_SIZE)));
  // `#![...]` opens a Rust source file.
  const match = /^#!(?!\[)[ \t]*([^ \t\r\n\0]*)([^\r\n\0]*)(\r?)/.exec(text);
  if (!match) return undefined;
  const [line, interpreter = '', rest = '', lineEnd] = match;
  const words = splitWords(rest);
  const viaEnv = baseName(interpreter) === 'env';
  const splits = /^[ \t]*(?:-[iv0]*S|--split-string)/.test(rest);
  const unsplit = viaEnv && words.length > 1 && !splits;
  const options = viaEnv ? commandOfEnv(words) : words;
  const command = viaEnv ? options.shift() : undefined;
  return {
    interpreter,
    command,
    options,
    unsplit,
    byteOrderMark: mark,
    // env -S takes it for white space, and perl and ruby do so after an option.
    carriageReturn:
      lineEnd === '\r' && (viaEnv ? !splits : rest === '' || !/^(?:perl|ruby)/.test(baseName(interpreter))),
    truncated: head.length >= SHEBANG_SIZE && line === text && rest === '',
  };
}

/** The name of the program that reads the script. */
export function interpreterName({ interpreter, command, options }: Shebang): string {
  const name = baseName(command ?? interpreter);
  return name === 'busybox' ? (options[0] ?? name) : name;
}

export function isOptionalShell(interpreter: string): boolean {
  return /^(?:t?csh|fish|[mp]?ksh\d*|zsh)$/.test(interpreter);
}
