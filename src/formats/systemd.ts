/** The command lines of a unit and its drop-ins, as systemd.syntax(7), systemd.service(5) and systemd.exec(5) define them. */
import { getOrCreate } from '../model/collections.js';
import type { EmbeddedCommand } from '../model/embedded-command.js';
import { type Problem, quoted } from '../model/errors.js';
import { HOLE } from '../model/text.js';
import { logicalLines, quotedWords, withoutQuotes } from './lines.js';

export interface UnitCommand {
  command: EmbeddedCommand;
  /** An absolute path or a plain name, as it is written. */
  program: string;
  file: string;
  line: number;
  /** It has the `-` prefix: its failure is no failure of the unit. */
  isOptional: boolean;
  /** It has the `+` prefix, and so runs outside any RootDirectory=. */
  isPrivileged: boolean;
  key: string;
}

const COMMAND_KEY = /^Exec(?:Condition|Reload|ReloadPost|Start|StartPre|StartPost|Stop|StopPre|StopPost)$/;
const PROBE_KEY = /^Condition(?:PathExists|PathExistsGlob|FileIsExecutable|FileNotEmpty)$/;
const LOOK_UP = /(?<!! *)(?:\b(?:command +-v|which|type|hash)|(?:\btest|\[) +-[efx]) +["']?([\w./+-]+)/g;
const ESCAPES: Record<string, string | undefined> = { s: ' ', t: '\t', n: '\n' };

function unquote(word: string): string {
  return withoutQuotes(word).replace(/\\(?:x([\da-fA-F]{2})|(.))/g, (_, hex?: string, char?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[char!] ?? char!),
  );
}

/** `$NAME` is a variable only as a word of its own. */
function withHoles(word: string, expandsVariables: boolean): string {
  const text = word.replace(/%(.)/g, (_, char: string) => (char === '%' ? char : HOLE));
  if (!expandsVariables) return text;
  return /^\$\w+$/.test(text)
    ? HOLE
    : text.replace(/\$\$|\$\{\w+\}/g, (found) => (found === '$$' ? '$' : HOLE));
}

/** The words of each command; a `;` on its own parts them. */
function commandsIn(value: string): string[][] {
  const commands: string[][] = [[]];
  for (const word of quotedWords(value)) {
    if (word === ';') commands.push([]);
    else commands.at(-1)!.push(unquote(word));
  }
  return commands.filter((words) => words.length > 0);
}

/** A unit, to which its file and then its drop-ins are added. */
export class Unit {
  /** The values of its conditions, but for those with `!`, which mostly hold. */
  readonly tests: string[] = [];
  readonly problems: (Problem & { file: string })[] = [];
  /** What Environment= and the files of EnvironmentFile= set. */
  readonly environment = new Map<string, string>();
  readonly environmentFiles: string[] = [];
  private conditions: string[] = [];
  private readonly byKey = new Map<string, UnitCommand[]>();
  private readonly settings = new Map<string, string>();

  get commands(): UnitCommand[] {
    return [...this.byKey.values()].flat();
  }

  /** The paths and programs without which the unit is not started. */
  get probed(): string[] {
    const tests = (this.byKey.get('ExecCondition') ?? []).map(({ command }) =>
      'argv' in command ? command.argv.join(' ') : command.code,
    );
    return [
      ...this.conditions,
      ...tests.flatMap((test) => Array.from(test.matchAll(LOOK_UP), ([, name]) => name!)),
    ];
  }

  /** ExecSearchPath=. */
  get searchPath(): string[] {
    return this.settings.get('ExecSearchPath')?.split(':').filter(Boolean) ?? [];
  }

  /** RootDirectory= or RootImage=: the program is then one of another system. */
  runsInOwnRoot({ key, isPrivileged }: UnitCommand): boolean {
    const isStartOnly = /^(?:1|yes|true|on)$/i.test(this.settings.get('RootDirectoryStartOnly') ?? '');
    return (
      !!(this.settings.get('RootDirectory') || this.settings.get('RootImage')) &&
      !isPrivileged &&
      (key === 'ExecStart' || !isStartOnly)
    );
  }

  add(text: string, file: string): void {
    let section = '';
    for (const [content, line] of logicalLines(text, ' ', /^\s*[#;]/)) {
      if (content.startsWith('[')) section = content;
      const [, key = '', value = ''] = /^(\w+)\s*=\s*(.*)$/s.exec(content) ?? [];
      if (section === '[Unit]' && /^Condition/.test(key) && /^\|?[^!|]/.test(value)) {
        this.tests.push(value.replace(/^\|\s*/, ''));
      }
      // An empty value resets a list.
      if (section === '[Unit]' && PROBE_KEY.test(key)) {
        this.conditions =
          value === '' ? [] : [...this.conditions, ...(/^\|?\s*(\/.*)/.exec(value)?.slice(1) ?? [])];
      } else if (!section && COMMAND_KEY.test(key)) {
        this.problems.push({
          file,
          line,
          message: `${key}= stands outside a section, so systemd ignores it`,
        });
      }
      if (section !== '[Service]' && section !== '[Socket]') continue;
      if (key === 'Environment') this.addVariables(quotedWords(value).map(unquote));
      else if (key === 'EnvironmentFile') this.environmentFiles.push(value.replace(/^-/, ''));
      else if (key === 'ExecSearchPath' && value !== '') {
        this.settings.set(key, [...this.searchPath, value].join(':'));
      } else if (!COMMAND_KEY.test(key)) this.settings.set(key, value);
      else if (value === '') this.byKey.delete(key);
      else for (const words of commandsIn(value)) this.addCommand(key, words, file, line);
    }
  }

  /** Each is `NAME=VALUE`. */
  addVariables(assignments: readonly string[]): void {
    for (const assignment of assignments) {
      const [, name, value] = /^\s*(\w+)=(.*)$/s.exec(assignment) ?? [];
      if (name) this.environment.set(name, withoutQuotes(value!.trim()));
    }
  }

  /** WorkingDirectory=. */
  get folder(): string | undefined {
    return /^-?(\/[^%]*)$/.exec(this.settings.get('WorkingDirectory') ?? '')?.[1];
  }

  private addCommand(key: string, [first, ...rest]: string[], file: string, line: number): void {
    const [, prefixes = '', program = ''] = /^([-@:+!|]*)(.*)$/s.exec(first!)!;
    if (!/^(?:[/%].*|[^/]+)$/s.test(program)) {
      return void this.problems.push({
        file,
        line,
        message: `${quoted(program)} is neither an absolute path nor a plain name`,
      });
    }
    // After `@`, the second word is the name under which the program runs. With `|`, a shell reads the line.
    const argv = [program, ...rest.slice(Number(prefixes.includes('@')))].map((word) =>
      withHoles(word, !prefixes.includes(':')),
    );
    const command = prefixes.includes('|') ? { code: argv.join(' ') } : { argv };
    getOrCreate(this.byKey, key, () => []).push({
      command,
      program,
      file,
      line,
      key,
      isOptional: prefixes.includes('-'),
      isPrivileged: prefixes.includes('+'),
    });
  }
}
