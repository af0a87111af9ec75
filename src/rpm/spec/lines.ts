/** The first stage of reading a spec: macros, conditionals and `%include`. */
import { basename, dirname, resolve } from 'node:path';
import { type Problem, causeOf } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { endOfLine } from '../../model/text.js';
import { readRegularText, stat } from '../../system/files.js';
import { QUOTE_MARK } from '../macros/arguments.js';
import type { MacroEngine } from '../macros/engine.js';
import { holds } from '../macros/expression.js';
import { MacroError, logicalLineEnd } from '../macros/syntax.js';

export interface SpecLine {
  text: string;
  line: number;
}

export interface SpecProblem extends Problem {
  level: 'error' | 'warning';
}

export interface LineConsumer {
  /** Whether the text is part of a section that nobody reads, such as `%build`. */
  readonly inIgnoredSection: boolean;
  line(line: SpecLine): void;
  problem(problem: SpecProblem): void;
}

interface Conditional {
  line: number;
  /** This branch is being read. */
  active: boolean;
  /** No later branch can be. */
  settled: boolean;
  hasElse: boolean;
}

const CONDITIONAL = /^\s*%(?:(el)?if(n?)(arch|os)?|(else|endif))(?=[\s#]|$)(.*)/s;
const DEFINES = /%\{?(?:global|define|undefine|bcond\w*|load|(?:set|add)_find\w+)\b/;
/** Some distributions define macros of these names, which add subpackages that the spec does not have. */
const BUILD_STEP = /^%(?:prep|build|install|check|clean|setup|autosetup|autopatch|patch\d*)\b/;

export class LineReader {
  private readonly conditionals: Conditional[] = [];
  private readonly including: string[] = [];
  private includes = 0;
  private unclosed = 0;

  constructor(
    private readonly engine: MacroEngine,
    private readonly consumer: LineConsumer,
  ) {}

  read(text: string, path: string): void {
    this.readText(text, path);
    for (const { line } of this.conditionals) this.fail(line, 'this %if has no %endif');
  }

  private get active(): boolean {
    return this.conditionals.at(-1)?.active ?? true;
  }

  private fail(line: number, message: string): void {
    this.consumer.problem({ level: 'error', line, message });
  }

  /** The lines of an included file all count as the line that includes it. */
  private readText(text: string, path: string, includedAt?: number): void {
    this.including.push(path);
    let mayBeClosed = true;
    for (let at = 0, line = 1; at < text.length;) {
      const physicalEnd = endOfLine(text, at);
      const isComment = /^\s*(?:#|%dnl\b)/.test(text.slice(at, physicalEnd));
      const logical: ReturnType<typeof logicalLineEnd> | undefined =
        mayBeClosed && !isComment ? logicalLineEnd(text, at) : undefined;
      // With many brackets that never close, looking for the end of each would take quadratic time.
      if (logical?.open && this.unclosed++ > 10) mayBeClosed = false;
      const end = logical && !logical.open ? logical.end : physicalEnd;
      const raw = text.slice(at, end);
      this.logicalLine(raw, includedAt ?? line, isComment);
      line += raw.split('\n').length;
      at = end + 1;
    }
    this.including.pop();
  }

  private logicalLine(raw: string, line: number, isComment: boolean): void {
    if (this.conditional(raw, line, true)) return;
    const ignored = this.consumer.inIgnoredSection;
    // rpm expands macros even in a comment, where `%global` still defines.
    const quiet = (ignored || isComment) && !DEFINES.test(raw);
    const isPlain = !this.active || BUILD_STEP.test(raw) || (quiet && !raw.trimStart().startsWith('%'));
    const expanded = isPlain
      ? raw
      : this.expand(raw, line, quiet && !/^%(?:package|files|include|p(?:re|ost)|\w*trigger)/.test(raw));
    const spans = raw.split('\n').length;
    (expanded ?? '').split('\n').forEach((text, i) => {
      const at = line + Math.min(i, spans - 1);
      if (this.conditional(text, at, isPlain) || !this.active) return;
      const included = /^\s*%include\s+(.+?)\s*$/.exec(text)?.[1];
      if (included) this.include(included, at);
      else this.consumer.line({ text, line: at });
    });
  }

  /** Undefined after an error. A `quiet` line is only looked at in case it opens a section. */
  expand(text: string, line: number, quiet = false): string | undefined {
    try {
      return this.engine.expand(text).replaceAll(QUOTE_MARK, '');
    } catch (error) {
      if (!(error instanceof MacroError)) throw error;
      if (!quiet) this.fail(line, error.message);
      return undefined;
    } finally {
      for (const { level, text: message } of this.engine.messages.splice(0)) {
        if (level === 'warning' && !quiet) this.consumer.problem({ level, line, message });
      }
    }
  }

  private include(name: string, line: number): void {
    const path = resolve(dirname(this.including[0]!), name);
    if (
      this.including.includes(path) ||
      this.including.length > LIMITS.sourceDepth ||
      this.includes++ > 10_000
    ) {
      return this.fail(line, `%include of ${name} goes round in circles`);
    }
    let text: string;
    try {
      // Sources lie beside the spec more often than in %_sourcedir.
      text = readRegularText(stat(path) ? path : resolve(dirname(this.including[0]!), basename(name)));
    } catch (error) {
      return this.fail(line, `cannot include ${name}: ${causeOf(error)}`);
    }
    this.readText(text, path, line);
  }

  /** Handles the line if it is `%if` or one of its family. */
  private conditional(text: string, line: number, unexpanded: boolean): boolean {
    const match = CONDITIONAL.exec(text);
    if (!match) return false;
    const [, isElif, negated, subject, closer, rest = ''] = match;
    const test = (): boolean =>
      this.test(subject, (unexpanded ? this.expand(rest, line) : rest)?.replaceAll('\\\n', ' '), line) !==
      !!negated;
    const current = this.conditionals.at(-1);
    if (!isElif && !closer) {
      const active = this.active && test();
      this.conditionals.push({ line, active, settled: active || !this.active, hasElse: false });
    } else if (!current) this.fail(line, `%${closer ?? 'elif'} without %if`);
    else if (closer === 'endif') this.conditionals.pop();
    else if (current.hasElse) this.fail(line, `%${closer ?? 'elif'} after %else`);
    else {
      current.hasElse = closer === 'else';
      current.active = !current.settled && (current.hasElse || test());
      current.settled ||= current.active;
    }
    return true;
  }

  private test(subject: string | undefined, text: string | undefined, line: number): boolean {
    if (text === undefined) return false;
    if (subject) {
      return text
        .toLowerCase()
        .split(/[\s,]+/)
        .includes(this.engine.value(subject === 'arch' ? '_target_cpu' : '_target_os'));
    }
    try {
      return holds(text);
    } catch (error) {
      if (!(error instanceof MacroError)) throw error;
      // A macro of another distribution, or a command that was not run, is no fault of the spec's.
      const isOurGap = text.includes('%') || this.engine.withheld > 0;
      this.consumer.problem({
        level: isOurGap ? 'warning' : 'error',
        line,
        message: `${error.message}; it is taken as false`,
      });
      return false;
    }
  }
}
