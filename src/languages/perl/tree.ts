/** Under which circumstances each token of a Perl file runs, and which lines call its subs. */
import { wordSet } from '../../model/collections.js';
import { detached } from '../../model/text.js';
import { type Choice, Flow } from '../flow/flow.js';
import type { Token } from './lexer.js';

const SUB = /\bsub\s+(\w+)/g;
const SYSTEM = /\$\^O\b|\$OSNAME\b/;
const BY_NAME = /&\{|&\$|->\s*(?:can\b|\$\w)|\bno\s+strict\b|\beval\s*["$]|\b(?:require|do)\s*["'$]/;
const FAILS = /^(?:die|croak|confess|exit\s*\(?\s*-?[1-9])/;
const COMPOUND = wordSet('if unless elsif else while until for foreach sub package BEGIN END {');
const DIES = String.raw`(?:\w+::)?(?:die|croak|confess|exit)\b`;
const BLOCK_DIES = String.raw`\{(?:(?!require|eval)[^{}])*?(?<=[{;]\s*)${DIES}`;
const THEN_DIES = new RegExp(
  String.raw`^[\s)]*(?:or|\|\|)\s*(?:${DIES}|do\s*${BLOCK_DIES})|^\s*;\s*(?:if\s*\(\s*\$@\s*\)\s*${BLOCK_DIES}|\$@\s*(?:and|&&)\s*${DIES}|${DIES}[^;]*\bif\s*\(?\s*\$@\s*\)?\s*;)`,
);
const ELSE_DIES = new RegExp(String.raw`^\s*\)\s*${BLOCK_DIES}`);

/** Whether the program ends if the `eval` fails that begins and ends at these offsets. */
export function givesUpWithout(text: string, start: number, end: number): boolean {
  const [before, after] = [text.slice(Math.max(start - 300, 0), start), text.slice(end + 1, end + 600)];
  if (/(?:\bunless\s*\(|\bif\s*\(\s*(?:!|not))\s*$/.test(before)) return ELSE_DIES.test(after);
  return /(?:^|[;}])\s*(?:die|croak)\b[^;]*\bunless[\s(]*$/.test(before)
    ? /^[\s)]*;/.test(after)
    : THEN_DIES.test(after);
}

interface Block {
  flow: Flow;
  /** Whether a test leads into it, so that a `die` in it is the way out of an error. */
  isBranch: boolean;
  /** The tests of the `if` that is being read in it. */
  chain?: Choice & { tests: [text: string, holds: boolean][] };
  /** Its current statement: the first token, the flow of the whole, and that of what follows an `and` or an `or`. */
  first?: Token;
  whole?: Flow;
  rest?: Flow;
  /** The `if` or `unless` at its end. */
  modifier?: Token;
}

function tested(flow: Flow, text: string, holds: boolean, choice?: Choice): Flow {
  return SYSTEM.test(text) ? flow.add('other-system') : flow.test(text, holds, choice);
}

export class Blocks {
  private readonly stack: Block[] = [];
  private block: Block = { flow: new Flow(), isBranch: false };
  private readonly subs: ReadonlySet<string>;
  readonly mayRun: boolean;
  private hasClosed = false;

  constructor(
    private readonly text: string,
    private readonly path: string,
    readonly calls: { name: string; line: number | undefined; flow: Flow }[],
    private readonly lineOf: (token: Token) => number,
  ) {
    // Only the way to a command is asked for.
    this.mayRun = /\b(?:system|exec|qx|open|readpipe)\b|`/.test(text);
    this.subs = new Set(this.mayRun ? Array.from(text.matchAll(SUB), ([, name]) => detached(name!)) : []);
    const isClosed =
      !/\.p[lm]$/.test(path) &&
      this.subs.size > 0 &&
      !BY_NAME.test(text) &&
      !/^\s*package\s+(?!main\b)/m.test(text);
    const flow = new Flow().add(isClosed ? 'uncalled' : 'in-function');
    for (const name of this.subs) calls.push({ name, line: undefined, flow });
  }

  get flow(): Flow {
    const { block } = this;
    // The test at the end of a statement runs first.
    return block.modifier ? block.flow : (block.rest ?? (block.whole ??= new Flow(block.flow)));
  }

  see(token: Token, previous: Token | undefined, startsStatement: boolean): void {
    if (!this.mayRun) return;
    const { kind, text } = token;
    if (this.hasClosed && startsStatement) this.end(token);
    this.hasClosed = false;
    const { block } = this;
    if (!block.first) this.begin(token);
    if (kind === 'operator') {
      if (text === ';') this.end(token);
      else if (text === '{') this.open(token, previous);
      else if (text === '}') {
        this.end(token);
        this.block = this.stack.pop() ?? block;
        this.hasClosed = true;
      } else if (text === '&&' || text === '||' || text === '?') this.shortCircuit(token);
    } else if (kind === 'word' && (text === 'and' || text === 'or')) this.shortCircuit(token);
    else if (kind === 'word' && (text === 'if' || text === 'unless') && block.first !== token) {
      block.modifier ??= token;
    } else if (kind === 'word' || (kind === 'variable' && text[0] === '&')) this.mention(token, previous);
  }

  private begin(token: Token): void {
    const { block } = this;
    block.first = token;
    if (token.text !== 'elsif' && token.text !== 'else') block.chain = undefined;
  }

  private end({ offset }: Token): void {
    const { block } = this;
    const { first, modifier, whole, rest } = block;
    if (modifier) {
      const [test, holds] = [
        this.between(modifier.offset + modifier.text.length, offset),
        modifier.text === 'if',
      ];
      if (whole) tested(whole, test, holds);
      if (first?.text === 'return' || first?.text === 'next') {
        block.flow = tested(new Flow(block.flow), test, !holds);
      }
    } else if (
      block.isBranch &&
      !rest &&
      first?.kind === 'word' &&
      FAILS.test(this.between(first.offset, offset))
    ) {
      block.flow.add('error-path');
    }
    block.first = block.whole = block.rest = block.modifier = undefined;
  }

  private between(start: number, end: number): string {
    return this.text.slice(start, Math.min(end, start + 300));
  }

  private shortCircuit({ text, offset }: Token): void {
    const { block } = this;
    if (block.modifier || block.rest) return;
    const test = this.between(block.first!.offset, offset);
    const isOr = text === 'or' || text === '||';
    block.rest =
      text === '?' || COMPOUND.has(block.first!.text)
        ? new Flow(this.flow).add('condition')
        : tested(new Flow(this.flow), test, !isOr);
  }

  private open(token: Token, previous: Token | undefined): void {
    const { block } = this;
    const keyword = block.first!.text;
    const head = this.between(block.first!.offset + keyword.length, token.offset);
    const isBody = previous?.text === ')' || previous === block.first;
    const isBranch = isBody && /^(?:if|unless|elsif|else)$/.test(keyword);
    let flow: Flow;
    if (isBranch) {
      const chain = (block.chain ??= { group: `${this.path}:${token.offset}`, subcommands: 0, tests: [] });
      flow = new Flow(block.flow).add(keyword === 'else' && chain.tests.length > 1 ? 'condition' : undefined);
      for (const [test, holds] of chain.tests.slice(-4)) tested(flow, test, !holds);
      if (keyword !== 'else') {
        tested(flow, head, keyword !== 'unless', chain);
        chain.tests.push([head, keyword !== 'unless']);
      }
    } else if (keyword === 'sub' && /^\s+\w/.test(head)) {
      flow = Flow.ofFunction(detached(/\w+/.exec(head)![0]));
    } else if (previous?.text === 'sub') {
      flow = new Flow(this.flow).add(keyword === '$SIG' ? 'signal' : 'in-function');
    } else {
      flow = new Flow(isBody && COMPOUND.has(keyword) ? block.flow : this.flow).add(
        previous?.text === 'eval' ? 'caught' : undefined,
      );
    }
    this.stack.push(block);
    this.block = { flow, isBranch: isBranch || (previous?.text === 'do' && block.rest !== undefined) };
  }

  private mention(token: Token, previous: Token | undefined): void {
    const name = token.kind === 'word' ? token.text : token.text.slice(1);
    if (!this.subs.has(name) || previous?.text === 'sub') return;
    const isKey = previous?.text === '{' && this.text[token.offset + name.length] === '}';
    // Whose method it is, is not known.
    const isHanded =
      previous?.text === '\\' ||
      (previous?.text === '->' && !/\$self\s*$/.test(this.between(previous.offset - 6, previous.offset)));
    const flow = isHanded
      ? new Flow(this.flow).add(this.block.first!.text === '$SIG' ? 'signal' : 'in-function')
      : this.flow;
    if (!isKey) this.calls.push({ name: detached(name), line: this.lineOf(token), flow });
  }
}
