import { SimpleCommandParser } from './simple-command-parser.js';
import { BINARY_OPERATOR, UNARY_OPERATOR } from './test-arguments.js';
import { type Condition, type Node, type Word, literalWord, parameterWord } from './tree.js';

const NEGATION = /!(?=[\s(])/y;
const OPERATOR = /[<>]|[=!]?=(?=\s)|=~|-[a-z]{2}(?=\s)/y;
const END_OF_PRIMARY = /\]\](?=[\s;&|()<>]|$)|&&|\|\||\)/y;
const ARITHMETIC_TARGET = /\b([A-Za-z_]\w{0,63})\s?(?:[-+*/|&]?=(?!=)|\+\+|--)|(?:\+\+|--)([A-Za-z_]\w*)/g;
const ARITHMETIC_TEST = /^\s*(!?)\s*\$?\{?([A-Za-z_]\w*)\}?\s*(?:(==|!=|>=?|<=?)\s*(\d+)\s*)?$/;
const COMPARISONS: Record<string, string> = {
  '==': '-eq',
  '!=': '-ne',
  '>': '-gt',
  '>=': '-ge',
  '<': '-lt',
  '<=': '-le',
};

/** Reads `[[ ... ]]` and `(( ... ))`. */
export abstract class ConditionalParser extends SimpleCommandParser {
  /** What follows `[[`. */
  protected conditional(): Node {
    const line = this.line();
    const condition = this.conditions('or');
    if (!this.skip(']]')) this.unexpected("']]'");
    return { kind: 'test', condition, line };
  }

  protected arithmeticCommand(expression: string, line: number): Node {
    const [, negation, name, comparison, number = '0'] = ARITHMETIC_TEST.exec(expression) ?? [];
    if (name && !(negation && comparison)) {
      const operator = COMPARISONS[comparison ?? (negation ? '==' : '!=')]!;
      const [left, right] = [parameterWord(name), literalWord(number)];
      return { kind: 'test', condition: { kind: 'binary', operator, left, right, isPattern: false }, line };
    }
    const assigned = Array.from(expression.matchAll(ARITHMETIC_TARGET), (match) => match[1] ?? match[2]!);
    return { kind: 'arithmetic', text: expression, bodies: this.bodiesIn(expression, line), assigned };
  }

  private conditions(kind: 'and' | 'or'): Condition {
    const operands: Condition[] = [];
    do {
      operands.push(kind === 'or' ? this.conditions('and') : this.primary());
      this.skipLines();
    } while (this.skip(kind === 'or' ? '||' : '&&'));
    return operands.length === 1 ? operands[0]! : { kind, operands };
  }

  private primary(): Condition {
    this.skipLines();
    const isNegated = this.take(NEGATION) !== undefined;
    if (isNegated || this.skip('(')) {
      this.enter();
      const operand = isNegated ? this.primary() : this.conditions('or');
      this.leave();
      if (!isNegated && !this.skip(')')) this.unexpected("')'");
      return isNegated ? { kind: 'not', operand } : operand;
    }
    const left = this.conditionWord(false);
    this.skipBlanks();
    if (UNARY_OPERATOR.test(left.text) && this.match(END_OF_PRIMARY) === undefined) {
      return { kind: 'unary', operator: left.text, operand: this.conditionWord(false) };
    }
    const operator = this.take(OPERATOR);
    if (operator === undefined || !BINARY_OPERATOR.test(operator)) {
      return { kind: 'unary', operator: '-n', operand: left };
    }
    const right = this.conditionWord(operator === '=~');
    const isPattern = /[*?[]/.test(right.text.replace(/"[^"]*"|'[^']*'|\\./g, ''));
    return { kind: 'binary', operator, left, right, isPattern };
  }

  private conditionWord(isRegex: boolean): Word {
    this.skipBlanks();
    const word = this.word(isRegex);
    if (!word) this.unexpected('a word');
    return word ?? literalWord('');
  }
}
