/** Python's statements as a tree for the walker. */
import { type Way, along } from '../../model/facts.js';
import {
  type FlowState,
  LONGEST_TEXT,
  type Shape,
  type Verdict,
  catching,
  walk,
  wayTo,
} from '../flow/walk.js';
import { type Flags, decide, noteAssignment } from './conditions.js';
import { type Statement, spelt, withoutNested } from './statements.js';

/** A statement, or with `from` a part of its code. */
interface Node {
  at: number;
  from?: number;
  to?: number;
  shape?: Shape<Node>;
  children?: Node[];
}

const HEAD =
  /^(?:async\s+)?(if|elif|else|try|except|finally|with|for|while|def|class|match|case)\b\*?\s*(.*):$/s;
const STEERS = /\b(?:and|or|if|lambda)\b/;
const BEFORE_VALUE = /^\s*(?:return\b|[^=]*[^=!<>]=(?!=))?\s*/;
const NEWEST = [3, 99];
const MAX_OPERATORS = 16;

/** Matches the handlers of these exceptions, and those that catch any. A bare `except` has an empty text. */
export const handlerOf = (names: string): RegExp => new RegExp(`^$|\\b(?:${names}|(?:Base)?Exception)\\b`);
export const IMPORT_ERROR = /\b(?:ImportError|ModuleNotFoundError)\b/;
export const FAILED_IMPORT = handlerOf('ImportError|ModuleNotFoundError');

/** The way to what the system may have from elsewhere. That says no more than a function or a condition does. */
export function wayToService(around: FlowState, handler: RegExp): Way {
  const isPlain =
    around.flow.within === undefined && around.flow.circumstances.length === 0 && !catching(around, handler);
  return along(wayTo(around, handler), { circumstances: isPlain ? ['outside-service'] : [] });
}

/** Splits an expression at its conditional operators, from the one that binds least. */
function expression(code: string, at: number, from: number, to: number, depth = 0): Node {
  const text = code.slice(from, to);
  if (!text.includes('(') || !STEERS.test(text) || depth > MAX_OPERATORS) return { at, from, to };
  const flat = withoutNested(text);
  const part = (start: number, end = text.length): Node =>
    expression(code, at, from + start, from + end, depth + 1);
  const node = (shape: Shape<Node>): Node => ({ at, from, to, shape });
  const [, value, test] = /^(?!.*\b(?:for|lambda)\b)(.*?)\bif\b(.*?)\belse\b/s.exec(flat) ?? [];
  if (test !== undefined) {
    const end = value!.length + 2 + test.length;
    return node({
      is: 'if',
      test: part(value!.length + 2, end),
      then: [part(0, value!.length)],
      otherwise: [part(end + 4)],
    });
  }
  const operator = /^.*\b(or)\b/s.exec(flat) ?? /^.*\b(and)\b/s.exec(flat);
  const lambda = text.search(/\blambda\b/);
  if (lambda >= 0) return node({ is: 'deferred', nodes: [part(0, lambda)], body: [part(lambda + 6)] });
  if (!operator) return { at, from, to };
  const [left, right] = [part(0, operator[0].length - operator[1]!.length), [part(operator[0].length)]];
  return node({
    is: 'if',
    test: left,
    then: operator[1] === 'or' ? [] : right,
    otherwise: operator[1] === 'or' ? right : [],
  });
}

/** The statements of one block, as far as they have been read. */
interface Block {
  indent: number;
  nodes: Node[];
  /** The `if`, `try` or loop that a following `else` belongs to. In a `match`, that itself. */
  open?: Shape<Node>;
  inClass?: string;
  isInFunction?: boolean;
}

/** Adds the head of a compound statement to its block, and returns the block that it opens. */
function openBlock(
  block: Block,
  { code, indent }: Statement,
  at: number,
  keyword: string,
  rest: string,
): Block {
  const { open, inClass, isInFunction } = block;
  const body: Node[] = [];
  const inner: Block = { indent, nodes: body, inClass, isInFunction };
  const test = (): Node => expression(code, at, code.length - 1 - rest.length, code.length - 1);
  const add = (shape: Shape<Node>, nodes = block.nodes): unknown =>
    nodes.push({ at, shape: (block.open = shape) });
  const name = /^\w*/.exec(rest)![0];
  if (keyword === 'if' || keyword === 'elif') {
    const nodes = keyword === 'elif' && open?.is === 'if' ? (open.otherwise as Node[]) : undefined;
    add({ is: 'if', test: test(), then: body, otherwise: [] }, nodes);
  } else if (keyword === 'def') {
    const isMethod = inClass && !isInFunction;
    add({
      is: 'function',
      name: !isMethod ? name : name === '__init__' ? inClass : `${inClass}.${name}`,
      body,
    });
    inner.isInFunction = true;
  } else if (keyword === 'class') add({ is: 'class', name: (inner.inClass = name), body });
  else if (keyword === 'for' || keyword === 'while') add({ is: 'loop', nodes: [], body });
  else if (keyword === 'try' || /^suppress\(|\.suppress\(/.test(rest)) {
    add({ is: 'try', body, handlers: keyword === 'try' ? [] : [{ catches: rest, body: [] }], after: [] });
  } else if (keyword === 'match') add((inner.open = { is: 'switch', subject: test(), cases: [] }));
  else if (keyword === 'case' && open?.is === 'switch') {
    open.cases.push({ tests: /^\w+$/.test(rest) ? [] : [test()], body });
    body.push({ at });
  } else if (keyword === 'with' || (open?.is !== 'if' && open?.is !== 'try')) {
    // The `else` of a loop runs only if that was not left early.
    block.nodes.push(
      keyword === 'else'
        ? { at, shape: { is: 'deferred', nodes: [], body, circumstance: 'condition' } }
        : { at, children: body },
    );
  } else {
    if (open.is === 'try' && keyword === 'except') open.handlers.push({ catches: rest.trim(), body });
    // The `else` of a `try` runs only if that has succeeded.
    else {
      inner.nodes = (
        open.is === 'if' ? open.otherwise : keyword === 'else' ? open.body : open.after
      ) as Node[];
    }
    inner.nodes.push({ at });
  }
  return inner;
}

function treeOf(statements: readonly Statement[], flags: Flags): Node {
  const blocks: Block[] = [{ indent: -1, nodes: [] }];
  for (const [at, statement] of statements.entries()) {
    const { code, indent } = statement;
    while (blocks[blocks.length - 1]!.indent >= indent) blocks.pop();
    const block = blocks[blocks.length - 1]!;
    const [, keyword, rest] = (code.endsWith(':') && HEAD.exec(code)) || [];
    if (keyword) {
      blocks.push(openBlock(block, statement, at, keyword, rest!));
      continue;
    }
    block.open = undefined;
    const start =
      code.includes('(') && STEERS.test(code) ? BEFORE_VALUE.exec(withoutNested(code))![0].length : -1;
    block.nodes.push(start < 0 ? { at } : { at, children: [expression(code, at, start, code.length)] });
    const [, name, value] = (!block.isInFunction && /^(\w+)\s*=\s*([^=].{0,200})$/s.exec(code)) || [];
    if (name) noteAssignment(flags, name, spelt(statement, value!));
  }
  return { at: -1, children: blocks[0]!.nodes };
}

function verdictOf(test: string, flags: Flags): Verdict | null {
  if (/^\(?__name__\s*==\s*"__main__"\)?$/.test(test)) return 'run-alone';
  const always = decide(test, undefined, flags);
  const onNewest = always === undefined && test.includes('version') ? decide(test, NEWEST, flags) : undefined;
  return (
    always ?? (onNewest === undefined ? null : onNewest ? [undefined, 'older-runtime'] : 'older-runtime')
  );
}

/** Where each statement stands. With an offset into its code, the place of that part of it. */
export type Places = (at: number, offset?: number) => FlowState;

export function placesOf(statements: readonly Statement[], path: string): Places {
  const flags: Flags = new Map();
  const whole = new Array<FlowState>(statements.length);
  const parts = new Map<number, [Node, FlowState][]>();
  const text = ({ at, from = 0, to = Infinity }: Node): string =>
    at < 0
      ? ''
      : spelt(statements[at]!, statements[at]!.code.slice(from, Math.min(to, from + LONGEST_TEXT))).trim();
  const grammar = {
    text,
    shape: (node: Node) => node.shape,
    children: (node: Node) => node.children ?? [],
    decide: (test: string) => verdictOf(test, flags),
  };
  walk(treeOf(statements, flags), grammar, path, (node, place) => {
    if (node.at >= 0) whole[node.at] ??= place;
    if (node.from !== undefined) parts.set(node.at, [[node, place], ...(parts.get(node.at) ?? [])]);
  });
  return (at, offset = -1) =>
    parts.get(at)?.find(([{ from, to }]) => from! <= offset && offset < to!)?.[1] ?? whole[at]!;
}
