/** The command lines of a unit file, as systemd.syntax(7) and systemd.service(5) define them. */
import { getOrCreate } from '../model/collections.js';
import { type Problem, quoted } from '../model/errors.js';

export interface UnitCommand {
  /** An absolute path or a plain name. It may hold specifiers such as `%i`. */
  program: string;
  line: number;
  /** It has the `-` prefix: its failure is no failure of the unit. */
  optional: boolean;
}

export interface Unit {
  commands: UnitCommand[];
  /** RootDirectory= or RootImage=: its programs are those of another system. */
  hasOwnRoot: boolean;
  problems: Problem[];
}

const COMMAND_KEY = /^Exec(?:Condition|Reload|ReloadPost|Start|StartPre|StartPost|Stop|StopPre|StopPost)$/;
const ESCAPES: Record<string, string | undefined> = { s: ' ', t: '\t', n: '\n' };

/** A backslash joins lines with a space. Comment lines between them are passed over. */
function* logicalLines(text: string): Generator<[text: string, line: number]> {
  let pending: [string, number] | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    if (/^\s*[#;]/.test(raw)) continue;
    const [before, line] = pending ?? ['', index + 1];
    let backslashes = 0;
    while (raw[raw.length - 1 - backslashes] === '\\') backslashes++;
    pending = backslashes % 2 ? [`${before}${raw.slice(0, -1)} `, line] : undefined;
    if (!pending) yield [(before + raw).trim(), line];
  }
  if (pending) yield [pending[0].trim(), pending[1]];
}

function unquote(word: string): string {
  return word
    .replace(/"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|(\\.)/g, '$1$2$3')
    .replace(/\\(?:x([\da-fA-F]{2})|(.))/g, (_, hex?: string, char?: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[char!] ?? char!),
    );
}

/** The first word of each command; a `;` on its own parts them. */
function firstWords(value: string): string[] {
  const words = value.match(/(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\.|\S)+/g) ?? [];
  return words.filter((word, i) => word !== ';' && (i === 0 || words[i - 1] === ';')).map(unquote);
}

export function parseUnit(text: string): Unit {
  const byKey = new Map<string, UnitCommand[]>();
  const problems: Problem[] = [];
  const settings = new Map<string, string>();
  let section = '';
  for (const [content, line] of logicalLines(text)) {
    if (content.startsWith('[')) section = content;
    const [, key = '', value = ''] = /^(\w+)\s*=\s*(.*)$/s.exec(content) ?? [];
    if (section !== '[Service]' && section !== '[Socket]') {
      if (!section && COMMAND_KEY.test(key)) {
        problems.push({ line, message: `${key}= stands outside a section, so systemd ignores it` });
      }
      continue;
    }
    if (key.startsWith('Root')) settings.set(key, value);
    if (!COMMAND_KEY.test(key)) continue;
    // An empty value resets the list.
    if (value === '') byKey.delete(key);
    for (const word of firstWords(value)) {
      const [, prefixes = '', program = ''] = /^([-@:+!|]*)(.*)$/s.exec(word)!;
      if (/^(?:[/%].*|[^/]+)$/s.test(program)) {
        getOrCreate(byKey, key, () => []).push({ program, line, optional: prefixes.includes('-') });
      } else {
        problems.push({ line, message: `${quoted(program)} is neither an absolute path nor a plain name` });
      }
    }
  }
  const hasOwnRoot = !!(settings.get('RootDirectory') || settings.get('RootImage'));
  return { commands: [...byKey.values()].flat(), hasOwnRoot, problems };
}
