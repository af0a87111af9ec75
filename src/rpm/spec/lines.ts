/** The first stage of reading a spec: macros, conditionals and `%include`. */
import { basename, dirname, resolve } from 'node:path';
import { type Problem, causeOf } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { endOfLine } from '../../model/text.js';
import { readRegularText, stat } from '../../system/files.js';
import { QUOTE_MARK } from '../macros/arguments.js';
import type { MacroEngine } from '../macros/engine.js';
import { MacroError, logicalLineEnd } from '../macros/syntax.js';
import { Conditionals } from './conditionals.js';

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

const DEFINES = /%\{?(?:global|define|undefine|bcond\w*|load|def_\w+|(?:set|add)_find\w+)\b/;
/** Some distributions define macros of these names, which add subpackages that the spec does not have. */
const BUILD_STEP = /^%(?:prep|build|install|check|clean|conf|setup|autosetup|autopatch|patch\d*)\b/;

const OPENS_SECTION = /^%(?:package|files|include|p(?:re|ost)|\w*trigger|sepolicy)/;

export class LineReader {
  private readonly conditionals: Conditionals;
  private readonly including: string[] = [];
  private includes = 0;
  private unclosed = 0;

  constructor(
    private readonly engine: MacroEngine,
    private readonly consumer: LineConsumer,
  ) {
    this.conditionals = new Conditionals(engine, {
      expand: (text, line) => this.expand(text, line),
      problem: (level, line, message) => consumer.problem({ level, line, message }),
    });
  }

  /** With `at`, all of the text counts as that line. */
  read(text: string, path: string, at?: number): void {
    this.readText(text, path, at);
    this.conditionals.finish();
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
    const { conditionals } = this;
    if (conditionals.take(raw, line, true)) return;
    // rpm expands macros even in a comment, where `%global` still defines.
    const quiet = (this.consumer.inIgnoredSection || isComment) && !DEFINES.test(raw);
    const isPlain = !conditionals.active || BUILD_STEP.test(raw) || (quiet && !/^\s*%(?!%)/.test(raw));
    const expanded = isPlain ? raw : this.expand(raw, line, quiet && !OPENS_SECTION.test(raw));
    const rawLines = raw.split('\n');
    // After an error, only the conditionals are left, so that the later ones keep their partners.
    (expanded?.split('\n') ?? rawLines).forEach((text, i) => {
      const at = line + Math.min(i, rawLines.length - 1);
      if (
        conditionals.take(text, at, isPlain || expanded === undefined) ||
        !conditionals.active ||
        expanded === undefined
      ) {
        return;
      }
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
        // What a quiet line defines by a command is a hole, and is spoken of where it is used. A doubt leaves no such trace.
        if ((level === 'warning' && !quiet) || level === 'doubt') {
          this.consumer.problem({ level: 'warning', line, message });
        }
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
}
