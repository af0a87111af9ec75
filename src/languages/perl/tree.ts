/** Perl's tokens as a tree for the walker. */
import { type Grammar, LONGEST_TEXT, type Shape } from '../flow/walk.js';
import type { Token } from './lexer.js';

/** A token, or an opening bracket with what stands in it. */
type Item = Token & { items?: Item[]; end?: number };

export interface PerlNode {
  from: number;
  to: number;
  shape?: Shape<PerlNode>;
  /** Of a node without a shape: its own tokens, and the nodes in its brackets. */
  tokens?: readonly Token[];
  children?: PerlNode[];
}

const MAX_DEPTH = 200;
const COMPOUND = /^(?:if|unless|while|until|for|foreach|sub|package|BEGIN|INIT|CHECK|UNITCHECK|END|\{)$/;
const RUNS_BLOCK = /^(?:BEGIN|INIT|CHECK|UNITCHECK|do)$/;
/** The operators, from those that bind least. */
const OPERATORS = [
  'if unless while until for foreach',
  'or',
  'and',
  ', =>',
  '= ||= //= &&=',
  '?',
  '|| //',
  '&&',
];
const PRECEDENCE = new Map(
  OPERATORS.flatMap((row, level) => row.split(' ').map((sign) => [sign, level] as const)),
);

const signOf = (item: Item | undefined): string =>
  item?.kind === 'word' || item?.kind === 'operator' ? item.text : '';

function nested(tokens: readonly Item[], length: number): Item[] {
  const open: Item[][] = [[]];
  for (const token of tokens) {
    const sign = token.kind === 'operator' ? token.text : '';
    if (open.length > 1 && (sign === ')' || sign === ']' || sign === '}')) {
      open.pop();
      open.at(-1)!.at(-1)!.end = token.offset + 1;
      continue;
    }
    open.at(-1)!.push(token);
    if (sign === '(' || sign === '[' || sign === '{') {
      open.push(Object.assign(token, { end: length, items: [] }).items);
    }
  }
  return open[0]!;
}

class Builder {
  private depth = 0;

  constructor(private readonly source: string) {}

  block(items: readonly Item[], end: number): PerlNode[] {
    const nodes: PerlNode[] = [];
    for (let at = 0; at < items.length;) {
      if (items[at]!.kind === 'word' && signOf(items[at + 1]) === ':') at += 2;
      const start = at;
      const isCompound = COMPOUND.test(signOf(items[start]));
      for (; at < items.length && signOf(items[at]) !== ';'; at++) {
        const isAfterBlock = at > start && signOf(items[at - 1]) === '{';
        const sign = signOf(items[at]);
        if (
          isAfterBlock &&
          (isCompound ? !/^(?:elsif|else|continue)$/.test(sign) : /^(?:sub|use)$/.test(sign))
        ) {
          break;
        }
      }
      const [own, to] = [items.slice(start, at), items[at]?.offset ?? end];
      if (own.length > 0) nodes.push(isCompound ? this.compound(own, to) : this.expression(own, to));
      if (signOf(items[at]) === ';') at++;
    }
    return nodes;
  }

  private body({ items = [], end = 0 }: Item): PerlNode[] {
    return this.deeper(() => this.block(items, end - 1));
  }

  private deeper(build: () => PerlNode[]): PerlNode[] {
    if (this.depth === MAX_DEPTH) return [];
    this.depth++;
    const nodes = build();
    this.depth--;
    return nodes;
  }

  private compound(items: readonly Item[], to: number): PerlNode {
    const [keyword, from] = [items[0]!.text, items[0]!.offset];
    if (/^(?:if|unless)$/.test(keyword) && signOf(items[1]) === '(' && signOf(items[2]) === '{') {
      // From the last branch back, as a chain of `elsif` may be long.
      let rest = items.length % 3 === 2 ? this.body(items.at(-1)!) : [];
      for (let at = items.length - (items.length % 3) - 3; at >= 0; at -= 3) {
        const [test, body] = [this.brackets(items[at + 1]!), this.body(items[at + 2]!)];
        const [then, otherwise] = items[at]!.text === 'unless' ? [rest, body] : [body, rest];
        rest = [{ from: items[at]!.offset, to, shape: { is: 'if', test, then, otherwise } }];
      }
      return rest[0]!;
    }
    const name =
      keyword === 'sub' && /^sub\s+(?:\w+::)*(\w+)/.exec(this.source.slice(from, from + LONGEST_TEXT))?.[1];
    if (name) return { from, to, shape: { is: 'function', name, body: this.body(items.at(-1)!) } };
    if (!/^(?:while|until|for)/.test(keyword)) return this.term(items, to);
    const nodes = items.filter((item) => signOf(item) === '(').flatMap((item) => this.body(item));
    const body = items.filter((item) => signOf(item) === '{').flatMap((item) => this.body(item));
    return { from, to, shape: { is: 'loop', nodes, body } };
  }

  private brackets({ items = [], offset, end = offset }: Item): PerlNode {
    return this.deeper(() => [this.expression(items, end - 1)])[0] ?? { from: offset, to: end };
  }

  /** Splits at the operator that binds least. */
  private expression(items: readonly Item[], to: number): PerlNode {
    let [at, level] = [-1, Infinity];
    for (let i = 1; i < items.length; i++) {
      const own = PRECEDENCE.get(signOf(items[i])) ?? Infinity;
      // Assignments and `?` group to the right, and the others to the left.
      if (own < level || (own === level && own !== 4 && own !== 5 && own < Infinity)) [at, level] = [i, own];
    }
    if (at < 0) return this.term(items, to);
    const [from, sign] = [items[0]!.offset, items[at]!.text];
    const part = (start: number, end = items.length): PerlNode[] =>
      this.deeper(() => [this.expression(items.slice(start, end), items[end]?.offset ?? to)]);
    const branch = ([test = { from, to }]: PerlNode[], then: PerlNode[], otherwise: PerlNode[]): PerlNode => {
      return { from, to, shape: { is: 'if', test, then, otherwise } };
    };
    if (level === 3) {
      const commas = items.flatMap((item, i) => (PRECEDENCE.get(signOf(item)) === 3 ? i : []));
      return { from, to, children: [-1, ...commas].flatMap((comma, i) => part(comma + 1, commas[i])) };
    }
    const colon = sign === '?' ? items.findIndex((item, i) => i > at && signOf(item) === ':') : -1;
    // The statements of a `do` block are those of the branch.
    const side = (start: number, end = items.length): PerlNode[] =>
      end === start + 2 && signOf(items[start]) === 'do' && start > 0 === level > 0
        ? this.body(items[start + 1]!)
        : part(start, end);
    const [left, right] = [side(0, at), side(at + 1, colon < 0 ? undefined : colon)];
    if (colon >= 0) return branch(left, right, part(colon + 1));
    if (sign === 'if' || sign === 'unless') {
      return sign === 'if' ? branch(right, left, []) : branch(right, [], left);
    }
    if (level === 0) return { from, to, shape: { is: 'loop', nodes: right, body: left } };
    if (sign === '=') return { from, to, children: [...left, ...right] };
    return /^(?:and|&&|\?)/.test(sign) ? branch(left, right, []) : branch(left, [], right);
  }

  private term(items: readonly Item[], to: number): PerlNode {
    const children = items.flatMap((item, at): PerlNode | PerlNode[] => {
      if (!item.items) return [];
      if (item.text !== '{') return this.brackets(item);
      const [word, body] = [items[at - 1]?.kind === 'word' ? items[at - 1]!.text : '', this.body(item)];
      const node = (shape: Shape<PerlNode>): PerlNode => ({ from: item.offset, to: item.end!, shape });
      if (word === 'eval' || word === 'try') {
        return node({ is: 'try', body, handlers: [{ catches: 'all', body: [] }], after: [] });
      }
      if (word === 'sub' || signOf(items[at - 2]) === 'sub') return node({ is: 'deferred', nodes: [], body });
      if (word === 'catch') return node({ is: 'deferred', nodes: [], body, circumstance: 'fallback' });
      const isPlain = !word || RUNS_BLOCK.test(word) || signOf(items[0]) === 'package';
      return isPlain ? body : node({ is: 'loop', nodes: [], body });
    });
    // So the walker sees the statement in which a `sub` stands as its parent.
    if (items.length === 2 && items[1]!.text === '{' && children.length === 1 && children[0]!.shape) {
      return children[0]!;
    }
    return { from: items[0]?.offset ?? to, to, tokens: items, children };
  }
}

export function treeOf(tokens: readonly Token[], source: string): PerlNode {
  return {
    from: 0,
    to: 0,
    children: new Builder(source).block(nested(tokens, source.length), source.length),
  };
}

export function grammarOf(source: string): Grammar<PerlNode> {
  return {
    text: ({ from, to }) => source.slice(from, Math.min(to, from + LONGEST_TEXT)).trim(),
    shape: (node) => node.shape,
    children: (node) => node.children ?? [],
    decide: (test) => (/^caller(?:\(\d?\))?$/.test(test) ? [undefined, 'run-alone'] : undefined),
  };
}
