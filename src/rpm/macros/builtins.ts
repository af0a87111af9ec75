/** rpm's built-in macros. */
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';
import { LIMITS } from '../../model/limits.js';
import { baseName } from '../../model/paths.js';
import { shellQuoted, sortedSet } from '../../model/text.js';
import { stat } from '../../system/files.js';
import { QUOTE_MARK } from './arguments.js';
import type { MacroHost } from './macro-host.js';
import { evaluate } from './expression.js';
import { MacroError } from './syntax.js';
import { type Release, isAtLeast } from './versions.js';

export interface Builtin {
  /** `raw` gets its text unexpanded; `optional` may have an argument, and `none` must not. Default: it needs one. */
  takes?: 'raw' | 'optional' | 'none';
  /** The first release of rpm to have it. */
  since?: Release;
  /** Before this release, the words after its bare name are not its arguments. */
  wordsSince?: Release;
  /** Its result says something of its argument, and so is unknown if any of that is. */
  inspects?: boolean;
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
const inspecting = (builtin: Builtin): Builtin => ({ ...builtin, inspects: true });
const since = (release: Release, builtin: Builtin): Builtin => ({ ...builtin, since: release });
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

/** For `proc` and `thread`, only as many as the memory has room for. */
function cpus(engine: MacroHost, kind = 'total'): string {
  if (!/^(?:total|proc|thread)$/.test(kind)) {
    throw new MacroError(`%getncpus takes total, proc or thread, not '${kind}'`);
  }
  const megabytes = Number(engine.expand(`%{?_smp_tasksize_${kind}}`)) || 512;
  const room = kind === 'total' ? Infinity : Math.floor(totalmem() / 2 ** 20 / megabytes);
  return `${Math.max(1, Math.min(availableParallelism(), room))}`;
}

const XDG_FOLDERS = new Map(
  Object.entries({ cache: '.cache', config: '.config', data: '.local/share', state: '.local/state' }),
);

function xdgFolder(kind: string): string {
  if (!XDG_FOLDERS.has(kind)) throw new MacroError(`%xdg takes cache, config, data or state, not '${kind}'`);
  return (
    process.env[`XDG_${kind.toUpperCase()}_HOME`] || `${process.env.HOME ?? ''}/${XDG_FOLDERS.get(kind)}`
  );
}

/** Before 4.19 they only cut at the last slash. Since then they are POSIX's. */
function pathPart(old: (path: string) => string, change: (path: string) => string): Builtin {
  return { run: ({ release }, path) => (isAtLeast(release, '4.19') ? change : old)(path!) };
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
    expr: { run: (engine, text) => evaluate(text!, engine, false) },
    span: since(
      '6.0',
      ofText((text) => text),
    ),
    lua: { takes: 'raw', run: (engine, code) => engine.runLua(code!) },
    quote: {
      run: ({ release }, ...args) =>
        (isAtLeast(release, '4.19') ? args : args.slice(0, 1))
          .map((text) => QUOTE_MARK + text + QUOTE_MARK)
          .join(' '),
    },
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
    exists: inspecting(ofText((path) => (stat(path) ? '1' : '0'))),
    getconfdir: { takes: 'none', run: () => process.env.RPM_CONFIGDIR ?? '/usr/lib/rpm' },
    getenv: ofText((name) => process.env[name] ?? ''),
    getncpus: { takes: 'optional', wordsSince: '4.19', run: cpus },
    rpmversion: since('4.19', { takes: 'none', run: ({ release }) => `${release}.0` }),
    xdg: since('6.0', ofText(xdgFolder)),
    uncompress: { run: (engine, path) => (path ? `${engine.expand('%__rpmuncompress')} ${path}` : '') },

    // Paths
    basename: pathPart(baseName, (path) => posix.basename(path) || (path ? '/' : '.')),
    dirname: pathPart(
      (path) => (path.includes('/') ? path.slice(0, path.lastIndexOf('/')) : path),
      (path) => posix.dirname(path).replace(/(?<=[^/])\/+$/, ''),
    ),
    suffix: inspecting(ofText((path) => (path.includes('.') ? path.slice(path.lastIndexOf('.') + 1) : ''))),
    u2p: urlPath,
    url2path: urlPath,

    // Strings
    gsub: since(
      '4.19',
      inspecting({
        run: (engine, ...args) => engine.runLua('print((string.gsub(table.unpack(arg))))', args),
      }),
    ),
    len: since('4.19', inspecting(ofText((text) => `${Buffer.byteLength(text)}`))),
    lower: since(
      '4.19',
      ofText((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())),
    ),
    rep: since('4.19', inspecting({ run: repeat })),
    reverse: since(
      '4.19',
      ofText((text) => [...text].reverse().join('')),
    ),
    shescape: {
      run: ({ release }, ...args) =>
        (isAtLeast(release, '4.19') ? args : args.slice(0, 1)).map(shellQuoted).join(' '),
    },
    shrink: ofText((text) =>
      text
        .split(/[ \t\n\r\f\v]+/)
        .filter(Boolean)
        .join(' '),
    ),
    sub: since('4.19', inspecting({ run: substring })),
    upper: since(
      '4.19',
      ofText((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
    ),
  } satisfies Record<string, Builtin>),
);
