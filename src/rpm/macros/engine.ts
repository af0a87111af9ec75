import { spawnSync } from 'node:child_process';
import { causeOf, quoted } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { HOLE, endOfLine } from '../../model/text.js';
import { readRegularText } from '../../system/files.js';
import { type Arguments, automaticMacros, parseArguments, splitArguments } from './arguments.js';
import { BUILTINS, type Builtin } from './builtins.js';
import { evaluate } from './expression.js';
import type { Lua } from './lua.js';
import { type MacroHost, type MacroMessage, type MacroSettings, WITHHELD } from './macro-host.js';
import {
  type Invocation,
  MacroError,
  checkName,
  logicalLineEnd,
  readDefinition,
  readInvocation,
} from './syntax.js';
import { type Macro, MacroTable } from './table.js';
import { type Release, isAtLeast } from './versions.js';

/** Expansion is synchronous and loading Lua is not: this unwinds to `withLua`, which loads it and starts again. */
class LuaIsNeeded extends Error {}

const MAX_MESSAGES = 10_000;

export class MacroEngine implements MacroHost {
  readonly table = new MacroTable();
  /** What macros have had to say. The caller takes them out. */
  messages: MacroMessage[] = [];
  tracing = false;
  /** How many commands and writes were left undone. What they would have given is a `HOLE`. */
  withheld = 0;
  /** The release of rpm to behave like. */
  release: Release = '6.0';
  /** A value for a macro that is not defined, or that needs a command which may not run. */
  standIn: (name: string) => string | undefined = () => undefined;
  private lua: Lua | undefined;
  private depth = 0;
  private calls = 0;
  /** The arguments of the innermost parametric call, for Lua's `arg` and `opt`. */
  private current: Arguments | undefined;
  /** The results of commands that ran before a restart, so that none runs twice. */
  private commandLog: ReturnType<MacroEngine['runCommand']>[] = [];
  private replay: typeof this.commandLog = [];

  constructor(readonly settings: MacroSettings = {}) {}

  /** Runs a task that expands macros. If it meets Lua for the first time, the task is run again from its start. */
  async withLua<T>(task: () => T): Promise<T> {
    if (this.lua) return task();
    const [restore, messages, tracing] = [this.table.checkpoint(), [...this.messages], this.tracing];
    this.commandLog = [];
    try {
      return task();
    } catch (error) {
      if (!(error instanceof LuaIsNeeded)) throw error;
    }
    restore();
    [this.messages, this.tracing, this.replay] = [messages, tracing, this.commandLog];
    const lua = this.lua ?? (await (await import('./lua.js')).startLua(this));
    this.lua ??= lua;
    return task();
  }

  expand(text: string): string {
    if (!text.includes('%') && this.depth < LIMITS.macroDepth) return text;
    if (this.depth === 0) this.calls = 0;
    return this.deeper(() => {
      let output = '';
      let at = 0;
      for (let mark; (mark = text.indexOf('%', at)) >= 0 && mark + 1 < text.length;) {
        output += text.slice(at, mark);
        const [expansion, end] = text[mark + 1] === '%' ? ['%', mark + 2] : this.invoke(text, mark + 1);
        if (this.tracing) {
          this.say(
            'trace',
            `${'  '.repeat(this.depth - 1)}${text.slice(mark, end).trimEnd()} -> ${expansion}`,
          );
        }
        output += expansion;
        at = end;
        if (output.length > LIMITS.macroOutput) {
          throw new MacroError(`a macro expands to more than ${LIMITS.macroOutput >> 20} MiB`);
        }
      }
      return output + text.slice(at);
    });
  }

  /** The expansion of a macro, or '' if it is not defined. */
  value(name: string): string {
    return this.expand(`%{?${name}}`).trim();
  }

  /** Calls a parametric macro with arguments that are neither split nor expanded. */
  call(name: string, args: readonly string[]): string {
    const macro = this.table.get(name)!;
    if (macro.options === undefined) return this.expandBody(macro);
    const parsed = parseArguments(name, macro.options, args);
    const outer = this.current;
    this.current = parsed;
    try {
      return this.table.inScope(() => {
        const { level } = this.table;
        for (const [key, body] of automaticMacros(name, args, parsed)) {
          this.table.push(key, { body, level, automatic: true });
        }
        return this.expandBody(macro);
      });
    } finally {
      this.current = outer;
    }
  }

  /** Defines a global macro whose body is plain text. */
  set(name: string, value: string): void {
    this.table.push(name, { body: value.replaceAll('%', '%%'), level: 0 });
  }

  /** Defines a macro from `NAME BODY`, as `--define` does. */
  define(text: string): void {
    this.readDefinition(text.replace(/^\s*%?/, ''), 0, { level: 0 });
  }

  /** Returns where the definition ends. The body of a global one is expanded now. */
  readDefinition(
    text: string,
    start: number,
    how: { global?: boolean; enclosed?: boolean; level?: number },
  ): number {
    const { name, options, body, end, cramped } = readDefinition(text, start, how.enclosed ?? false);
    this.refuseBuiltin(name);
    if (cramped) this.say('warning', `the macro %${name} needs white space before its body`);
    const level = how.global ? 0 : (how.level ?? this.table.level);
    this.table.push(name, {
      options,
      body: how.global ? this.orStandIn(name, () => this.expand(body)) : body,
      level,
    });
    return end;
  }

  undefine(name: string): void {
    checkName(name);
    this.refuseBuiltin(name);
    this.table.pop(name);
  }

  loadFile(path: string): void {
    let text: string;
    try {
      text = readRegularText(path);
    } catch (error) {
      throw new MacroError(`cannot read the macro file ${path}: ${causeOf(error)}`);
    }
    this.loadText(text, path);
  }

  /** A definition begins with `%` at the start of a line. All are read before the first fault is reported. */
  loadText(text: string, path: string): void {
    let fault: string | undefined;
    for (let at = 0, line = 1; at < text.length;) {
      const isDefinition = /^[ \t]*%/.test(text.slice(at, at + 80));
      const end = isDefinition ? logicalLineEnd(text, at).end : endOfLine(text, at);
      const content = text.slice(at, end);
      try {
        if (isDefinition && !/^\s*%dnl\b/.test(content)) this.define(content);
      } catch (error) {
        if (!(error instanceof MacroError)) throw error;
        fault ??= `${path}:${line}: ${error.message}`;
      }
      line += content.split('\n').length;
      at = end + 1;
    }
    if (fault) throw new MacroError(fault);
  }

  say(level: MacroMessage['level'], text: string): void {
    if (this.messages.length < MAX_MESSAGES) this.messages.push({ level, text });
  }

  /** Whether programs may be run and files written. If not, it says what was left undone. */
  permits(action: string): boolean {
    if (this.settings.allowShell) return true;
    this.withheld++;
    this.say('warning', `${action} ${WITHHELD}`);
    return false;
  }

  runCommand(command: string, input?: string): { output: string; status: number } {
    let result = this.replay.shift();
    if (!result) {
      const limits = {
        timeout: LIMITS.methodSeconds * 1000,
        maxBuffer: LIMITS.macroOutput,
        killSignal: 'SIGKILL' as const,
      };
      const { stdout, status, error } = spawnSync('/bin/sh', ['-c', command], {
        input: input ?? '',
        stdio: ['pipe', 'pipe', 'inherit'],
        encoding: 'utf8',
        ...limits,
      });
      if (error && (error as NodeJS.ErrnoException).code !== 'EPIPE') {
        throw new MacroError(`${quoted(command)} failed: ${causeOf(error)}`);
      }
      result = { output: stdout, status: status ?? 128 };
    }
    if (!this.lua) this.commandLog.push(result);
    return result;
  }

  runLua(code: string, operands?: string[]): string {
    if (!this.lua) throw new LuaIsNeeded();
    const { lua } = this;
    return this.deeper(() => lua.run(code, operands ? { options: new Map(), operands } : this.current));
  }

  private deeper(action: () => string): string {
    if (this.depth >= LIMITS.macroDepth) {
      throw new MacroError(
        `macros are nested more than ${LIMITS.macroDepth} deep; one may be defined by itself`,
      );
    }
    const depth = this.depth++;
    try {
      return action();
    } finally {
      this.depth = depth;
    }
  }

  /** One from a later release is there too, unless a macro has taken its name. */
  builtin(name: string): Builtin | undefined {
    return this.table.get(name) ? undefined : BUILTINS.get(name);
  }

  private isReserved(name: string): boolean {
    return BUILTINS.has(name) && isAtLeast(this.release, BUILTINS.get(name)!.since ?? '4.18');
  }

  private orStandIn(name: string, expand: () => string): string {
    const said = this.messages.length;
    const text = expand();
    const standIn = text.includes(HOLE) ? this.standIn(name) : undefined;
    if (standIn !== undefined) this.messages.length = said;
    return standIn ?? text;
  }

  private refuseBuiltin(name: string): void {
    if (this.isReserved(name)) {
      throw new MacroError(`%${name} is built in, and cannot be defined or undefined`);
    }
  }

  private expandBody({ body, automatic }: Macro): string {
    return automatic ? body : this.expand(body);
  }

  /** Returns the expansion, and where the text goes on. */
  private invoke(text: string, start: number): [string, number] {
    if (++this.calls > LIMITS.macroCalls) {
      throw new MacroError(`more than ${LIMITS.macroCalls} macro calls in one expansion`);
    }
    const call = readInvocation(text, start);
    const { form, name, argument, end } = call;
    if (form === '[') return [evaluate(argument!, this, true), end];
    if (form === '(') {
      const command = this.expand(argument!);
      if (!this.permits(`%(${quoted(command).slice(1, -1)})`)) return [HOLE, end];
      return [this.runCommand(command).output.replace(/(?<![\r\n])[\r\n]+$/, ''), end];
    }

    const [builtin, macro] = [this.builtin(name), this.table.get(name)];
    if (name !== '' && (call.conditional || name.startsWith('-'))) {
      if (macro || this.isReserved(name) ? call.negated : !call.negated) return ['', end];
      if (argument) return [this.expand(argument), end];
      return [
        builtin && this.isReserved(name)
          ? this.runBuiltin(builtin, { ...call, argument: undefined, words: undefined })
          : macro
            ? this.orStandIn(name, () => this.expandBody(macro))
            : '',
        end,
      ];
    }
    if (builtin?.reads && form === 'bare') return ['', builtin.reads(this, text, end)];
    if (builtin) {
      const takesWords = builtin.takes !== 'none' && isAtLeast(this.release, builtin.wordsSince ?? '4.18');
      return !takesWords && form === 'bare'
        ? [builtin.run(this) ?? '', end]
        : [this.runBuiltin(builtin, call), call.endOfWords];
    }
    // What is not a macro stays as it is, though the macros inside its braces are expanded.
    if (!macro) {
      const standIn = this.standIn(name);
      return standIn === undefined ? ['%', start] : [standIn, end];
    }
    if (macro.options === undefined) return [this.orStandIn(name, () => this.expandBody(macro)), end];
    const args = this.expandArguments(call);
    return [this.table.get(name) ? this.call(name, args) : '', call.endOfWords];
  }

  private expandArguments({ argument, words }: Invocation): string[] {
    return argument !== undefined ? [this.expand(argument)] : splitArguments(this.expand(words ?? ''));
  }

  private runBuiltin({ takes, run, inspects }: Builtin, call: Invocation): string {
    const { name, argument, words } = call;
    const raw = argument ?? words;
    let args: string[];
    if (takes === 'raw') args = raw === undefined ? [] : [raw];
    else args = this.expandArguments(call);
    if (takes === 'none' && args.length > 0) throw new MacroError(`%${name} takes no argument`);
    if (takes !== 'none' && takes !== 'optional' && args.length === 0) {
      throw new MacroError(`%${name} needs an argument`);
    }
    return inspects && args.some((arg) => arg.includes(HOLE)) ? HOLE : (run(this, ...args) ?? '');
  }
}
