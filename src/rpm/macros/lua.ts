/** `%{lua:...}`. Lua runs in WebAssembly, where it reaches the system only through the functions given here. */
import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script, createContext } from 'node:vm';
import { LuaFactory } from 'wasmoon';
import { causeOf } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { HOLE } from '../../model/text.js';
import { compareVersions } from '../../model/version.js';
import { lstat, readFolder, readLink, readRegularText } from '../../system/files.js';
import { ownFile } from '../../system/installation.js';
import { Tree } from '../../system/tree.js';
import { type Arguments, splitArguments } from './arguments.js';
import { BUILTINS } from './builtins.js';
import type { MacroHost } from './macro-host.js';
import { MacroError } from './syntax.js';

export interface Lua {
  /** Returns what the code prints. */
  run(code: string, args: Arguments | undefined): string;
}

/** Takes strings, and gives a string or nothing. What it throws is a Lua error or an `nil, message` result. */
type HostFunction = (...args: string[]) => string | undefined | void;

/** Parts the items of a list on its way to Lua. */
const SEPARATOR = '\x1e';
const list = (items: string[]): string => items.map((item) => item + SEPARATOR).join('');

function hostFunctions(engine: MacroHost): Record<string, HostFunction> {
  const guarded =
    (action: string, change: HostFunction): HostFunction =>
    (...args) => {
      if (!engine.permits(`Lua's ${action} of '${args[0]}'`)) throw new Error('not permitted');
      return change(...args);
    };
  return {
    expand: (text) => engine.expand(text!),
    define: (text) => engine.define(text!),
    set: (name, body) =>
      void engine.readDefinition(`${name} ${body || '%{nil}'}`, 0, { enclosed: true, level: 0 }),
    undefine: (name) => engine.undefine(name!),
    load: (path) => engine.loadFile(path!),
    kind: (name) =>
      (BUILTINS.has(name!) && !engine.table.get(name!)) || engine.table.get(name!)?.options !== undefined
        ? 'parametric'
        : engine.table.get(name!) && 'plain',
    call: (name, ...args) =>
      engine.table.get(name!) ? engine.call(name!, args) : BUILTINS.get(name!)?.run(engine, ...args),
    split: (text) => list(splitArguments(text!)),
    vercmp: (a, b) => `${compareVersions(a!, b!)}`,
    say: (text) => engine.say('echo', text!.replace(/\n$/, '')),
    getenv: (name) => process.env[name!],
    library: () => `${process.env.RPM_CONFIGDIR ?? join(engine.settings.root ?? '/', 'usr/lib/rpm')}/lua/`,
    getcwd: () => process.cwd(),
    read: (path) => readRegularText(path!),
    list: (path) => list(readFolder(path!)),
    glob: (pattern) => list(new Tree('/').glob(pattern!)),
    readlink: (path) => readLink(path!),
    stat(path) {
      const stats = lstat(path!);
      const type = stats?.isDirectory()
        ? 'directory'
        : stats?.isSymbolicLink()
          ? 'link'
          : stats?.isFile()
            ? 'regular'
            : '?';
      return stats && list([type, `${stats.size}`, `${stats.mode}`, `${Math.floor(stats.mtimeMs / 1000)}`]);
    },
    write: guarded('writing', (path, text, mode) =>
      (mode === 'a' ? appendFileSync : writeFileSync)(path!, text!),
    ),
    remove: guarded('removal', (path) => rmSync(path!)),
    rename: guarded('renaming', (from, to) => renameSync(from!, to!)),
    mkdir: guarded('making', (path) => mkdirSync(path!)),
    run(command, input) {
      const { status, output } = engine.permits(`Lua's running of '${command}'`)
        ? engine.runCommand(command!, input)
        : { status: 1, output: HOLE };
      return `${status}${SEPARATOR}${output}`;
    },
    refuse(name) {
      engine.withheld++;
      engine.say('warning', `Lua's ${name} is not available, and gives nothing`);
    },
    numbers: (kind) =>
      list(
        [...engine.table.entries()].flatMap(([name]) => new RegExp(`^${kind}(\\d+)$`).exec(name)?.[1] ?? []),
      ),
  };
}

export async function startLua(engine: MacroHost): Promise<Lua> {
  const lua = await new LuaFactory().createEngine({
    injectObjects: false,
    enableProxy: false,
    traceAllocations: true,
  });
  lua.global.setMemoryMax(LIMITS.luaMemory);
  const functions = hostFunctions(engine);
  let holes = 0;
  // Only strings cross the border. The first character says what follows: a value, nothing, or an error.
  lua.global.set('host', (name: string, ...args: unknown[]): string => {
    try {
      const result = functions[name]!(...args.map(String));
      if (result?.includes(HOLE)) holes++;
      return typeof result === 'string' ? `=${result}` : '-';
    } catch (error) {
      return `!${causeOf(error)}`;
    }
  });
  lua.doStringSync(readFileSync(ownFile('share/rpm/sandbox.lua'), 'utf8'));
  const evaluate = lua.global.get('evaluate') as (
    code: string,
    operands?: string,
    options?: string,
  ) => string;

  // Only V8's watchdog can end a loop inside WebAssembly, such as a pattern match that would take years.
  const context = createContext({}) as { task?: () => string };
  const watched = new Script('task()');
  const seconds = engine.settings.allowShell ? LIMITS.methodSeconds : LIMITS.luaSeconds;
  let state: 'idle' | 'running' | 'broken' = 'idle';
  const watch = (task: () => string): string => {
    if (state === 'broken') throw new MacroError('Lua was stopped earlier, and cannot run again');
    if (state === 'running') return task();
    [context.task, state] = [task, 'running'];
    try {
      const result = watched.runInContext(context, { timeout: seconds * 1000 }) as string;
      state = 'idle';
      return result;
    } catch (error) {
      state = 'broken';
      const timedOut = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
      throw new MacroError(timedOut ? `Lua ran for more than ${seconds} s` : `Lua failed: ${causeOf(error)}`);
    }
  };

  return {
    run(code, args) {
      const options = args && list([...args.options].map(([letter, value = '']) => letter + value));
      const before = holes;
      const result = watch(() => (args ? evaluate(code, list(args.operands), options) : evaluate(code)));
      // What Lua makes of an unknown text is unknown too, unless it has only passed it on.
      if (holes > before && !result.includes(HOLE)) {
        engine.say('doubt', 'a Lua macro works on the output of a command that runs only with --allow-shell');
        if (result.startsWith('!')) return HOLE;
      }
      if (result.startsWith('!')) throw new MacroError(`Lua: ${result.slice(1)}`);
      return result.slice(1);
    },
  };
}
