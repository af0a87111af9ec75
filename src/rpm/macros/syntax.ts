/** Where macro calls and definitions end. */
import { InputError } from '../../model/errors.js';
import { endOfLine } from '../../model/text.js';

export class MacroError extends InputError {}

const CLOSERS: Record<string, string | undefined> = { '{': '}', '(': ')', '[': ']' };
const BARE_CALL = /([!?]*)(-?\w*(?:\*\*?|#)?)/y;

/** The position of the bracket that closes the one at `start`, or -1. A backslash hides the next character. */
function closingBracket(text: string, start: number): number {
  const [opener, closer] = [text[start], CLOSERS[text[start]!]];
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === opener) depth++;
    else if (text[at] === closer && --depth === 0) return at;
  }
  return -1;
}

export interface Invocation {
  /** `(` for a shell command and `[` for an expression, whose text is then in `argument`. */
  form: 'bare' | '{' | '(' | '[';
  name: string;
  negated: boolean;
  /** It has a `?`. */
  conditional: boolean;
  /** What follows the colon. */
  argument?: string;
  /** What follows a space. After a bare name they are only arguments if the macro takes any. */
  words?: string;
  /** Where the text goes on: after the name or bracket, and after the words of a bare call. */
  end: number;
  endOfWords: number;
}

/** Reads the call whose `%` stands just before `start`. */
export function readInvocation(text: string, start: number): Invocation {
  const form = text[start];
  const describe = (flags: string): Pick<Invocation, 'negated' | 'conditional'> => ({
    negated: flags.split('!').length % 2 === 0,
    conditional: flags.includes('?'),
  });
  if (form !== '{' && form !== '(' && form !== '[') {
    BARE_CALL.lastIndex = start;
    const [, flags = '', name = ''] = BARE_CALL.exec(text)!;
    const end = BARE_CALL.lastIndex;
    const call: Invocation = { form: 'bare', name, ...describe(flags), end, endOfWords: end };
    if (text[end] !== ' ' && text[end] !== '\t') return call;
    const lineEnd = endOfLine(text, end);
    const continues = text[lineEnd] === '\n' && text[lineEnd - 1] === '\\';
    return { ...call, words: text.slice(end, lineEnd), endOfWords: continues ? lineEnd + 1 : lineEnd };
  }
  const close = closingBracket(text, start);
  if (close < 0) {
    throw new MacroError(`unterminated ${form} in '%${text.slice(start, start + 40).split('\n')[0]}'`);
  }
  const inner = text.slice(start + 1, close);
  const ends = { end: close + 1, endOfWords: close + 1 };
  if (form !== '{') return { form, name: '', negated: false, conditional: false, argument: inner, ...ends };
  const [head, flags = '', name = '', separator] = /^([!?]*)([^ :}]*)([ :]?)/.exec(inner)!;
  const rest = inner.slice(head.length);
  return {
    form,
    name,
    ...describe(flags),
    ...ends,
    argument: separator === ':' ? rest : undefined,
    words: separator === ' ' ? rest : undefined,
  };
}

/**
 * Where the logical line that begins at `start` ends. It goes on after a backslash, and while a `%{`, `%(` or `%[`
 * is open. `open` says that the text ended first.
 */
export function logicalLineEnd(text: string, start: number): { end: number; open: boolean } {
  const depths: Record<string, number> = { '{': 0, '(': 0, '[': 0 };
  const isOpen = (): boolean => depths['{']! + depths['(']! + depths['[']! > 0;
  for (let at = start; at < text.length; at++) {
    const char = text[at]!;
    if (char === '\n' && !isOpen()) return { end: at, open: false };
    if (char === '\\' || (char === '%' && text[at + 1] === '%')) at++;
    else if (char === '%' && CLOSERS[text[at + 1] ?? '']) depths[text[++at]!]!++;
    else if (CLOSERS[char] && depths[char]) depths[char]++;
    else if (char === '}' || char === ')' || char === ']') {
      const opener = char === '}' ? '{' : char === ')' ? '(' : '[';
      if (depths[opener]) depths[opener]--;
    }
  }
  return { end: text.length, open: isOpen() };
}

export interface Definition {
  name: string;
  options?: string;
  body: string;
  /** Where the text goes on. */
  end: number;
  /** The body follows the name without white space. */
  cramped: boolean;
}

export function checkName(name: string): void {
  if (!/^(?:[A-Za-z]|_\w)/.test(name)) throw new MacroError(`'%${name}' cannot be the name of a macro`);
}

const DEFINITION_HEAD = /[ \t]*(\w*)(?:\(([^)]*)(\)?))?([ \t]*)/y;

/** Reads `NAME[(OPTIONS)] BODY`. In `%{define ...}` the body is `enclosed`: all the rest, as it is. */
export function readDefinition(text: string, start: number, enclosed: boolean): Definition {
  DEFINITION_HEAD.lastIndex = start;
  const [, name = '', options, closed, gap] = DEFINITION_HEAD.exec(text)!;
  const at = DEFINITION_HEAD.lastIndex;
  if (options !== undefined && !closed) throw new MacroError(`the options of the macro %${name} do not end`);
  let body = text.slice(at);
  let end = text.length;
  if (!enclosed) {
    const grouped = text[at] === '{';
    const line = grouped ? { end: closingBracket(text, at) + 1, open: false } : logicalLineEnd(text, at);
    if (line.open || line.end === 0) throw new MacroError(`the body of the macro %${name} does not end`);
    body = grouped
      ? text.slice(at + 1, line.end - 1)
      : text
          .slice(at, line.end)
          .replace(/\\([^]?)/g, '$1')
          .trimEnd();
    for (end = line.end; text[end] === '\n' || text[end] === '\r';) end++;
  }
  checkName(name);
  if (body === '') throw new MacroError(`the macro %${name} has an empty body`);
  return { name, options, body, end, cramped: gap === '' && !text.startsWith('\\\n', at) };
}
