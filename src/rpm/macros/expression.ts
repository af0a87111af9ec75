/** The expressions of `%if`, `%[...]` and `%{expr:...}`. */
import { quoted } from '../../model/errors.js';
import { HOLE } from '../../model/text.js';
import { compareVersions } from '../../model/version.js';
import type { MacroHost } from './macro-host.js';
import { MacroError, readInvocation } from './syntax.js';

/** An operand is not known, as it comes from a command that did not run. */
class Unknown extends Error {}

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
    private readonly engine: MacroHost,
    private readonly expands: boolean,
  ) {}

  /** Undefined if it is not known. */
  parse(): Value | undefined {
    try {
      const value = this.ternary();
      if (this.text.slice(this.at).trim() !== '') throw this.error('syntax error');
      return value;
    } catch (error) {
      if (error instanceof Unknown) return undefined;
      throw error;
    }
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

  /** `lua:NAME(ARGUMENTS)`, after its colon. */
  private luaCall(): string {
    const name = /^[A-Za-z_][\w.]*/.exec(this.text.slice(this.at))?.[0] ?? '';
    this.at += name.length;
    if (name === '' || !this.take('(')) throw this.error('syntax error');
    const args: Value[] = [];
    if (!this.take(')')) {
      do args.push(this.nested(() => this.ternary()));
      while (this.take(','));
      if (!this.take(')')) throw this.error("')' is missing");
    }
    if (args.some((arg) => typeof arg === 'object')) throw this.error('a function takes no version');
    const list = args.map((arg, i) => (typeof arg === 'number' ? arg : `arg[${i + 1}]`));
    const code = `local result = ${name}(${list.join()}); if result then print(result == true and 1 or result) end`;
    return this.idle ? '' : this.known(this.engine.runLua(code, args.map(String)));
  }

  private known(text: string): string {
    if (text.includes(HOLE)) throw new Unknown();
    return text;
  }

  private primary(): Value {
    if (this.take('lua:')) return this.luaCall();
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
    const { text, expands, at: start } = this;
    while (this.at < text.length) {
      if (expands && text[this.at] === '%') {
        this.at = text[this.at + 1] === '%' ? this.at + 2 : readInvocation(text, this.at + 1).end;
      } else if (belongs(text[this.at]!) || text[this.at] === HOLE) this.at++;
      else break;
    }
    const term = text.slice(start, this.at);
    return this.idle ? '' : this.known(expands ? this.engine.expand(term) : term);
  }
}

/** If it `expands`, the macros in each term are expanded when it is evaluated, as in `%[...]`. */
export function evaluate(text: string, engine: MacroHost, expands: boolean): string {
  const value = new Parser(text, engine, expands).parse() ?? HOLE;
  return typeof value === 'object' ? value.version : `${value}`;
}

/** Undefined if it is not known. */
export function holds(text: string, engine: MacroHost): boolean | undefined {
  const value = new Parser(text, engine, false).parse();
  return value === undefined ? undefined : isTrue(value);
}
