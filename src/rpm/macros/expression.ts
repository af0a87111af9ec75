/** The expressions of `%if`, `%[...]` and `%{expr:...}`. */
import { quoted } from '../../model/errors.js';
import { compareVersions } from '../../model/version.js';
import { MacroError, readInvocation } from './syntax.js';

type Value = number | string | { version: string };

const MAX_NESTING = 200;
const COMPARISONS: Record<string, (order: number) => boolean> = {
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<=': (order) => order <= 0,
  '>=': (order) => order >= 0,
  '<': (order) => order < 0,
  '>': (order) => order > 0,
};

function isTrue(value: Value): boolean {
  return typeof value === 'object' ? false : !!value;
}

class Parser {
  private at = 0;
  private depth = 0;
  /** In a branch that is not taken, macros are not expanded and arithmetic cannot fail. */
  private idle = false;

  constructor(
    private readonly text: string,
    private readonly expand?: (text: string) => string,
  ) {}

  parse(): Value {
    const value = this.ternary();
    if (this.text.slice(this.at).trim() !== '') throw this.error('syntax error');
    return value;
  }

  private error(cause: string): MacroError {
    return new MacroError(`${cause} in the expression ${quoted(this.text.trim())}`);
  }

  private take(...operators: string[]): string | undefined {
    while (/\s/.test(this.text[this.at] ?? '')) this.at++;
    const operator = operators.find((candidate) => this.text.startsWith(candidate, this.at));
    this.at += operator?.length ?? 0;
    return operator;
  }

  private branch(taken: boolean, parse: () => Value): Value {
    const { idle } = this;
    this.idle ||= !taken;
    const value = parse();
    this.idle = idle;
    return value;
  }

  private alike(a: Value, b: Value): void {
    if (typeof a !== typeof b) throw this.error('types must match');
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > MAX_NESTING) throw this.error('too deep nesting');
    const value = parse();
    this.depth--;
    return value;
  }

  private ternary(): Value {
    const condition = this.logical();
    if (!this.take('?')) return condition;
    const inner = (): Value => this.nested(() => this.ternary());
    const yes = this.branch(isTrue(condition), inner);
    if (!this.take(':')) throw this.error("':' is missing");
    const no = this.branch(!isTrue(condition), inner);
    this.alike(yes, no);
    return isTrue(condition) ? yes : no;
  }

  /** `&&` and `||` bind equally, from left to right. */
  private logical(): Value {
    let left = this.comparison();
    for (let operator; (operator = this.take('&&', '||'));) {
      const goesOn = isTrue(left) === (operator === '&&');
      const right = this.branch(goesOn, () => this.comparison());
      this.alike(left, right);
      if (goesOn) left = right;
    }
    return left;
  }

  private comparison(): Value {
    let left = this.sum();
    for (let operator; (operator = this.take(...Object.keys(COMPARISONS)));) {
      const right = this.sum();
      this.alike(left, right);
      const order: number =
        typeof left === 'object'
          ? compareVersions(left.version, (right as typeof left).version)
          : left < right
            ? -1
            : +(left > right);
      left = +COMPARISONS[operator]!(order);
    }
    return left;
  }

  private sum(): Value {
    return this.arithmetic(['+', '-'], () =>
      this.arithmetic(['*', '/'], () => this.nested(() => this.primary())),
    );
  }

  /** Numbers have 32 bits, as in rpm. */
  private arithmetic(operators: string[], operand: () => Value): Value {
    let left = operand();
    for (let operator; (operator = this.take(...operators));) {
      const right = operand();
      this.alike(left, right);
      if (typeof left === 'string' && operator === '+') left += right as string;
      else if (this.idle && (operator === '*' || operator === '/')) continue;
      else if (typeof left !== 'number' || typeof right !== 'number') {
        throw this.error(`${operator} takes numbers`);
      } else if (operator === '/' && right === 0) throw this.error('division by zero');
      else if (operator === '*') left = Math.imul(left, right);
      else left = (operator === '+' ? left + right : operator === '-' ? left - right : left / right) | 0;
    }
    return left;
  }

  private primary(): Value {
    const token = this.take('(', '-', '!', '"', 'v"');
    if (token === '(') {
      const value = this.ternary();
      if (!this.take(')')) throw this.error("')' is missing");
      return value;
    }
    if (token === '"' || token === 'v"') {
      const text = this.run((char) => char !== '"');
      if (this.text[this.at++] !== '"') throw this.error('unterminated string');
      if (token === 'v"' && text === '' && !this.idle) throw this.error('empty version');
      return token === '"' ? text : { version: text };
    }
    if (token) {
      const operand = this.nested(() => this.primary());
      if (token === '!') return +!isTrue(operand);
      if (typeof operand !== 'number') throw this.error('- takes a number');
      return -operand | 0;
    }
    const start = this.at;
    const digits = this.run((char) => char >= '0' && char <= '9');
    if (this.at === start) {
      throw this.error(
        /[a-zA-Z_]/.test(this.text[start] ?? '') ? 'a bare word needs "quotes"' : 'syntax error',
      );
    }
    if (!/^\s*(?:-?\d+\s*)?$/.test(digits)) {
      throw this.error(`a macro gave the bare word ${quoted(digits)}, which needs "quotes"`);
    }
    return Number(digits) | 0;
  }

  /** The characters that belong to a term, with the macros among them expanded. */
  private run(belongs: (char: string) => boolean): string {
    const { text, expand, at: start } = this;
    while (this.at < text.length) {
      if (expand && text[this.at] === '%') {
        this.at = text[this.at + 1] === '%' ? this.at + 2 : readInvocation(text, this.at + 1).end;
      } else if (belongs(text[this.at]!)) this.at++;
      else break;
    }
    const term = text.slice(start, this.at);
    return this.idle ? '' : (expand?.(term) ?? term);
  }
}

/** With `expand`, the macros in each term are expanded when it is evaluated, as `%[...]` does. */
export function evaluate(text: string, expand?: (text: string) => string): string {
  const value = new Parser(text, expand).parse();
  return typeof value === 'object' ? value.version : `${value}`;
}

export function holds(text: string): boolean {
  return isTrue(new Parser(text).parse());
}
