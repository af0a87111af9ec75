/** The syntax tree. It keeps only what bears on which commands run. */
import type { Problem } from '../../../model/errors.js';

export interface Parameter {
  kind: 'parameter';
  name: string;
  quoted: boolean;
  /** `@`, `*`, or the text of another subscript. */
  index: string | undefined;
  /** As in `${x:-y}` or `${x,,}`. `length` is `${#x}`, and `substring` is `${x:1:2}`. */
  operator: string | undefined;
  operands: readonly Word[];
}

export type Part =
  | string
  | Parameter
  | { kind: 'substitution'; body: Node; quoted: boolean }
  /** Its value is not worked out, but the commands in it run. */
  | { kind: 'opaque'; bodies: readonly Node[]; text: string };

export interface Word {
  /** The source text. */
  text: string;
  parts: readonly Part[];
  /** Its value, when it has no expansion. */
  literal: string | undefined;
  /** Whether expanding it runs a command or sets a variable. */
  active: boolean;
}

export interface Assignment {
  name: string;
  /** One word, or the elements of an array. */
  words: readonly Word[];
  array: boolean;
  append: boolean;
}

export interface Redirections {
  /** The targets and here-documents that are active. */
  words: Word[];
  /** Whether standard output goes elsewhere. */
  silent: boolean;
}

export interface Simple {
  kind: 'simple';
  line: number;
  assignments: readonly Assignment[];
  words: readonly Word[];
  /** Whether any of its words is. */
  isActive: boolean;
  /** The assignments among the arguments of `local`, `export` and their kin. */
  declarations: readonly Assignment[];
  /** Whether its error messages are kept from the user, or all of its output. `merged` ones go where its output does. */
  discards: 'merged' | 'errors' | 'all' | undefined;
  /** A here-document or here-string, which is code when a shell reads it. */
  input: { word: Word; line: number } | undefined;
  /** The file that is its standard input, if that is written out. */
  source: string | undefined;
  /** The command that runs if it fails, as in `a || b`. */
  otherwise: Simple | undefined;
  /** What it tests, if it is `test` or `[`. */
  condition: Condition | undefined;
}

export type Condition =
  | { kind: 'unary'; operator: string; operand: Word }
  /** With `isPattern`, `*` and its kin on the right are wildcards. */
  | { kind: 'binary'; operator: string; left: Word; right: Word; isPattern: boolean }
  | { kind: 'not'; operand: Condition }
  | { kind: 'and' | 'or'; operands: Condition[] };

export type ConditionOf<Kind> = Extract<Condition, { kind: Kind }>;

export interface FunctionDefinition {
  kind: 'function';
  name: string;
  body: Node;
  script: Script;
}

export interface CaseItem {
  patterns: Word[];
  body: Node;
  fallsThrough: boolean;
}

export type Node =
  | Simple
  | FunctionDefinition
  | { kind: 'list'; items: Node[] }
  | { kind: 'and-or'; items: Node[]; operators: ('&&' | '||')[] }
  | { kind: 'pipeline'; items: Node[] }
  | { kind: 'not' | 'subshell' | 'background'; body: Node }
  | { kind: 'redirected'; body: Node; redirections: Redirections }
  /** `row` is the same for `if`s that follow each other, which can choose a program as one with `elif`s does. */
  | { kind: 'if'; branches: { condition: Node; body: Node }[]; otherwise: Node | undefined; row: object }
  | { kind: 'while'; condition: Node; body: Node }
  /** `select` runs its body for one of the words, `for` for each. */
  | { kind: 'for' | 'select'; name: string; words: Word[]; body: Node; line: number }
  | { kind: 'case'; subject: Word; items: CaseItem[]; line: number }
  | { kind: 'test'; condition: Condition; line: number }
  /** It runs substitutions, and changes variables to values that are not worked out. */
  | { kind: 'arithmetic'; bodies: readonly Node[]; assigned: string[]; text: string };

export type NodeOf<Kind> = Extract<Node, { kind: Kind }>;

export interface Script {
  /** The installed path. Code in a string has that of the file in which the string stands. */
  path: string;
  firstLine: string;
  statements: Node[];
  functions: Map<string, FunctionDefinition[]>;
  /** The names that function bodies call. */
  callees: Set<string>;
  /** The paths in a program's own folders that its text names. */
  namedPaths: readonly string[];
  /** The number of commands and loop words. */
  size: number;
  /** It ends with an unconditional `exit` or `exec`. */
  ends: boolean;
  syntaxError: Problem | undefined;
  /** Set for zsh code: the line of the first syntax that is not known. */
  zshUpTo: number | undefined;
  /** Only of a text that names reqprov. */
  comments: { text: string; line: number }[] | undefined;
  warnings: Problem[];
}

export function literalWord(value: string, text = value): Word {
  return { text, parts: [value], literal: value, active: false };
}

export function parameterWord(name: string): Word {
  const part: Parameter = {
    kind: 'parameter',
    name,
    quoted: true,
    index: undefined,
    operator: undefined,
    operands: [],
  };
  return { text: `"$${name}"`, parts: [part], literal: undefined, active: false };
}

/** The simple command that a node is, apart from its redirections. */
export function asSimple(node: Node | undefined): Simple | undefined {
  const command = node?.kind === 'redirected' ? node.body : node;
  return command?.kind === 'simple' ? command : undefined;
}

/** The variable that a word consists of, if it is just `$name` or `"${name}"` after the parts that are `skipped`. */
export function soleVariable({ parts }: Word, skipped = 0): string | undefined {
  const part = parts[skipped];
  if (parts.length !== skipped + 1 || typeof part !== 'object' || part.kind !== 'parameter') return undefined;
  const plain =
    part.operator === undefined || (part.operator.endsWith('-') && part.operands[0]?.literal === '');
  return plain && part.index === undefined && part.name >= 'A' ? part.name : undefined;
}

/** The text of the first command of a statement, or of all the tests in a condition. */
export function headOf(node: Node): string {
  switch (node.kind) {
    case 'simple':
      return [...node.assignments.flatMap(({ words }) => words), ...node.words]
        .map(({ text }) => text)
        .join(' ');
    case 'test':
      return textOfCondition(node.condition);
    case 'and-or':
    case 'pipeline':
      return node.items.map(headOf).join(' ');
    case 'list':
      return node.items.slice(0, 1).map(headOf).join();
    case 'if':
      return headOf(node.branches[0]!.condition);
    case 'case':
      return node.subject.text;
    case 'not':
    case 'subshell':
    case 'redirected':
      return headOf(node.body);
    case 'arithmetic':
      return node.text;
    default:
      return '';
  }
}

export function textOfCondition(condition: Condition): string {
  if (condition.kind === 'unary') return `${condition.operator} ${condition.operand.text}`;
  if (condition.kind === 'binary') {
    return `${condition.left.text} ${condition.operator} ${condition.right.text}`;
  }
  return (condition.kind === 'not' ? [condition.operand] : condition.operands).map(textOfCondition).join(' ');
}

/** `x || true` */
export function goesOnAnyway({ otherwise }: Simple): boolean {
  const next = otherwise?.words[0]?.literal;
  return next === 'true' || next === ':';
}
