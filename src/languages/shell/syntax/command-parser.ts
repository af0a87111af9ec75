import { getOrCreate } from '../../../model/collections.js';
import { ConditionalParser } from './conditional-parser.js';
import { Char } from './scanner.js';
import { endsScript } from './script-end.js';
import {
  type CaseItem,
  type FunctionDefinition,
  type Node,
  type NodeOf,
  type Word,
  asSimple,
  literalWord,
  parameterWord,
} from './tree.js';
import { addExpandingBraces } from './word-parser.js';

const RESERVED_WORD =
  /(?:if|then|fi|else|elif|do|done|case|esac|for|select|while|until|function|coproc|time|in|[{}!]|\[\[)(?=[ \t\n;&|()<>]|\\\n|$)/y;
const CASE_TERMINATOR = /;;&?|;&/y;
const TIME_OPTIONS = /(?:-p[ \t]+)?(?:--[ \t]+)?/y;
const COPROCESS_NAME = /\w+(?=[ \t]+[{(])/y;
const EMPTY_PARENTHESES = /\([ \t]*\)/y;

function closesList(word: string): boolean {
  return (
    word === 'fi' ||
    word === 'then' ||
    word === '}' ||
    word === 'else' ||
    word === 'do' ||
    word === 'done' ||
    word === 'elif' ||
    word === 'esac'
  );
}

function append(items: Node[], node: Node): void {
  const previous = node.kind === 'if' ? items.at(-1) : undefined;
  if (previous?.kind === 'if' && node.kind === 'if') node.row = previous.row;
  items.push(node);
}

function listOf(items: Node[]): Node {
  return items.length === 1 ? items[0]! : { kind: 'list', items };
}

/** Reads lists and compound commands, by the grammar of POSIX's shell and bash's additions to it. */
export class CommandParser extends ConditionalParser {
  private reservedAt = -1;
  private reserved: string | undefined;

  /** Reads as far as the shell would: what follows an unconditional `exit` or `exec` is not shell. */
  script(): void {
    const { script } = this.parsing;
    while (!script.ends && this.skipStrays()) {
      const statement = this.statement();
      append(script.statements, statement);
      script.ends = endsScript(statement);
    }
    if (this.skipBlanks() === Char.newline) this.position++;
    this.readHereDocuments();
  }

  protected program(): Node {
    const items: Node[] = [];
    while (this.skipStrays()) append(items, this.statement());
    this.readHereDocuments();
    return listOf(items);
  }

  protected parserFor(text: string, line: number): CommandParser {
    return new CommandParser(this.parsing, text, line);
  }

  protected substitution(): Node {
    const outer = this.hereDocuments;
    this.hereDocuments = [];
    this.substitutions++;
    const body = this.list(true);
    this.substitutions--;
    this.hereDocuments = this.hereDocuments.length > 0 ? [...outer, ...this.hereDocuments] : outer;
    if (!this.skip(')')) this.unexpected("')'");
    return body;
  }

  protected functionAfter(name: string): Node {
    if (this.take(EMPTY_PARENTHESES) === undefined) {
      this.unexpected();
      return listOf([]);
    }
    return this.functionBody(name);
  }

  private reservedWord(): string | undefined {
    if (this.reservedAt !== this.position) {
      this.reservedAt = this.position;
      RESERVED_WORD.lastIndex = this.position;
      this.reserved = RESERVED_WORD.test(this.text)
        ? this.text.slice(this.position, RESERVED_WORD.lastIndex)
        : undefined;
    }
    return this.reserved;
  }

  private skipReserved(word: string): boolean {
    if (this.reservedWord() !== word) return false;
    this.position += word.length;
    return true;
  }

  private expect(word: string): void {
    if (!this.skipReserved(word)) this.unexpected(`'${word}'`);
  }

  /** Whether another command of this list follows. */
  private hasCommand(): boolean {
    const code = this.skipLines();
    if (code === Char.end || code === Char.close || code === Char.semicolon) return false;
    const word = this.reservedWord();
    return word === undefined || !closesList(word);
  }

  /** Passes over what closes nothing. Returns whether a command follows. */
  private skipStrays(): boolean {
    while (!this.hasCommand()) {
      if (this.peek(0) === Char.end) return false;
      this.position += this.unexpected().length;
    }
    return true;
  }

  private list(mayBeEmpty: boolean): Node {
    const items: Node[] = [];
    this.enter();
    while (this.hasCommand()) append(items, this.statement());
    this.leave();
    if (items.length === 0 && !mayBeEmpty) this.unexpected('a command');
    return listOf(items);
  }

  private statement(): Node {
    const start = this.position;
    const first =
      this.reservedWord() === undefined && this.text.charCodeAt(start) !== Char.open
        ? this.simpleCommand()
        : undefined;
    if (first !== undefined && this.text.charCodeAt(this.position) === Char.newline) return first;
    const body = this.andOr(first ? this.restOfPipeline(first) : this.pipeline());
    const code = this.skipBlanks();
    if (code === Char.newline) return body;
    if (code === Char.ampersand) {
      this.position++;
      return { kind: 'background', body };
    }
    if (code === Char.semicolon) {
      if (this.peek(1) !== Char.semicolon && this.peek(1) !== Char.ampersand) this.position++;
    } else if (this.hasCommand()) this.unexpected();
    if (this.position === start) this.position++;
    return body;
  }

  private andOr(first: Node): Node {
    let list: NodeOf<'and-or'> | undefined;
    for (
      let code = this.skipBlanks();
      (code === Char.ampersand || code === Char.bar) && this.peek(1) === code;
      code = this.skipBlanks()
    ) {
      this.position += 2;
      this.skipLines();
      list ??= { kind: 'and-or', items: [first], operators: [] };
      const previous = code === Char.bar ? asSimple(list.items.at(-1)) : undefined;
      const item = this.pipeline();
      if (previous) previous.otherwise = asSimple(item);
      list.items.push(item);
      list.operators.push(code === Char.bar ? '||' : '&&');
    }
    return list ?? first;
  }

  private pipeline(): Node {
    let isNegated = false;
    let isTimed = false;
    let hasPrefix = false;
    for (let word = this.reservedWord(); word === '!' || word === 'time'; word = this.reservedWord()) {
      this.position += word.length;
      this.skipBlanks();
      if (word === 'time') this.take(TIME_OPTIONS);
      isNegated = isNegated !== (word === '!');
      isTimed = word === 'time';
      hasPrefix = true;
    }
    if (hasPrefix && /[\n;]|^$/.test(this.text.charAt(this.position))) return listOf([]);
    const body = this.command();
    const timed = isTimed ? asSimple(body) : undefined;
    // The keyword has no other options, so `time -f FORMAT` means the program.
    if (timed?.words[0]?.literal?.startsWith('-')) timed.words = [literalWord('time'), ...timed.words];
    const pipeline = this.restOfPipeline(body);
    return isNegated ? { kind: 'not', body: pipeline } : pipeline;
  }

  private restOfPipeline(body: Node): Node {
    let items: Node[] | undefined;
    while (this.skipBlanks() === Char.bar && this.peek(1) !== Char.bar) {
      this.position += this.peek(1) === Char.ampersand ? 2 : 1;
      this.skipLines();
      (items ??= [body]).push(this.command());
    }
    return items ? { kind: 'pipeline', items } : body;
  }

  private command(): Node {
    if (this.peek(0) === Char.open) return this.withRedirections(this.parenthesised());
    const word = this.reservedWord();
    if (word === undefined || word === 'time') return this.simpleCommand();
    if (closesList(word)) this.unexpected();
    else this.position += word.length;
    return closesList(word) ? listOf([]) : this.withRedirections(this.compound(word));
  }

  private compound(word: string): Node {
    switch (word) {
      case 'if':
        return this.ifCommand();
      case '{':
        return this.group();
      case '[[':
        return this.conditional();
      case 'case':
        return this.caseCommand();
      case 'for':
      case 'select':
        return this.forCommand(word);
      case 'while':
      case 'until': {
        const body = this.list(false);
        return {
          kind: 'while',
          condition: word === 'until' ? { kind: 'not', body } : body,
          body: this.loopBody(),
        };
      }
      case 'function': {
        const name = this.requiredWord().literal ?? '';
        this.skipBlanks();
        this.take(EMPTY_PARENTHESES);
        return this.functionBody(name);
      }
      case 'coproc':
        this.skipBlanks();
        if (this.reservedWord() === undefined) this.take(COPROCESS_NAME);
        return { kind: 'background', body: this.nestedCommand() };
      default:
        this.fail(`unexpected '${word}'`);
        return listOf([]);
    }
  }

  private nestedCommand(): Node {
    this.skipLines();
    this.enter();
    const command = this.command();
    this.leave();
    return command;
  }

  private requiredWord(): Word {
    this.skipBlanks();
    const word = this.word(false);
    if (!word) this.unexpected('a word');
    return word ?? literalWord('');
  }

  private parenthesised(): Node {
    const line = this.line();
    const expression = this.arithmetic(0);
    if (expression !== undefined) return this.arithmeticCommand(expression, line);
    this.position++;
    const body = this.list(false);
    if (!this.skip(')')) this.unexpected("')'");
    return { kind: 'subshell', body };
  }

  private group(): Node {
    const body = this.list(false);
    this.expect('}');
    return body;
  }

  private ifCommand(): Node {
    const branches: NodeOf<'if'>['branches'] = [];
    do {
      const condition = this.list(false);
      this.expect('then');
      branches.push({ condition, body: this.list(false) });
    } while (this.skipReserved('elif'));
    const otherwise = this.skipReserved('else') ? this.list(false) : undefined;
    this.expect('fi');
    return { kind: 'if', branches, otherwise, row: branches };
  }

  private loopBody(): Node {
    if (this.skipBlanks() === Char.semicolon) this.position++;
    this.skipLines();
    if (this.skipReserved('{')) return this.group();
    this.expect('do');
    const body = this.list(false);
    this.expect('done');
    return body;
  }

  private forCommand(kind: 'for' | 'select'): Node {
    const line = this.line();
    const expression = this.skipBlanks() === Char.open ? this.arithmetic(0) : undefined;
    if (expression !== undefined) {
      return { kind: 'while', condition: this.arithmeticCommand(expression, line), body: this.loopBody() };
    }
    const name = this.requiredWord().text;
    const words: Word[] = [];
    this.skipLines();
    if (!this.skipReserved('in')) words.push(parameterWord('@'));
    else {
      for (let word; this.skipBlanks() !== Char.newline && (word = this.word(false));) {
        addExpandingBraces(words, word);
      }
    }
    this.count(words.length);
    return { kind, name, words, body: this.loopBody(), line };
  }

  private caseCommand(): Node {
    const line = this.line();
    const subject = this.requiredWord();
    const items: CaseItem[] = [];
    this.skipLines();
    this.expect('in');
    while (this.skipLines() !== Char.end && this.reservedWord() !== 'esac') {
      const patterns: Word[] = [];
      this.skip('(');
      do patterns.push(this.requiredWord());
      while (this.skipBlanks() === Char.bar && this.skip('|'));
      if (!this.skip(')')) this.unexpected("')'");
      this.count(1);
      const body = this.list(true);
      const terminator = this.take(CASE_TERMINATOR);
      items.push({ patterns, body, fallsThrough: terminator !== undefined && terminator !== ';;' });
      if (terminator === undefined) break;
    }
    this.expect('esac');
    return { kind: 'case', subject, items, line };
  }

  private functionBody(name: string): Node {
    const { parsing } = this;
    const outer = parsing.function;
    parsing.function = name;
    const definition: FunctionDefinition = {
      kind: 'function',
      name,
      body: this.nestedCommand(),
      script: parsing.script,
    };
    parsing.function = outer;
    getOrCreate(parsing.script.functions, name, () => []).push(definition);
    return definition;
  }
}
