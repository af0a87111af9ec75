import type * as Bash from 'unbash';
import { getOrCreate } from '../../model/collections.js';
import { lineFinder } from '../../model/text.js';
import { ALL_ARGUMENTS, WordLowering, literalWord } from './lower-words.js';
import type {
  Assignment,
  Condition,
  FunctionDefinition,
  Node,
  Redirections,
  Script,
  Simple,
  Word,
} from './tree.js';

type Compound = Bash.PipelineNode | Bash.AndOr | Bash.CompoundList;

const ARITHMETIC_TARGET = /\b([A-Za-z_]\w{0,63})\s?(?:[-+*/|&]?=(?!=)|\+\+|--)|(?:\+\+|--)([A-Za-z_]\w*)/g;
const ARITHMETIC_TEST = /^\s*(!?)\s*\$?\{?([A-Za-z_]\w*)\}?\s*$/;

function discardsOf(redirects: readonly Bash.Redirection[]): Simple['discards'] {
  const targets = new Map([
    ['1', 'output'],
    ['2', 'errors'],
  ]);
  for (const redirect of redirects) {
    if (redirect.type !== 'Redirect' || redirect.operator.startsWith('<')) continue;
    const target = redirect.target?.value ?? '';
    const isCopy = redirect.operator === '>&' && /^[\d-]$/.test(target);
    const both = redirect.operator.includes('&') && !isCopy ? ['1', '2'] : ['1'];
    const descriptors =
      redirect.descriptor?.type === 'FileDescriptor' ? [`${redirect.descriptor.value}`] : both;
    for (const descriptor of descriptors) {
      targets.set(descriptor, isCopy ? (targets.get(target) ?? target) : target);
    }
  }
  if (targets.get('2') === '/dev/null') return targets.get('1') === '/dev/null' ? 'all' : 'errors';
  return targets.get('2') === 'output' ? 'errors' : undefined;
}

/** Turns unbash's tree into ours, and enters functions and the first syntax error in the script. */
export class Lowering {
  private readonly words = new WordLowering((script, at) => this.nested(script, at));
  private currentFunction: string | undefined;

  constructor(
    private readonly script: Script,
    private lineAt: (offset: number) => number,
  ) {}

  statement(statement: Bash.Statement): Node {
    const node = this.node(statement.command);
    return statement.background ? { kind: 'background', body: node } : node;
  }

  addError(error: Bash.ParseError): void {
    const line = this.lineAt(error.pos);
    if (line < (this.script.syntaxError?.line ?? Infinity)) {
      this.script.syntaxError = { line, message: error.message };
    }
  }

  private nested(script: Bash.ParsedScript, at: number): Node {
    const outer = this.lineAt;
    // Backticks with escapes in them are parsed from a decoded copy, which has offsets of its own.
    if (script.source !== undefined) {
      const [first, inner] = [outer(at), lineFinder(script.source)];
      this.lineAt = (offset) => first + inner(offset) - 1;
    }
    if (script.errors?.[0]) this.addError(script.errors[0]);
    const node = this.list(script.commands);
    this.lineAt = outer;
    return node;
  }

  private list(statements: readonly Bash.Statement[]): Node {
    const items = statements.map((statement) => this.statement(statement));
    return items.length === 1 ? items[0]! : { kind: 'list', items };
  }

  private node(node: Compound): Node {
    switch (node.type) {
      case 'Command':
        return this.redirected(this.simple(node), node.redirects);
      case 'Redirected':
        return this.redirected(this.node(node.command), node.redirects);
      case 'CompoundList':
        return this.list(node.commands);
      case 'BraceGroup':
        return this.node(node.body);
      case 'Subshell':
        return { kind: 'subshell', body: this.node(node.body) };
      case 'Coproc':
        return { kind: 'background', body: this.node(node.body) };
      case 'AndOr':
        return {
          kind: 'and-or',
          items: node.commands.map((item) => this.node(item)),
          operators: node.operators,
        };
      case 'Pipeline':
        return this.pipeline(node);
      case 'Function':
        return this.definition(node);
      case 'If': {
        const branches = [node, ...node.elif].map(({ clause, then }) => ({
          condition: this.node(clause),
          body: this.node(then),
        }));
        return { kind: 'if', branches, otherwise: node.else && this.node(node.else) };
      }
      case 'While': {
        const clause = this.node(node.clause);
        const condition: Node = node.kind === 'until' ? { kind: 'not', body: clause } : clause;
        return { kind: 'while', condition, body: this.node(node.body) };
      }
      case 'ArithmeticFor': {
        const bodies = [node.initialize, node.test, node.update].flatMap((part) => this.words.bodiesIn(part));
        return {
          kind: 'while',
          condition: { kind: 'arithmetic', bodies, assigned: [] },
          body: this.node(node.body),
        };
      }
      case 'For':
      case 'Select': {
        const words: Word[] = node.wordlist ? [] : [ALL_ARGUMENTS];
        for (const word of node.wordlist ?? []) this.words.addExpanded(word, words);
        this.script.size += words.length;
        const kind = node.type === 'For' ? 'for' : 'select';
        return {
          kind,
          name: node.name.value,
          words,
          body: this.node(node.body),
          line: this.lineAt(node.pos),
        };
      }
      case 'Case': {
        const items = node.items.map(({ pattern, body, terminator }) => ({
          patterns: pattern.map((word) => this.words.word(word)),
          body: this.node(body),
          fallsThrough: terminator === ';&' || terminator === ';;&',
        }));
        return { kind: 'case', subject: this.words.word(node.word), items };
      }
      case 'TestCommand':
        return { kind: 'test', condition: this.condition(node.expression), line: this.lineAt(node.pos) };
      case 'ArithmeticCommand':
        return this.arithmetic(node);
    }
  }

  private arithmetic(node: Bash.ArithmeticCommand): Node {
    const [, negated, name] = ARITHMETIC_TEST.exec(node.body) ?? [];
    if (name) {
      const left: Word = {
        text: name,
        parts: [{ kind: 'parameter', name, quoted: true, operands: [] }],
        active: false,
      };
      const condition: Condition = {
        kind: 'binary',
        operator: negated ? '-eq' : '-ne',
        left,
        right: literalWord('0'),
      };
      return { kind: 'test', condition, line: this.lineAt(node.pos) };
    }
    const assigned = Array.from(node.body.matchAll(ARITHMETIC_TARGET), (match) => match[1] ?? match[2]!);
    return { kind: 'arithmetic', bodies: this.words.bodiesIn(node.expression), assigned };
  }

  private condition(test: Bash.TestExpression): Condition {
    switch (test.type) {
      case 'TestUnary':
        return { kind: 'unary', operator: test.operator, operand: this.words.word(test.operand) };
      case 'TestBinary':
        return {
          kind: 'binary',
          operator: test.operator,
          left: this.words.word(test.left),
          right: this.words.word(test.right),
        };
      case 'TestLogical':
        return {
          kind: test.operator === '&&' ? 'and' : 'or',
          operands: test.operands.map((inner) => this.condition(inner)),
        };
      case 'TestGroup':
        return this.condition(test.expression);
      case 'TestNot': {
        const operand = this.condition(test.operand);
        return test.negations.length % 2 ? { kind: 'not', operand } : operand;
      }
    }
  }

  private pipeline({ commands, prefixes }: Bash.Pipeline): Node {
    const items = commands.map((item) => this.node(item));
    const first = items[0]?.kind === 'redirected' ? items[0].body : items[0];
    // The keyword has no options but -p, so `time -f FORMAT` means the program.
    if (
      prefixes.at(-1)?.type === 'Time' &&
      first?.kind === 'simple' &&
      first.words[0]?.literal?.startsWith('-')
    ) {
      first.words.unshift(literalWord('time'));
    }
    const body: Node = items.length === 1 ? items[0]! : { kind: 'pipeline', items };
    return prefixes.filter(({ type }) => type === 'Negation').length % 2 ? { kind: 'not', body } : body;
  }

  private definition(node: Bash.Function): Node {
    const [outer, name] = [this.currentFunction, node.name.value];
    this.currentFunction = name;
    const definition: FunctionDefinition = {
      kind: 'function',
      name,
      body: this.node(node.body),
      script: this.script,
    };
    this.currentFunction = outer;
    getOrCreate(this.script.functions, name, () => []).push(definition);
    return definition;
  }

  private simple(command: Bash.Command): Simple {
    const line = this.lineAt(command.name?.pos ?? command.pos);
    const simple: Simple = {
      kind: 'simple',
      line,
      assignments: [],
      words: [],
      declarations: [],
      discards: undefined,
      input: undefined,
    };
    for (const item of command.prefix) {
      if (item.type === 'Assignment') simple.assignments.push(this.assignment(item));
    }
    if (command.name) this.words.addExpanded(command.name, simple.words);
    for (const item of command.suffix) {
      if (item.type === 'Word') this.words.addExpanded(item, simple.words);
      else if (item.type === 'Assignment') simple.declarations.push(this.assignment(item));
    }
    const name = simple.words[0]?.literal;
    if (name && this.currentFunction !== undefined && name !== this.currentFunction) {
      this.script.callees.add(name);
    }
    this.script.size++;
    return simple;
  }

  private assignment({ name, value, append, index }: Bash.Assignment): Assignment {
    const words: Word[] = [];
    if (value.type === 'Word') words.push(this.words.word(value));
    else for (const element of value.elements) this.words.addExpanded(element, words);
    const bodies = this.words.bodiesIn(index);
    if (bodies.length > 0) words.push({ text: '', parts: [{ kind: 'opaque', bodies }], active: true });
    // The position of `list[i]=x` is not followed: x becomes one more element.
    return { name, words, array: value.type === 'ArrayValue' || !!index, append: !!append || !!index };
  }

  private redirected(body: Node, redirects: readonly Bash.Redirection[]): Node {
    if (redirects.length === 0) return body;
    if (body.kind === 'simple') body.discards = discardsOf(redirects);
    const redirections: Redirections = { words: [], silent: false };
    for (const redirect of redirects) {
      const word =
        redirect.type === 'HereDoc'
          ? this.hereDocument(redirect)
          : redirect.target && this.words.word(redirect.target);
      if (word?.active) redirections.words.push(word);
      const descriptor =
        redirect.descriptor?.type === 'FileDescriptor' ? redirect.descriptor.value : undefined;
      if (redirect.type === 'Redirect') {
        redirections.silent ||= !redirect.operator.startsWith('<') && (descriptor ?? 1) === 1;
      } else if (word && body.kind === 'simple' && !descriptor) {
        body.input = {
          word,
          line: this.lineAt(redirect.type === 'HereDoc' ? redirect.body.pos : redirect.pos),
        };
      }
    }
    return redirections.silent || redirections.words.length > 0
      ? { kind: 'redirected', body, redirections }
      : body;
  }

  private hereDocument({ body, delimiter }: Bash.HereDoc): Word {
    if (delimiter?.quoted) return literalWord(body.text);
    return body.parts
      ? this.words.parts('', body.parts, true)
      : literalWord(body.text.replace(/\\([$`\\])/g, '$1'));
  }
}
