import { LIMITS } from './limits.js';
import { isPrintable } from './text.js';

export interface SimpleDependency {
  name: string;
  operator?: string;
  version?: string;
}

// No white space or comma (a second dependency), no % (a spec macro), nothing that a terminal obeys.
const NAME = /^[\w/\u00a1-\uffff][^\s,%]*$/;
/** `[EPOCH:]VERSION[-RELEASE]`. rpm refuses a second separator, and two dots in a row. */
const VERSION = /^(?!.*\.\.)(?:\d+:)?[\w.+~^]+(?:-[\w.+~^]+)?$/;
const OPERATOR = /^(?:[<>]=?|=)$/;
/** A letter for each, to tell which may stand together in one pair of parentheses. */
const BOOLEAN_OPERATORS = new Map(
  Object.entries({ and: 'a', or: 'o', if: 'i', unless: 'i', else: 'e', with: 'w', without: 'x' }),
);
const GROUP = /\(d(?:(?:ad)*|(?:od)*|(?:wd)*|id(?:ed)?|xd)\)/g;

export function isName(text: string): boolean {
  return text.length <= LIMITS.dependencyLength && NAME.test(text) && isPrintable(text);
}

/** The limit that a dependency is beyond, if any. */
export function faultOf(text: string): string | undefined {
  return text.length > LIMITS.dependencyLength
    ? `is longer than the limit of ${LIMITS.dependencyLength} characters`
    : undefined;
}

export function isVersion(text: string): boolean {
  return VERSION.test(text);
}

/** Reads `NAME` or `NAME OPERATOR VERSION`. */
export function parseSimple(text: string): SimpleDependency | undefined {
  const [name = '', operator, version = '', ...rest] = text.split(' ');
  if (!isName(name) || rest.length > 0) return undefined;
  if (operator === undefined) return { name };
  return OPERATOR.test(operator) && isVersion(version) && !name.startsWith('/')
    ? { name, operator, version }
    : undefined;
}

function count(text: string, char: string): number {
  return text.split(char).length - 1;
}

function isRich(text: string): boolean {
  // Reduces the expression to its shape, in which `d` stands for a dependency.
  let shape = '';
  for (const word of text.split(' ')) {
    const inner = word.replace(/^\(+/, '');
    const closing = count(inner, ')') - count(inner, '(');
    if (closing < 0 || !inner.endsWith(')'.repeat(closing))) return false;
    const core = inner.slice(0, inner.length - closing);
    shape += '('.repeat(word.length - inner.length);
    if (shape.endsWith('d=') && isVersion(core)) shape = shape.slice(0, -1);
    else if (OPERATOR.test(core)) shape += '=';
    else if (BOOLEAN_OPERATORS.has(core)) shape += BOOLEAN_OPERATORS.get(core)!;
    else if (core) shape += isName(core) ? 'd' : '?';
    shape += ')'.repeat(closing);
  }
  for (let before = ''; before !== shape;) [before, shape] = [shape, shape.replace(GROUP, 'd')];
  return shape === 'd';
}

/** Whether rpm reads the text as exactly one dependency, simple or rich. */
export function isDependency(text: string): boolean {
  if (text.length > LIMITS.dependencyLength) return false;
  return text.startsWith('(') ? isRich(text) : parseSimple(text) !== undefined;
}

/** The members of `(a or b)`; any other dependency is its own only member. */
export function alternativesOf(dependency: string): string[] {
  if (!dependency.startsWith('(')) return [dependency];
  const members = dependency.slice(1, -1).split(' or ');
  return members.every((member) => parseSimple(member)) ? members : [dependency];
}

export function oneOf(members: readonly string[]): string {
  return members.length === 1 ? members[0]! : `(${members.join(' or ')})`;
}
