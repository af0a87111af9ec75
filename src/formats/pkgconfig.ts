/** pkg-config's .pc files, as pc(5) describes them and pkgconf reads them. */
import type { InputFile } from '../method.js';
import { isVersion } from '../model/dependency.js';
import { InputError, type Problem, quoted } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { baseName, folderOf } from '../model/paths.js';

export interface ModuleReference {
  name: string;
  operator?: string;
  version?: string;
  line: number;
  /** Only static linking needs it. */
  isPrivate?: boolean;
}

export interface PkgConfig {
  requires: ModuleReference[];
  /** The file's own module, and those of its Provides field. */
  provides: ModuleReference[];
  /** The names after `-l` in Libs. */
  libraries: { name: string; line: number }[];
  problems: (Problem & { isWarning?: boolean })[];
}

const MODULE_NAME = /^\w[\w.+@~:-]*$/;
const OPERATOR = /^(?:[<>!]?=|[<>])$/;
const PKGCONF_VERSION = /^[\w.+~^:-]+$/;
const MANDATORY = ['Name', 'Description', 'Version'];

function refusal(version: string): string {
  return PKGCONF_VERSION.test(version)
    ? `rpm refuses the version ${quoted(version)}, so it is left out`
    : `invalid version ${quoted(version)}`;
}

/** Lines without comments, and with continuations joined. pkgconf drops the indentation of a continuation. */
function* logicalLines(text: string): Generator<[text: string, line: number]> {
  const lines = text.split('\n');
  for (let at = 0; at < lines.length; at++) {
    const first = at + 1;
    let whole = '';
    for (let line = lines[at]!; ; line = lines[++at]!.trimStart()) {
      const comment = line.search(/(?<!\\)#/);
      const continues = comment < 0 && line.endsWith('\\');
      whole += comment >= 0 ? line.slice(0, comment) : continues ? line.slice(0, -1) : line;
      if (!continues || at + 1 === lines.length) break;
    }
    yield [whole.replaceAll('\\#', '#').trim(), first];
  }
}

/** An undefined variable is empty, as in pkgconf. */
function expand(value: string, variables: ReadonlyMap<string, string>, line: number): string {
  let length = value.length;
  return value.replace(/\$\$|\$\{([^${}]*)\}/g, (_, name?: string) => {
    const replacement = name === undefined ? '$' : (variables.get(name) ?? '');
    if ((length += replacement.length) > LIMITS.pkgconfigValueLength) {
      throw new InputError('a value expands to more than the limit of 1 MiB', line);
    }
    return replacement;
  });
}

function parseModules(value: string, line: number, problems: PkgConfig['problems']): ModuleReference[] {
  const tokens = value.match(/[<>=!]+|,|[^\s,<>=!]+/g) ?? [];
  const isSign = (token = ''): boolean => /^[<>=!]/.test(token);
  const modules: ModuleReference[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const name = tokens[at]!;
    if (name === ',') continue;
    const operator = isSign(tokens[at + 1]) ? tokens[++at] : undefined;
    const version = operator && tokens[at + 1] !== ',' ? tokens[++at] : undefined;
    const reject = (message: string): void => void problems.push({ line, message });
    if (!MODULE_NAME.test(name)) reject(`invalid module name ${quoted(name)}`);
    else if (operator && !OPERATOR.test(operator)) {
      reject(`invalid operator ${quoted(operator)} after ${name}; the operators are <, <=, =, !=, >= and >`);
    } else if (operator && !version) reject(`a version is missing after '${name} ${operator}'`);
    else if (version && !PKGCONF_VERSION.test(version)) {
      reject(`invalid version ${quoted(version)} of ${name}`);
    } else if (version && !isVersion(version)) {
      problems.push({ line, message: refusal(version), isWarning: true });
      modules.push({ name, line });
    } else modules.push({ name, operator, version, line });
  }
  return modules;
}

function ownModule(
  path: string,
  { value, line }: { value: string; line: number },
  problems: PkgConfig['problems'],
): ModuleReference[] {
  const name = baseName(path).replace(/\.pc$/, '');
  const [version] = value.split(/\s/); // pkgconf cuts it at white space
  if (!MODULE_NAME.test(name)) {
    problems.push({ line, message: `the file's name gives the invalid module name ${quoted(name)}` });
  } else if (!version) {
    const message = `the Version field is empty, so pkg-config meets no requirement on a version of ${name}`;
    problems.push({ line, message, isWarning: true });
    return [{ name, line }];
  } else if (!isVersion(version)) {
    problems.push({ line, message: refusal(version), isWarning: PKGCONF_VERSION.test(version) });
    if (PKGCONF_VERSION.test(version)) return [{ name, line }];
  } else return [{ name, operator: '=', version, line }];
  return [];
}

/** `path` is the installed path, which gives the module's name and `pcfiledir`. */
export function parsePkgConfig(text: string, path: string): PkgConfig {
  const result: PkgConfig = { requires: [], provides: [], libraries: [], problems: [] };
  const { problems } = result;
  const variables = new Map([['pcfiledir', folderOf(path)]]);
  const fields = new Map<string, { value: string; line: number }>();
  for (const [content, line] of logicalLines(text)) {
    if (content === '') continue;
    const [, key, separator, raw] = /^([\w.-]+)\s*([:=])\s*(.*)$/s.exec(content) ?? [];
    if (key === undefined || raw === undefined) {
      problems.push({
        line,
        message: `expected 'Field: value' or 'variable=value', found ${quoted(content)}`,
        isWarning: true,
      });
      continue;
    }
    const value = expand(raw, variables, line);
    const field = key.toLowerCase();
    if (separator === '=') variables.set(key, value.replace(/^(["'])(.*)\1$/s, '$2'));
    else if (/^requires(?:\.private|\.internal)?$/.test(field)) {
      for (const module of parseModules(value, line, problems)) {
        result.requires.push({ ...module, isPrivate: field !== 'requires' });
      }
    } else if (field === 'provides') {
      for (const module of parseModules(value, line, problems)) result.provides.push(module);
    } else fields.set(field, { value, line });
  }
  for (const field of MANDATORY.filter((name) => !fields.has(name.toLowerCase()))) {
    problems.push({ line: 1, message: `the ${field} field is missing, so pkg-config cannot use this file` });
  }
  const { value = '', line = 1 } = fields.get('libs') ?? {};
  // With a folder of its own, a library may lie anywhere.
  const isElsewhere = /-L(?!\/(?:usr\/)?lib\w*(?:\/[^/\s]+-linux-[^/\s]+)?\/?(?:\s|$))/.test(value);
  for (const [, name] of isElsewhere ? [] : value.matchAll(/(?:^|\s)-l([\w.+-]+)/g)) {
    result.libraries.push({ name: name!, line });
  }
  const version = fields.get('version');
  if (version) result.provides.unshift(...ownModule(path, version, problems));
  return result;
}

export function readPkgConfig(file: InputFile): PkgConfig {
  return parsePkgConfig(file.textSync(), file.path);
}

/** rpm's spelling. It has no `!=`, so such a reference gives the bare name. */
export function capabilityOf({ name, operator, version }: ModuleReference): string {
  return operator && operator !== '!=' ? `pkgconfig(${name}) ${operator} ${version}` : `pkgconfig(${name})`;
}
