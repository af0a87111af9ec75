/** One entry of Depends or Requires, as deb-control(5) and rpm's manual of boolean dependencies describe it. */
import type { SimpleDependency } from '../../model/dependency.js';

/** Its operator is in rpm's spelling. */
export interface Simple extends SimpleDependency {
  /** Debian's qualifier, as in `python3:any`. */
  architecture?: string;
}

/** The operands of `if` and `unless` are the relation, the condition, and what follows `else`. */
export interface Compound {
  operator: 'and' | 'or' | 'if' | 'unless' | 'with' | 'without';
  operands: Relation[];
}

export type Relation = Simple | Compound;

const DEB_MEMBER = /^\s*([^\s:(|]+)(?::([\w-]+))?\s*(?:\(\s*(<<|<=|>=|>>|[<=>])?\s*([^\s)<=>]+)\s*\))?\s*$/;
/** `<` and `>` are old spellings that include equality. */
const DEB_OPERATORS: Record<string, string> = { '<<': '<', '>>': '>', '<': '<=', '>': '>=' };
const RPM_OPERATOR = /^(?:[<>]=?|==?|=[<>])$/;
const BOOLEAN = /^(?:and|or|if|unless|with|without)$/;
const MAX_DEPTH = 64;

export function parseDeb(text: string): Relation | undefined {
  const operands: Simple[] = [];
  for (const member of text.split('|')) {
    const [, name, architecture, operator, version] = DEB_MEMBER.exec(member) ?? [];
    if (name === undefined) return undefined;
    operands.push({
      name: name.toLowerCase(),
      architecture,
      // dpkg warns of a version without an operator, and takes it for exact.
      operator: version && (DEB_OPERATORS[operator!] ?? operator ?? '='),
      version,
    });
  }
  return operands.length === 1 ? operands[0] : { operator: 'or', operands };
}

/** A name such as `perl(A)` keeps its own parentheses. */
function tokensOf(text: string): string[] {
  return text.split(/\s+/).flatMap((word) => {
    const inner = word.replace(/^\(+/, '');
    let [end, depth] = [0, 0];
    for (; end < inner.length && (inner[end] !== ')' || depth > 0); end++) {
      depth += inner[end] === '(' ? 1 : inner[end] === ')' ? -1 : 0;
    }
    const [before, after] = [word.slice(0, word.length - inner.length), inner.slice(end)];
    return [...before, inner.slice(0, end), ...after].filter(Boolean);
  });
}

export function parseRpm(text: string): Relation | undefined {
  // A file's name may hold spaces and parentheses.
  if (text.startsWith('/')) return { name: text };
  const tokens = (text.startsWith('(') ? tokensOf(text) : text.split(' ')).reverse();
  const next = (depth: number): Relation | undefined => {
    const name = tokens.pop();
    if (!name || name === ')' || depth > MAX_DEPTH) return undefined;
    if (name !== '(') {
      if (!RPM_OPERATOR.test(tokens.at(-1) ?? '')) return { name };
      const [operator, version] = [tokens.pop(), tokens.pop()];
      return version ? { name, operator, version } : undefined;
    }
    const operands: Relation[] = [];
    let operator: string | undefined;
    for (let word: string | undefined; word !== ')';) {
      const operand = next(depth + 1);
      word = tokens.pop();
      if (!operand || !word || !(word === ')' || word === 'else' || BOOLEAN.test(word))) return undefined;
      operands.push(operand);
      operator ??= BOOLEAN.test(word) ? word : undefined;
    }
    return operator ? { operator: operator as Compound['operator'], operands } : operands[0];
  };
  const relation = next(0);
  return tokens.length === 0 ? relation : undefined;
}

export function isCompound(relation: Relation): relation is Compound {
  return 'operands' in relation;
}

/** What a relation may have installed. That leaves out conditions, and what follows `without`. */
export function membersOf(relation: Relation): Simple[] {
  if (!isCompound(relation)) return [relation];
  const { operator, operands } = relation;
  const isAll = operator === 'and' || operator === 'or' || operator === 'with';
  return operands.filter((_, i) => isAll || i !== 1).flatMap(membersOf);
}
