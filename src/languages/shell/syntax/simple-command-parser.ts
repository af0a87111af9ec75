import { Char, isMetacharacter } from './scanner.js';
import { conditionOf } from './test-arguments.js';
import {
  type Assignment,
  type Node,
  type Redirections,
  type Simple,
  type Word,
  literalWord,
} from './tree.js';
import { WordParser, addExpandingBraces } from './word-parser.js';

const ASSIGNED_NAME = /[A-Za-z_]\w*(?=\+?=|\[)/y;
const REDIRECTION = /(?:\d+|\{\w+\})?(?:<<[<-]?|<[>&]|>[>&|]|[<>](?!\())|&>>?/y;
/** Their arguments may be assignments, arrays included. */
const DECLARING = /^(?:declare|export|local|readonly|typeset)$/;
const NONE: readonly never[] = [];

/** The redirections of one command, and where they send standard output and standard error. */
interface Streams {
  redirections: Redirections;
  output: string;
  errors: string;
  hasHereDocument: boolean;
}

function mayBeginRedirection(code: number): boolean {
  return (
    code === Char.greater ||
    code === Char.less ||
    (code >= 48 && code <= 57) ||
    code === Char.ampersand ||
    code === 123
  );
}

function redirectOutput(streams: Streams, descriptor: string, operator: string, target: string): void {
  const isCopy = operator === '>&' && /^[\d-]$/.test(target);
  const destination = !isCopy
    ? target
    : target === '1'
      ? streams.output
      : target === '2'
        ? streams.errors
        : target;
  if (descriptor === '2' || (descriptor === '' && operator.includes('&') && !isCopy)) {
    streams.errors = destination;
  }
  if (descriptor !== '' && descriptor !== '1') return;
  streams.output = destination;
  streams.redirections.silent = true;
}

/** The command itself, or the only one between parentheses or braces. */
function soleCommand(node: Node): Simple | undefined {
  if (node.kind === 'subshell') return soleCommand(node.body);
  if (node.kind === 'list' && node.items.length === 1) return soleCommand(node.items[0]!);
  return node.kind === 'simple' ? node : undefined;
}

/** Reads simple commands: assignments, words and redirections. */
export abstract class SimpleCommandParser extends WordParser {
  /** What follows `name(`. */
  protected abstract functionAfter(name: string): Node;

  protected simpleCommand(): Node {
    const words: Word[] = [];
    const command: Simple = {
      kind: 'simple',
      line: this.line(),
      assignments: NONE,
      words,
      isActive: false,
      declarations: NONE,
      discards: undefined,
      input: undefined,
      source: undefined,
      otherwise: undefined,
      condition: undefined,
    };
    const start = this.position;
    let streams: Streams | undefined;
    let assignments: Assignment[] | undefined;
    let takesAssignments = true;
    for (let code = this.peek(0); code !== Char.newline; code = this.skipBlanks()) {
      if (code === Char.semicolon || code === Char.bar || code === Char.close) break;
      const operator =
        (code < 63 || code === 123) && mayBeginRedirection(code) ? this.take(REDIRECTION) : undefined;
      if (operator !== undefined) {
        streams = this.redirection(operator, streams, command);
        continue;
      }
      const assignment = takesAssignments ? this.assignment() : undefined;
      if (assignment) {
        if (words.length === 0) command.assignments = assignments ??= [];
        else command.declarations = assignments ??= [];
        assignments.push(assignment);
        continue;
      }
      if (words.length === 0 && assignments) command.line = this.line();
      const word = this.word(false);
      if (!word) {
        if (code !== Char.open || words.length === 0) break;
        if (words.length === 1 && command.assignments === NONE && !streams) {
          return this.functionAfter(words[0]!.literal ?? '');
        }
        // `eval a=(b c)`
        if (this.text[this.position - 1] !== '=') break;
        command.isActive = true;
        for (const element of this.elements()) if (element.active) words.push(element);
        continue;
      }
      if (words.length === 0) {
        takesAssignments = word.literal !== undefined && DECLARING.test(word.literal);
        assignments = undefined;
      } else if ((words.length & 15) === 0) this.count(1);
      command.isActive ||= word.active;
      if (word.literal === undefined && word.text.includes('{')) addExpandingBraces(words, word);
      else words.push(word);
    }
    if (this.position === start) this.unexpected();
    this.note(command);
    return streams ? this.wrapped(command, streams) : command;
  }

  /** A compound command with the redirections that follow it. */
  protected withRedirections(body: Node): Node {
    let streams: Streams | undefined;
    for (let operator; mayBeginRedirection(this.skipBlanks()) && (operator = this.take(REDIRECTION));) {
      streams = this.redirection(operator, streams, undefined);
    }
    return streams ? this.wrapped(body, streams) : body;
  }

  private note(command: Simple): void {
    this.count(1);
    const name = command.words[0]?.literal;
    if (name === '[' || name === 'test') command.condition = conditionOf(command.words);
    else if (name && this.parsing.function !== undefined && name !== this.parsing.function) {
      this.parsing.script.callees.add(name);
    }
  }

  private wrapped(body: Node, { redirections, output, errors, hasHereDocument }: Streams): Node {
    const command = soleCommand(body);
    if (command && (errors === '/dev/null' || errors === 'output')) {
      command.discards =
        errors === output && output === '/dev/null' ? 'all' : errors === 'output' ? 'merged' : 'errors';
    }
    const matters = redirections.silent || redirections.words.length > 0 || hasHereDocument;
    return matters ? { kind: 'redirected', body, redirections } : body;
  }

  private redirection(token: string, earlier: Streams | undefined, command: Simple | undefined): Streams {
    const streams = earlier ?? {
      redirections: { words: [], silent: false },
      output: 'output',
      errors: 'errors',
      hasHereDocument: false,
    };
    const descriptor = token.slice(0, token.search(/[<>&]/));
    const operator = token.slice(descriptor.length);
    const line = this.line();
    this.skipBlanks();
    const target = this.word(false);
    const takeInput = (word: Word, at: number): void => {
      if (word.active) streams.redirections.words.push(word);
      if (command && descriptor === '') command.input = { word, line: at };
    };
    if (!target) this.unexpected(`a word after '${operator}'`);
    else if (operator === '<<<') takeInput(target, line);
    else if (operator.startsWith('<<')) {
      const isQuoted = /["'\\]/.test(target.text);
      streams.hasHereDocument ||= !isQuoted;
      this.hereDocuments.push({
        delimiter: target.literal ?? target.text.replace(/["'\\]/g, ''),
        stripsTabs: operator === '<<-',
        isQuoted,
        line,
        take: (body, at) => takeInput(isQuoted ? literalWord(body) : this.expandable(body, at), at),
      });
    } else {
      if (target.active) streams.redirections.words.push(target);
      if (operator === '<' && descriptor === '' && command) command.source = target.literal;
      if (operator[0] !== '<') redirectOutput(streams, descriptor, operator, target.literal ?? target.text);
    }
    return streams;
  }

  private assignment(): Assignment | undefined {
    const name = this.match(ASSIGNED_NAME);
    if (name === undefined) return undefined;
    const { text } = this;
    let at = this.position + name.length;
    const index = text[at] === '[' ? text.slice(at, (at = this.closingOf(at) + 1)) : undefined;
    const append = text[at] === '+';
    if (at === 0 || text[append ? at + 1 : at] !== '=') return undefined;
    const bodies = index === undefined ? NONE : this.bodiesIn(index, this.line());
    this.position = at + (append ? 2 : 1);
    while (text.startsWith('\\\n', this.position)) this.position += 2;
    const isList = this.peek(0) === Char.open;
    const words = isList ? this.elements() : [this.value()];
    if (bodies.length > 0) {
      words.push({
        text: '',
        parts: [{ kind: 'opaque', bodies, text: '$()' }],
        literal: undefined,
        active: true,
      });
    }
    // The position of `list[i]=x` is not followed: x becomes one more element.
    return { name, words, array: isList || index !== undefined, append: append || index !== undefined };
  }

  private value(): Word {
    return this.word(false) ?? literalWord('');
  }

  private elements(): Word[] {
    const words: Word[] = [];
    this.position++;
    while (this.skipLines() !== Char.close) {
      const word = this.word(false);
      if (!word) {
        this.unexpected("')'");
        return words;
      }
      addExpandingBraces(words, word);
      if ((words.length & 15) === 0) this.count(1);
    }
    this.position++;
    // bash takes `a=(b)c` for a string.
    if (!isMetacharacter(this.peek(0))) this.word(false);
    return words;
  }
}
