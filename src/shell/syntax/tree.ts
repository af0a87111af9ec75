/** The small syntax tree that the analysis works on. lower.ts makes it from unbash's. */
import type { Problem } from '../../model/errors.js';

export interface Parameter {
  kind: 'parameter';
  name: string;
  quoted: boolean;
  /** `@`, `*`, or the text of another subscript. */
  index?: string;
  /** As in `${x:-y}`. `length` is `${#x}`, and `from` is `${x:2}`. */
  operator?: string;
  operands: Word[];
}

export type Part =
  | string
  | Parameter
  | { kind: 'substitution'; body: Node; quoted: boolean }
  /** Its value cannot be known, but the commands in it run. */
  | { kind: 'opaque'; bodies: Node[]; text?: string };

export interface Word {
  /** The source text. */
  text: string;
  parts: Part[];
  /** Its value, when it has no expansion. */
  literal?: string;
  /** Whether expanding it runs a command or sets a variable. */
  active: boolean;
}

export interface Assignment {
  name: string;
  /** One word, or the elements of an array. */
  words: Word[];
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
  assignments: Assignment[];
  words: Word[];
  /** The assignments among the arguments of `local`, `export` and their kin. */
  declarations: Assignment[];
  /** Whether its error messages are kept from the user, or all of its output. */
  discards?: 'errors' | 'all';
  /** A here-document or here-string, which is code when a shell reads it. */
  input?: { word: Word; line: number };
}

export type Condition =
  | { kind: 'unary'; operator: string; operand: Word }
  | { kind: 'binary'; operator: string; left: Word; right: Word }
  | { kind: 'not'; operand: Condition }
  | { kind: 'and' | 'or'; operands: Condition[] };

export interface FunctionDefinition {
  kind: 'function';
  name: string;
  body: Node;
  script: Script;
  /** It stands at the top of its file, outside any branch. */
  unconditional?: boolean;
}

export type Node =
  | Simple
  | FunctionDefinition
  | { kind: 'list'; items: Node[] }
  | { kind: 'and-or'; items: Node[]; operators: readonly ('&&' | '||')[] }
  | { kind: 'pipeline'; items: Node[] }
  | { kind: 'not' | 'subshell' | 'background'; body: Node }
  | { kind: 'redirected'; body: Node; redirections: Redirections }
  | { kind: 'if'; branches: { condition: Node; body: Node }[]; otherwise?: Node }
  | { kind: 'while'; condition: Node; body: Node }
  /** `select` runs its body for one of the words, `for` for each. */
  | { kind: 'for' | 'select'; name: string; words: Word[]; body: Node; line: number }
  | { kind: 'case'; subject: Word; items: { patterns: Word[]; body: Node; fallsThrough: boolean }[] }
  | { kind: 'test'; condition: Condition; line: number }
  /** Arithmetic: it runs substitutions and changes variables to values that are not worked out. */
  | { kind: 'arithmetic'; bodies: Node[]; assigned: string[] };

export interface Directive {
  verb: 'ignore' | 'optional' | 'require';
  name: string;
  line: number;
}

export interface Script {
  /** The installed path. Code in a string has that of the file in which the string stands. */
  path: string;
  statements: Node[];
  functions: Map<string, FunctionDefinition[]>;
  /** The names that function bodies call. */
  callees: Set<string>;
  /** The number of commands and loop words. */
  size: number;
  /** It ends with an unconditional `exit` or `exec`. */
  ends?: boolean;
  syntaxError?: Problem;
  directives: Directive[];
  warnings: Problem[];
}
