/** `%if` and its family. */
import { HOLE } from '../../model/text.js';
import type { MacroEngine } from '../macros/engine.js';
import { holds } from '../macros/expression.js';
import { MacroError } from '../macros/syntax.js';

export interface Reporting {
  /** Undefined after an error. */
  expand(text: string, line: number): string | undefined;
  problem(level: 'error' | 'warning', line: number, message: string): void;
}

interface Conditional {
  line: number;
  /** This branch is being read. */
  active: boolean;
  /** No later branch can be. */
  settled: boolean;
  hasElse: boolean;
}

const CONDITIONAL =
  /^\s*%(?:(el)?if(n?)(arch|os|def|_with|_without|_enabled|_disabled)?|(else|endif))(?=[\s#]|$)(.*)/s;

/** ALT's conditionals ask whether a macro is defined: what stands before the name that they are given. */
const PREFIXES: Record<string, string[] | undefined> = {
  def: [''],
  _with: ['_with_', 'with_'],
  _without: ['_without_'],
  _enabled: ['_enable_'],
  _disabled: ['_disable_'],
};

export class Conditionals {
  private readonly open: Conditional[] = [];

  constructor(
    private readonly engine: MacroEngine,
    private readonly reporting: Reporting,
  ) {}

  get active(): boolean {
    return this.open.at(-1)?.active ?? true;
  }

  finish(): void {
    for (const { line } of this.open.splice(0)) {
      this.reporting.problem('error', line, 'this %if has no %endif');
    }
  }

  /** Handles the line if it is a conditional. */
  take(text: string, line: number, unexpanded: boolean): boolean {
    const match = CONDITIONAL.exec(text);
    if (!match) return false;
    const [, isElif, negated, subject, closer, rest = ''] = match;
    const fail = (message: string): void => this.reporting.problem('error', line, message);
    const test = (): boolean =>
      this.test(
        subject,
        (unexpanded ? this.reporting.expand(rest, line) : rest)?.replaceAll('\\\n', ' '),
        line,
      ) !== !!negated;
    const current = this.open.at(-1);
    if (!isElif && !closer) {
      const active = this.active && test();
      this.open.push({ line, active, settled: active || !this.active, hasElse: false });
    } else if (!current) fail(`%${closer ?? 'elif'} without %if`);
    else if (closer === 'endif') this.open.pop();
    else if (current.hasElse) fail(`%${closer ?? 'elif'} after %else`);
    else {
      current.hasElse = closer === 'else';
      current.active = !current.settled && (current.hasElse || test());
      current.settled ||= current.active;
    }
    return true;
  }

  private test(subject: string | undefined, text: string | undefined, line: number): boolean {
    const { engine, reporting } = this;
    const unknown = (level: 'error' | 'warning', cause: string): false => {
      reporting.problem(level, line, `${cause}; it is taken as false`);
      return false;
    };
    if (text === undefined) return false;
    const undecided = (): false =>
      unknown('warning', 'the condition depends on a command that runs only with --allow-shell');
    if (subject && text.includes(HOLE)) return undecided();
    if (subject && PREFIXES[subject]) {
      return PREFIXES[subject].some((prefix) => engine.table.get(prefix + text.trim()));
    }
    if (subject) {
      return text
        .toLowerCase()
        .split(/[\s,]+/)
        .includes(engine.value(subject === 'arch' ? '_target_cpu' : '_target_os'));
    }
    try {
      return holds(text, engine) ?? undecided();
    } catch (error) {
      if (!(error instanceof MacroError)) throw error;
      // A macro of another distribution is no fault of the spec's.
      return unknown(text.includes('%') ? 'warning' : 'error', error.message);
    }
  }
}
