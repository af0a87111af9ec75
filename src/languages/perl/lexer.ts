/**
 * Splits Perl into tokens without running it. Only perl can do that for certain: where `/` may divide or start a
 * pattern, the token before it decides, as it does for a human reader.
 */
import { wordSet } from '../../model/collections.js';
import { endOfLine, escapeRegExp } from '../../model/text.js';

export type TokenKind =
  'word' | 'variable' | 'number' | 'string' | 'words' | 'command' | 'operator' | 'other';

export interface Token {
  kind: TokenKind;
  /** For a string or a `qw` list, what stands between its delimiters. */
  text: string;
  offset: number;
  /** Whether variables are filled in, in a string or a command. */
  interpolates: boolean;
}

const WORD = /(?:::)?[A-Za-z_]\w*(?:::\w*)*/y;
const OLD_SEPARATOR = /(?:'[A-Za-z_]\w*)+/y;
const NUMBER = /v?\d[\d_]*(?:\.\d[\d_]*)*(?:\.(?![.\w]))?\w*/y;
const VARIABLE =
  /[$@%&*](?:#?\$*(?:::)?[A-Za-z_]\w*(?:(?:::|'(?=[A-Za-z_]))\w*)*|\{\^?\w+\}|\^[A-Z]|\d+)|\$[^\s\w{]|@[-+$]|%[-+!]|\*["'`/#;,|\\](?=\s*[=;,{)])/y;
const OPERATOR = /=>|->|&&=?|\|\|=?|\/\/=?|[=!]~|[=!<>]=|<<|\+\+|--|[^]/y;
const HERE_DOCUMENT = /<<(~?)(?:[ \t]*(["'`])([^\n]*?)\2|\\?([A-Za-z_]\w*))/y;
const READ_LINE = /<[^\s<>=;][^\n<>;]{0,200}>|<>/y;
const PROTOTYPE = /\s*(?:[\w:]+\s*)?\([\s$@%&*;\\[\]+_]*\)/y;
const FORMAT = /[ \t]*(?:[\w:]+[ \t]*)?=[ \t]*\n/y;
const IS_KEY = /\s*=>/y;
const SPACE_AND_COMMENTS = /(?:\s+(?:#.*)?)*/y;
const LITERAL = /^(?:'|q\W|qx'|[^"`q])/;
const FLAGS = /[a-z]*/y;

/** How many delimited parts each quoting operator has. */
const QUOTE_PARTS = new Map(Object.entries({ q: 1, qq: 1, qw: 1, qx: 1, qr: 1, m: 1, s: 2, tr: 2, y: 2 }));
const CLOSERS: Record<string, string | undefined> = { '(': ')', '[': ']', '{': '}', '<': '>' };
/** After any other word, such as a constant, `/` divides. */
const BEFORE_OPERAND =
  wordSet(`and or not xor if unless elsif while until when return split grep map join push
  unshift print printf say die warn eq ne lt gt le ge cmp x for foreach scalar defined ok like unlike`);
const BEFORE_OLD_NAME = wordSet('use no require package');

/**
 * For `Lexer.skip`: a run of tokens without these words and endings, each of which reads the same wherever it stands.
 * So it has no `/` or `<`, and opens no brace that it does not close. It ends in a `;`, a comma or a closing bracket.
 */
export function plainRun(words: readonly string[], endings: readonly string[]): RegExp {
  const special = [...words, ...QUOTE_PARTS.keys(), 'sub', 'format', '__END__', '__DATA__'].join('|');
  const isPlainEnd = `(?<!${endings.map(escapeRegExp).join('|')})`;
  const rest = String.raw`\w*(?:::\w+){0,9}(?![\w']|::)${isPlainEnd}`;
  const token = [
    String.raw`[ \t\r]+(?![ \t\r])|\n(?!=)|#[^\n]*(?=\n)`,
    String.raw`[-+=>.,;:!?|\\()[\]]|[%&*](?=[A-Za-z_\s$&{])|[$@](?=\{)|@(?=\$[A-Za-z_])`,
    String.raw`(?:[$@]|(?!(?:${special})\b))[A-Za-z_]${rest}|\d\w*(?![\w'])`,
    ...[`'`, `"`].map(
      (quote) => String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*){0,9}${isPlainEnd}${quote}`,
    ),
  ].join('|');
  return new RegExp(String.raw`(?:${token}|\{(?:${token}){0,99}\}){0,199}[;,)}]`, 'y');
}

export class Lexer {
  private at = 0;
  private previous: Token = { kind: 'operator', text: ';', offset: 0, interpolates: false };
  /** The text of the token that was just scanned. */
  private content = '';
  private expectsOperand = true;
  /** The ends of the here-documents that begin on the next line. */
  private hereDocuments: { end: RegExp; delimiter: string; offset: number }[] = [];
  /** The here-document that is never closed. */
  unclosed: { delimiter: string; offset: number } | undefined;
  /** For each open brace, whether an operand follows its end: it does after a block, not after a subscript. */
  private readonly braces: boolean[] = [];

  constructor(private readonly text: string) {}

  next(): Token | undefined {
    this.skipBlank();
    if (this.at >= this.text.length) return undefined;
    const offset = this.at;
    const kind = this.scan();
    const text = this.content;
    const before = this.previous;
    this.previous = {
      kind,
      text,
      offset,
      interpolates:
        (kind === 'string' || kind === 'command') && !LITERAL.test(this.text.slice(offset, offset + 3)),
    };
    if (kind !== 'operator') {
      this.expectsOperand = kind === 'word' && BEFORE_OPERAND.has(text) && before.text !== '->';
    } else if (text === '{') {
      this.braces.push(before.kind === 'word' || before.text === ')' || before.text === ';');
      this.expectsOperand = true;
    } else if (text === '}') this.expectsOperand = this.braces.pop() ?? true;
    else if (text !== '++' && text !== '--') this.expectsOperand = text !== ')' && text !== ']';
    return this.previous;
  }

  /** Passes over all but the last token of a `plainRun`, which is many times as fast as reading them. */
  skip(run: RegExp): void {
    if (this.hereDocuments.length === 0 && this.sees(run)) this.at = run.lastIndex - 1;
  }

  private token(kind: TokenKind, content: string): TokenKind {
    this.content = content;
    return kind;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const start = this.at;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** Moves to the end of the next line that matches, or of the text. */
  private skipPast(line: RegExp): boolean {
    line.lastIndex = this.at;
    const found = line.test(this.text);
    this.at = found ? line.lastIndex : this.text.length;
    return found;
  }

  /** White space, comments, POD and the bodies of here-documents. */
  private skipBlank(): void {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === 0x0a && this.hereDocuments.length > 0) {
        for (const document of this.hereDocuments.splice(0)) {
          this.at++;
          if (!this.skipPast(document.end)) this.unclosed ??= document;
        }
      } else if (code <= 0x20) this.at++;
      else if (code === 0x23) this.at = endOfLine(text, this.at);
      else if (
        code === 0x3d &&
        (this.at === 0 || text[this.at - 1] === '\n') &&
        /[a-zA-Z]/.test(text[this.at + 1] ?? '')
      ) {
        this.at++;
        this.skipPast(/^=cut\b.*/gm);
      } else return;
    }
  }

  private scan(): TokenKind {
    const char = this.text[this.at]!;
    switch (char) {
      case '(':
      case ')':
      case '{':
      case '}':
      case '[':
      case ']':
      case ';':
      case ',':
        this.at++;
        return this.token('operator', char);
    }
    if (char === '"' || char === "'") return this.token('string', this.delimited());
    if (char === '`') return this.token('command', this.delimited());
    if (char === '/' && this.expectsOperand) return this.quoted('m');
    if ((char >= '0' && char <= '9') || (char === 'v' && this.sees(/v\d+(?:\.\d+)*\b/y))) {
      return this.token('number', this.match(NUMBER)!);
    }
    const word = char >= 'A' || char === ':' ? this.match(WORD) : undefined;
    if (word) return this.word(word);
    const isSigil =
      char === '$' ||
      char === '@' ||
      ('%&*'.includes(char) && (this.expectsOperand || this.previous.kind === 'word'));
    const variable = isSigil ? this.match(VARIABLE) : undefined;
    if (variable) return this.token('variable', variable);
    if (char === '<' && (this.hereDocument() || (this.expectsOperand && this.match(READ_LINE)))) {
      return this.token('other', '<>');
    }
    return this.token('operator', this.match(OPERATOR)!);
  }

  private word(word: string): TokenKind {
    const { kind, text: before } = this.previous;
    if (kind === 'operator' && before === '->') return this.token('other', word);
    if (this.sees(IS_KEY) || (before === '{' && this.sees(/\s*\}/y))) return this.token('string', word);
    if (word === '__END__' || word === '__DATA__') this.at = this.text.length;
    else if (word === 'sub') this.match(PROTOTYPE);
    else if (word === 'format' && this.expectsOperand && this.match(FORMAT)) {
      this.skipPast(/^\.[ \t]*$/gm);
      return this.token('operator', ';');
    } else if (kind === 'word' && BEFORE_OLD_NAME.has(before) && !QUOTE_PARTS.has(word)) {
      return this.token('word', word + (this.match(OLD_SEPARATOR)?.replaceAll("'", '::') ?? ''));
    }
    // `-s $file` is a file test, and a sub may be named y.
    const isQuote =
      QUOTE_PARTS.has(word) &&
      before !== 'sub' &&
      !(word === 's' && this.text[this.at - 2] === '-') &&
      !this.sees(/\s*[;)]\s/y);
    return isQuote ? this.quoted(word) : this.token('word', word);
  }

  private hereDocument(): boolean {
    HERE_DOCUMENT.lastIndex = this.at;
    const [whole, indented, , quotedEnd, bareEnd] = HERE_DOCUMENT.exec(this.text) ?? [];
    // `1<<BITS` shifts, but `print $handle <<END` does not.
    const shifts =
      this.previous.kind === 'number' ||
      (!this.expectsOperand &&
        bareEnd !== undefined &&
        !/\s/.test(this.text[this.at - 1]!) &&
        this.previous.kind !== 'word');
    if (whole === undefined || shifts) return false;
    const delimiter = quotedEnd ?? bareEnd!;
    const end = new RegExp(`^${indented ? '[ \\t]*' : ''}${escapeRegExp(delimiter)}$`, 'gm');
    this.hereDocuments.push({ end, delimiter, offset: this.at });
    this.at += whole.length;
    return true;
  }

  private quoted(operator: string): TokenKind {
    this.match(SPACE_AND_COMMENTS);
    const isPaired = CLOSERS[this.text[this.at] ?? ''] !== undefined;
    const content = this.delimited();
    if (QUOTE_PARTS.get(operator) === 2) {
      if (isPaired) this.match(SPACE_AND_COMMENTS);
      else this.at--;
      this.delimited();
    }
    if (operator === 'q' || operator === 'qq' || operator === 'qw') {
      return this.token(operator === 'qw' ? 'words' : 'string', content);
    }
    if (operator === 'qx') return this.token('command', content);
    this.match(FLAGS);
    return this.token('other', operator);
  }

  private delimited(): string {
    const { text } = this;
    const opener = text.charCodeAt(this.at);
    const closer = CLOSERS[text[this.at] ?? '']?.charCodeAt(0) ?? opener;
    const start = ++this.at;
    for (let depth = 1; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === closer && --depth === 0) break;
      if (code === 0x5c) this.at++;
      else if (code === opener && code !== closer) depth++;
    }
    return text.slice(start, this.at++);
  }
}

/** The tokens of a file, or only up to the end of the statement after the one at this offset. */
export function tokensOf(text: string, last = Infinity): Token[] {
  const [lexer, tokens] = [new Lexer(text), [] as Token[]];
  for (let token, depth = 0, ends = 0; ends < 2 && (token = lexer.next());) {
    tokens.push(token);
    if (token.kind !== 'operator') continue;
    if ('([{'.includes(token.text)) depth++;
    else if (')]}'.includes(token.text)) depth = Math.max(depth - 1, 0);
    else if (token.text === ';' && depth === 0 && token.offset > last) ends++;
  }
  return tokens;
}
