import { LimitError, quoted, unclosedHereDocument } from '../../../model/errors.js';
import { LIMITS } from '../../../model/limits.js';
import { endOfLine } from '../../../model/text.js';
import type { Script, Word } from './tree.js';

/** What the parsers of one script share. Backticks and here-documents each get a parser of their own. */
export interface Parsing {
  readonly script: Script;
  /** One Word for all the simple words of one spelling. */
  readonly words: Map<string, Word>;
  readonly hasDirectives: boolean;
  depth: number;
  /** The function whose body is being read. */
  function: string | undefined;
  /** Inside code that the shell parses only when it runs it. A fault there is no error of the script's. */
  isLate: boolean;
}

export interface HereDocument {
  delimiter: string;
  stripsTabs: boolean;
  isQuoted: boolean;
  line: number;
  take(body: string, line: number): void;
}

export const enum Char {
  tab = 9,
  newline = 10,
  space = 32,
  doubleQuote = 34,
  hash = 35,
  dollar = 36,
  ampersand = 38,
  quote = 39,
  open = 40,
  close = 41,
  semicolon = 59,
  less = 60,
  greater = 62,
  backslash = 92,
  backtick = 96,
  bar = 124,
  /** What `peek` gives at the end of the text. */
  end = -1,
}

const EMPTY_LINES = /[ \t\n]*(?:#[^\n]*[ \t\n]*){0,1000}/y;
const TOKEN = /;;&?|&&|\|\||[^\s;&|()<>]+|[^]/y;

/** Whether the character ends a word. */
export function isMetacharacter(code: number): boolean {
  return code <= 32
    ? code === 32 || code === 10 || code === 9 || code === -1
    : code === 59 || code === 41 || code === 124 || code === 38 || code === 40 || code === 62 || code === 60;
}

/** The position in shell code, and what lies between its words: blanks, comments and here-documents. */
export class Scanner {
  protected position = 0;
  /** They begin after the next newline. */
  protected hereDocuments: HereDocument[] = [];
  /** How many `$(` are open. */
  protected substitutions = 0;
  /** -1 on the last line. */
  private lineEnd: number;

  constructor(
    protected readonly parsing: Parsing,
    protected readonly text: string,
    private lineNumber: number,
  ) {
    this.lineEnd = text.indexOf('\n');
  }

  protected line(): number {
    for (; this.lineEnd < this.position && this.lineEnd >= 0; this.lineNumber++) {
      this.lineEnd = this.text.indexOf('\n', this.lineEnd + 1);
    }
    return this.lineNumber;
  }

  protected peek(offset: number): number {
    const at = this.position + offset;
    return at < this.text.length ? this.text.charCodeAt(at) : -1;
  }

  /** What a sticky pattern matches here. */
  protected match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.text) ? this.text.slice(this.position, pattern.lastIndex) : undefined;
  }

  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    return pattern.test(this.text)
      ? this.text.slice(this.position, (this.position = pattern.lastIndex))
      : undefined;
  }

  protected skip(token: string): boolean {
    if (!this.text.startsWith(token, this.position)) return false;
    this.position += token.length;
    return true;
  }

  /** Moves to the next word or operator of this line, and returns its first character. */
  protected skipBlanks(): number {
    const { text } = this;
    for (let at = this.position; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === Char.space || code === Char.tab) continue;
      this.position = at;
      if (code === Char.backslash && text.charCodeAt(at + 1) === Char.newline) at++;
      else if (code !== Char.hash) return code;
      else {
        const end = endOfLine(text, at);
        if (this.parsing.hasDirectives) {
          this.parsing.script.comments!.push({ text: text.slice(at, end), line: this.line() });
        }
        at = end - 1;
      }
    }
    this.position = text.length;
    return Char.end;
  }

  protected skipLines(): number {
    if (this.hereDocuments.length === 0 && !this.parsing.hasDirectives) {
      EMPTY_LINES.lastIndex = this.position;
      EMPTY_LINES.test(this.text);
      this.position = EMPTY_LINES.lastIndex;
    }
    let code = this.skipBlanks();
    for (; code === Char.newline; code = this.skipBlanks()) {
      this.position++;
      if (this.hereDocuments.length > 0) this.readHereDocuments();
    }
    return code;
  }

  protected readHereDocuments(): void {
    for (const document of this.hereDocuments.splice(0)) this.readHereDocument(document);
  }

  /** The parser carries on after a fault, so that what can be read is kept. Only the first is reported. */
  protected fail(message: string, line = this.line()): void {
    const { script, isLate } = this.parsing;
    if (!isLate) script.syntaxError ??= { line, message };
    else if (!script.warnings.some((warning) => warning.line === line)) {
      script.warnings.push({ line, message: `a substitution will fail when it runs: ${message}` });
    }
  }

  /** `wanted` is what should have stood here. Returns what does. */
  protected unexpected(wanted?: string): string {
    const token = this.match(TOKEN) ?? '';
    const found = token === '' ? 'end of file' : token === '\n' ? 'end of line' : quoted(token);
    this.fail(wanted ? `expected ${wanted}, found ${found}` : `unexpected ${found}`);
    return token;
  }

  /** Call `leave` when the nested construct is read. */
  protected enter(): void {
    if (++this.parsing.depth <= LIMITS.shellNesting) return;
    throw new LimitError(`nested deeper than the limit of ${LIMITS.shellNesting} levels`, this.line());
  }

  protected leave(): void {
    this.parsing.depth--;
  }

  protected count(commands: number): void {
    if ((this.parsing.script.size += commands) <= LIMITS.scriptCommands) return;
    throw new LimitError(
      `more than the limit of ${LIMITS.scriptCommands} commands; leave it out with --skip`,
    );
  }

  private readHereDocument({ delimiter, stripsTabs, isQuoted, line, take }: HereDocument): void {
    const { text } = this;
    const [start, firstLine] = [this.position, this.line()];
    for (let at = start; at < text.length; at = endOfLine(text, at) + 1) {
      let word = at;
      if (stripsTabs) while (text.charCodeAt(word) === Char.tab) word++;
      if (!text.startsWith(delimiter, word)) continue;
      const next = text[word + delimiter.length] ?? '\n';
      const continues = !isQuoted && at > start && text[at - 2] === '\\' && text[at - 3] !== '\\';
      // In a substitution, bash lets the closing parenthesis follow on the same line.
      if (continues || (next !== '\n' && !(next === ')' && this.substitutions > 0))) continue;
      this.position = Math.min(word + delimiter.length + (next === '\n' ? 1 : 0), text.length);
      return take(text.slice(start, at), firstLine);
    }
    this.parsing.script.warnings.push({ line, message: unclosedHereDocument(delimiter) });
    this.position = text.length;
    take(text.slice(start), firstLine);
  }
}
