/** The commands of a desktop entry, as freedesktop.org's specification defines them. */
import { HOLE } from '../model/text.js';
import { quotedWords, withoutQuotes } from './lines.js';

export interface DesktopEntry {
  commands: { argv: string[]; line: number; isAction: boolean }[];
  /** Without this program the entry is not shown. */
  tryExec: string | undefined;
}

const ESCAPES: Record<string, string | undefined> = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };

/** A value is unescaped twice: as any string, and then as a command line. */
function argvOf(value: string): string[] {
  const line = value.replace(/\\(.)/g, (all, char: string) => ESCAPES[char] ?? all);
  return quotedWords(line).map((word) =>
    withoutQuotes(word).replace(
      /\\(["`$\\ ])|%(.)/g,
      (_, escaped?: string, code?: string) => escaped ?? (code === '%' ? code : HOLE),
    ),
  );
}

export function parseDesktopEntry(text: string): DesktopEntry {
  const entry: DesktopEntry = { commands: [], tryExec: undefined };
  let group = '';
  for (const [index, raw] of text.split('\n').entries()) {
    const content = raw.trim();
    if (content.startsWith('[')) group = content;
    const [, key, value = ''] = /^(\w+)\s*=\s*(.*)$/s.exec(content) ?? [];
    const isMain = group === '[Desktop Entry]';
    if (isMain && key === 'Hidden' && value === 'true') return { commands: [], tryExec: undefined };
    if (isMain && key === 'TryExec') entry.tryExec = value;
    if (key === 'Exec' && value !== '' && (isMain || group.startsWith('[Desktop Action '))) {
      entry.commands.push({ argv: argvOf(value), line: index + 1, isAction: !isMain });
    }
  }
  return entry;
}
