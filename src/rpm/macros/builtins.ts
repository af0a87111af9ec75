/** rpm's built-in macros. */
import { availableParallelism } from 'node:os';
import { LIMITS } from '../../model/limits.js';
import { baseName } from '../../model/paths.js';
import { shellQuoted, sortedSet } from '../../model/text.js';
import { stat } from '../../system/files.js';
import { QUOTE_MARK } from './arguments.js';
import type { MacroHost } from './macro-host.js';
import { evaluate } from './expression.js';
import { MacroError } from './syntax.js';

export interface Builtin {
  /** `raw` gets its text unexpanded; `optional` may have an argument, and `none` must not. Default: it needs one. */
  takes?: 'raw' | 'optional' | 'none';
  /** Without braces it reads on in the text itself, and returns where it stopped. */
  reads?: (engine: MacroHost, text: string, start: number) => number;
  run(engine: MacroHost, ...args: string[]): string | void;
}

function definer(global: boolean): Builtin {
  return {
    takes: 'raw',
    reads: (engine, text, start) => engine.readDefinition(text, start, { global }),
    run: (engine, text) => void engine.readDefinition(text!, 0, { global, enclosed: true }),
  };
}

const ofText = (change: (text: string) => string): Builtin => ({ run: (_, text) => change(text!) });
const message = (level: 'echo' | 'warning'): Builtin => ({ run: (engine, text) => engine.say(level, text!) });
const urlPath = ofText((url) => url.replace(/^(?:https?|ftp|hkp|file):\/\/[^/]*/, '') || '/');

function integer(text: string | undefined, otherwise?: number): number {
  const number = text === undefined ? otherwise : Number(text);
  if (number === undefined || !Number.isInteger(number)) {
    throw new MacroError(`a whole number is expected, not '${text ?? ''}'`);
  }
  return number;
}

/** Lua's string.sub: from 1, both ends included, and negative positions count from the end. */
function substring(_: MacroHost, text = '', first?: string, last?: string): string {
  const position = (index: number): number => (index < 0 ? text.length + index + 1 : index);
  return text.slice(Math.max(position(integer(first)) - 1, 0), Math.max(position(integer(last, -1)), 0));
}

function repeat(_: MacroHost, text = '', times?: string, separator = ''): string {
  const count = Math.max(integer(times), 0);
  if (count * (text + separator).length > LIMITS.macroOutput) {
    throw new MacroError('%rep gives too much text');
  }
  return count === 0 ? '' : (text + separator).repeat(count - 1) + text;
}

function dump(engine: MacroHost): void {
  const lines = Array.from(
    engine.table.entries(),
    ([name, { options, body }]) => `%${name}${options === undefined ? '' : `(${options})`}\t${body}`,
  );
  for (const line of sortedSet(lines)) engine.say('trace', line);
}

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    // Definitions
    define: definer(false),
    global: definer(true),
    undefine: { run: (engine, name) => engine.undefine(name!) },
    load: { run: (engine, path) => engine.loadFile(path!) },
    macrobody: {
      run(engine, name) {
        const macro = engine.table.get(name!);
        if (!macro && !BUILTINS.has(name!)) throw new MacroError(`there is no macro %${name}`);
        return macro?.body ?? '<builtin>';
      },
    },

    // Expansion
    dnl: {
      takes: 'raw',
      reads: (_, text, start) => text.indexOf('\n', start) + 1 || text.length,
      run: () => {},
    },
    expand: { run: (engine, text) => engine.expand(text!) },
    expr: ofText((text) => evaluate(text)),
    lua: { takes: 'raw', run: (engine, code) => engine.runLua(code!) },
    quote: ofText((text) => QUOTE_MARK + text + QUOTE_MARK),
    P: { run: (engine, number) => engine.expand(`%PATCH${number}`) },
    S: { run: (engine, number) => engine.expand(`%SOURCE${number}`) },

    // Messages
    echo: message('echo'),
    warn: message('warning'),
    error: {
      run(_, text) {
        throw new MacroError(text!);
      },
    },
    verbose: {
      takes: 'optional',
      run: ({ settings }, text) =>
        text === undefined ? `${+!!settings.verbose}` : settings.verbose ? text : '',
    },
    trace: { takes: 'none', run: (engine) => void (engine.tracing = !engine.tracing) },
    dump: { takes: 'none', run: dump },

    // The system
    exists: ofText((path) => (stat(path) ? '1' : '0')),
    getconfdir: { takes: 'none', run: () => process.env.RPM_CONFIGDIR ?? '/usr/lib/rpm' },
    getenv: ofText((name) => process.env[name] ?? ''),
    getncpus: { takes: 'none', run: () => `${availableParallelism()}` },
    uncompress: { run: (engine, path) => (path ? `${engine.expand('%__rpmuncompress')} ${path}` : '') },

    // Paths
    basename: ofText(baseName),
    dirname: ofText((path) => (path.includes('/') ? path.slice(0, path.lastIndexOf('/')) : path)),
    suffix: ofText((path) => (path.includes('.') ? path.slice(path.lastIndexOf('.') + 1) : '')),
    u2p: urlPath,
    url2path: urlPath,

    // Strings
    gsub: { run: (engine, ...args) => engine.runLua('print((string.gsub(table.unpack(arg))))', args) },
    len: ofText((text) => `${Buffer.byteLength(text)}`),
    lower: ofText((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())),
    rep: { run: repeat },
    reverse: ofText((text) => [...text].reverse().join('')),
    shescape: ofText(shellQuoted),
    shrink: ofText((text) =>
      text
        .split(/[ \t\n\r\f\v]+/)
        .filter(Boolean)
        .join(' '),
    ),
    sub: { run: substring },
    upper: ofText((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
  } satisfies Record<string, Builtin>),
);
