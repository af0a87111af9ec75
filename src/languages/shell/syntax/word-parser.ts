import { SIMPLE_WORD, simpleWord } from './simple-words.js';
import { Char, Scanner, isMetacharacter } from './scanner.js';
import { type Node, type Parameter, type Part, type Word, literalWord, parameterWord } from './tree.js';

/** Runs of characters that stand for themselves, by where they stand. */
const UNQUOTED = /[^ \t\n;&|()<>"'`$\\]+/y;
const IN_OPERAND = /[^}"'`$\\]+/y;
const IN_QUOTES = /[^"`$\\]+/y;
const IN_HERE_DOCUMENT = /[^`$\\]+/y;

const SIMPLE_PARAMETER = /\$(?:[A-Za-z_]\w*|[\d@*#?$!-])/y;
const BRACED_NAME = /[A-Za-z_]\w*|\d+|[@*#?!-]|\$(?!\{)/y;
const BRACED_PREFIX = /[#!](?=[\w@*])/y;
const OPERATOR = /:?[-=+?]|##?|%%?|,,?|\^\^?/y;
const SUBSTRING = /:\d+(?::\d+)?(?=\})/y;
const ANSI_C_STRING = /\$'(?:[^'\\]|\\[^])*'/y;
const BRACES = /\{[^{}]*(?:,|\.\.)[^{}]*\}/;
const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const NO_WORDS: readonly Word[] = [];
const MAX_BRACE_WORDS = 64;
const MAX_SHARED_WORDS = 100_000;

function decodeAnsiC(text: string): string {
  return text.replace(
    /\\(?:x([\da-f]{1,2})|([0-7]{1,3})|(.))/gis,
    (_, hex?: string, octal?: string, char?: string) =>
      char === undefined
        ? String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal!, 8))
        : (ESCAPES[char] ?? char),
  );
}

function addText(parts: Part[], text: string): void {
  const last = parts.length - 1;
  if (last >= 0 && typeof parts[last] === 'string') parts[last] += text;
  else if (text !== '') parts.push(text);
}

function isActive(part: Part): boolean {
  if (typeof part === 'string') return false;
  if (part.kind !== 'parameter') return part.kind === 'substitution' || part.bodies.length > 0;
  return (
    part.operator !== undefined && (part.operator.endsWith('=') || part.operands.some(({ active }) => active))
  );
}

function wordOf(text: string, parts: Part[]): Word {
  if (parts.length === 0) return literalWord('', text);
  if (parts.length === 1 && typeof parts[0] === 'string') return literalWord(parts[0], text);
  return { text, parts, literal: undefined, active: parts.some(isActive) };
}

/** The commands of all the substitutions among the parts. */
function bodiesOf(parts: readonly Part[]): Node[] {
  return parts.flatMap((part) => {
    if (typeof part === 'string') return [];
    if (part.kind === 'parameter') return part.operands.flatMap((operand) => bodiesOf(operand.parts));
    return part.kind === 'substitution' ? [part.body] : part.bodies;
  });
}

/** Adds a word to a list, as several when it has one plain `{a,b}`. */
export function addExpandingBraces(words: Word[], word: Word): void {
  const { parts } = word;
  const at = word.literal === undefined && word.text.includes('{') ? parts.findIndex(isBraces) : -1;
  const [, before, list, after] =
    (at >= 0 &&
      /^([^{]*)\{([\w./+-]*(?:,[\w./+-]*)+)\}([^{]*)$/.exec((parts[at] as { text: string }).text)) ||
    [];
  const choices = list?.split(',');
  if (!choices || choices.length > MAX_BRACE_WORDS) return void words.push(word);
  for (const choice of choices) {
    const expanded: Part[] = [];
    for (const part of parts.with(at, before! + choice + after!)) {
      if (typeof part === 'string') addText(expanded, part);
      else expanded.push(part);
    }
    words.push(wordOf(word.text, expanded));
  }
}

function isBraces(part: Part): boolean {
  return typeof part === 'object' && part.kind === 'opaque' && !/^[$~<>(]/.test(part.text);
}

/** Reads words: quotes, expansions and substitutions. */
export abstract class WordParser extends Scanner {
  /** The commands up to the `)` that closes a substitution, which it passes. */
  protected abstract substitution(): Node;
  /** A parser for a piece of code that has been cut out. */
  protected abstract parserFor(text: string, line: number): WordParser;
  /** All of the text, as commands. */
  protected abstract program(): Node;

  /** Undefined if none begins here. In the operand of `=~`, `|` and parentheses are part of the word. */
  protected word(isRegex: boolean): Word | undefined {
    const start = this.position;
    SIMPLE_WORD.lastIndex = start;
    if (isRegex || !SIMPLE_WORD.test(this.text)) return this.anyWord(isRegex);
    const text = this.text.slice(start, (this.position = SIMPLE_WORD.lastIndex));
    const { words } = this.parsing;
    let word = words.get(text);
    if (word === undefined) {
      word = simpleWord(text);
      if (words.size < MAX_SHARED_WORDS) words.set(text, word);
    }
    return word;
  }

  /** Text in which only `$`, backticks and backslashes are special, as in a here-document. */
  protected expandable(text: string, line: number): Word {
    if (!/[$`\\]/.test(text)) return literalWord(text);
    return this.late(() => {
      const [parser, parts] = [this.parserFor(text, line), [] as Part[]];
      parser.addDoubleQuoted(parts, IN_HERE_DOCUMENT);
      return wordOf('', parts);
    });
  }

  /** The commands in arithmetic or in a subscript. */
  protected bodiesIn(text: string, line: number): Node[] {
    return /\$\(|`/.test(text) ? bodiesOf(this.expandable(text, line).parts) : [];
  }

  /** Where the bracket at `start` is closed, or -1. */
  protected closingOf(start: number): number {
    const { text } = this;
    const [open, close] = text[start] === '(' ? '()' : '[]';
    for (let at = start, depth = 0; at < text.length; at++) {
      const char = text[at]!;
      if (char === '\\') at++;
      else if (char === '"' || char === "'") at = Math.max(at, text.indexOf(char, at + 1));
      else if (char === open) depth++;
      else if (char === close && --depth === 0) return at;
    }
    return -1;
  }

  /** Takes the inside of `((...))` if that stands at the offset. `((a) | b)` is two subshells. */
  protected arithmetic(offset: number): string | undefined {
    const inner = this.position + offset + 1;
    const end = this.peek(offset + 1) === Char.open ? this.closingOf(inner) : -1;
    if (end < 0 || this.text[end + 1] !== ')') return undefined;
    this.position = end + 2;
    return this.text.slice(inner + 1, end);
  }

  private anyWord(isRegex: boolean): Word | undefined {
    const start = this.position;
    const parts: Part[] = [];
    for (let code = this.peek(0); code !== Char.end; code = this.peek(0)) {
      if (isMetacharacter(code)) {
        if (code <= Char.space || !this.addParenthesised(parts, code, start, isRegex)) break;
      } else if (!this.addQuotedOrExpanded(parts, code, false)) {
        const isFirst = this.position === start;
        this.addUnquoted(parts, this.take(UNQUOTED)!, isFirst, isRegex);
      }
    }
    if (this.position === start) return undefined;
    const text = this.text.slice(start, this.position);
    return text === '${1+"$@"}' ? parameterWord('@') : wordOf(text, parts);
  }

  private late<T>(parse: () => T): T {
    const { isLate } = this.parsing;
    this.parsing.isLate = true;
    this.enter();
    const result = parse();
    this.leave();
    this.parsing.isLate = isLate;
    return result;
  }

  private addUnquoted(parts: Part[], run: string, isFirst: boolean, isRegex: boolean): void {
    if (isRegex || !((isFirst && run[0] === '~') || (run.includes('{') && BRACES.test(run)))) {
      addText(parts, run);
    } else parts.push({ kind: 'opaque', bodies: [], text: run });
  }

  /** Process substitutions, extended globs and the groups of a regular expression. */
  private addParenthesised(parts: Part[], code: number, start: number, isRegex: boolean): boolean {
    const { position, text } = this;
    if ((code === Char.less || code === Char.greater) && this.peek(1) === Char.open) {
      this.position += 2;
      parts.push({ kind: 'opaque', bodies: [this.substitution()], text: '<()' });
      return true;
    }
    if (isRegex && code === Char.bar) return (addText(parts, '|'), this.skip('|'));
    if (code !== Char.open) return false;
    const isGlob = position > start && '?*+@!'.includes(text[position - 1]!) && this.peek(1) !== Char.close;
    const end = isRegex || isGlob ? this.closingOf(position) : -1;
    if (end < 0) return false;
    const group = text.slice(position, end + 1);
    if (isRegex && !/[$`"']/.test(group)) addText(parts, group);
    else parts.push({ kind: 'opaque', bodies: this.bodiesIn(group, this.line()), text: group });
    this.position = end + 1;
    return true;
  }

  /** Returns whether a quote, an escape or an expansion begins here. */
  private addQuotedOrExpanded(parts: Part[], code: number, quoted: boolean): boolean {
    if (code === Char.dollar) this.addDollar(parts, quoted);
    else if (code === Char.backtick) this.addBackticks(parts, quoted);
    else if (code === Char.doubleQuote) {
      const line = this.line();
      this.position++;
      this.addDoubleQuoted(parts, IN_QUOTES);
      if (!this.skip('"')) this.fail('a double quote is never closed', line);
    } else if (code === Char.quote) {
      const end = this.text.indexOf("'", this.position + 1);
      if (end < 0) this.fail('a single quote is never closed');
      else addText(parts, this.text.slice(this.position + 1, end));
      this.position = end < 0 ? this.text.length : end + 1;
    } else if (code === Char.backslash) {
      const char = this.text[this.position + 1];
      if (char !== '\n') addText(parts, char ?? '\\');
      this.position += char === undefined ? 1 : 2;
    } else return false;
    return true;
  }

  private addDoubleQuoted(parts: Part[], plain: RegExp): void {
    const escapable = plain === IN_QUOTES ? '$`\\\n"' : '$`\\\n';
    for (let code = this.peek(0); code !== Char.end; code = this.peek(0)) {
      if (code === Char.dollar) this.addDollar(parts, true);
      else if (code === Char.doubleQuote && plain === IN_QUOTES) return;
      else if (code !== Char.backtick && code !== Char.backslash) addText(parts, this.take(plain)!);
      else if (code === Char.backtick || escapable.includes(this.text[this.position + 1] ?? ' ')) {
        this.addQuotedOrExpanded(parts, code, true);
      } else addText(parts, this.text[this.position++]!);
    }
  }

  private addBackticks(parts: Part[], quoted: boolean): void {
    const { text, position } = this;
    const line = this.line();
    let end = position + 1;
    while (end < text.length && text[end] !== '`') end += text[end] === '\\' ? 2 : 1;
    this.position = Math.min(end + 1, text.length);
    if (end >= text.length) return this.fail('a backtick is never closed', line);
    const code = text.slice(position + 1, end).replace(quoted ? /\\([$`\\"])/g : /\\([$`\\])/g, '$1');
    parts.push({ kind: 'substitution', body: this.late(() => this.parserFor(code, line).program()), quoted });
  }

  private addDollar(parts: Part[], quoted: boolean): void {
    const simple = this.take(SIMPLE_PARAMETER);
    if (simple !== undefined) {
      const name = simple.slice(1);
      return void parts.push({
        kind: 'parameter',
        name,
        quoted,
        index: undefined,
        operator: undefined,
        operands: NO_WORDS,
      });
    }
    const next = this.text[this.position + 1];
    if (next === '{') return void parts.push(this.braced(quoted));
    if (next === '(' || next === '[') {
      const line = this.line();
      const end = next === '[' ? this.closingOf(this.position + 1) : -1;
      const expression =
        next === '('
          ? this.arithmetic(1)
          : end < 0
            ? undefined
            : this.text.slice(this.position + 2, (this.position = end + 1) - 1);
      if (expression !== undefined) {
        return void parts.push({
          kind: 'opaque',
          bodies: this.bodiesIn(expression, line),
          text: `$((${expression}))`,
        });
      }
      if (this.skip('$(')) {
        return void parts.push({ kind: 'substitution', body: this.substitution(), quoted });
      }
    }
    const string = next === "'" && !quoted ? this.take(ANSI_C_STRING) : undefined;
    if (string !== undefined) return addText(parts, decodeAnsiC(string.slice(2, -1)));
    this.position++;
    if (next !== '"' || quoted) addText(parts, '$');
  }

  private braced(quoted: boolean): Part {
    const start = this.position;
    const line = this.line();
    this.position += 2;
    const prefix = this.take(BRACED_PREFIX);
    const name = this.take(BRACED_NAME);
    const end = this.text[this.position] === '[' ? this.closingOf(this.position) : -1;
    const index = end < 0 ? undefined : this.text.slice(this.position + 1, (this.position = end + 1) - 1);
    let operator = prefix === '#' ? 'length' : undefined;
    let operands = NO_WORDS;
    let isUnderstood = name !== undefined && prefix !== '!';
    if (!this.skip('}')) {
      const range = this.take(SUBSTRING);
      operator = range === undefined ? this.take(OPERATOR) : 'substring';
      const operand = this.operand(quoted && operator !== undefined && /[-=+?]/.test(operator));
      operands =
        range === undefined
          ? [operand]
          : range
              .slice(1)
              .split(':')
              .map((number) => literalWord(number));
      isUnderstood &&= operator !== undefined && prefix === undefined;
      if (!this.skip('}')) this.fail("a '${' is never closed", line);
    }
    const parameter: Parameter = { kind: 'parameter', name: name ?? '', quoted, index, operator, operands };
    const inIndex = index === undefined ? undefined : this.bodiesIn(index, line);
    if (isUnderstood && !inIndex?.length) return parameter;
    return {
      kind: 'opaque',
      bodies: [...(inIndex ?? []), ...bodiesOf([parameter])],
      text: this.text.slice(start, this.position),
    };
  }

  /** What follows the operator of `${...}`. In double quotes, a default's single quotes are plain characters. */
  private operand(keepsQuotes: boolean): Word {
    const start = this.position;
    const parts: Part[] = [];
    this.enter();
    for (let code = this.peek(0); code !== Char.end && code !== 125; code = this.peek(0)) {
      if (code === Char.quote && keepsQuotes) addText(parts, this.text[this.position++]!);
      else if (!this.addQuotedOrExpanded(parts, code, false)) addText(parts, this.take(IN_OPERAND)!);
    }
    this.leave();
    const text = this.text.slice(start, this.position);
    return wordOf(text, text.startsWith('~') ? [{ kind: 'opaque', bodies: bodiesOf(parts), text }] : parts);
  }
}
