/** The programs that Python code runs or looks for, where they are written out. */
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { HOLE } from '../../model/text.js';
import { type Value, wordsOf } from './values.js';

const FUNCTIONS =
  /^(?:subprocess\.(?:run|call|check_call|check_output|Popen|get(?:status)?output)|asyncio\.(?:subprocess\.)?create_subprocess_(?:exec|shell)|os\.(?:system|popen|(?:exec|spawn)[lv]p?e?)|shutil\.which|(?:distutils\.)?spawn\.find_executable)$/;
const TAKES_CODE = /^(?:system|popen|get|create_subprocess_shell)/;
const KEYWORD = /^(\w+)\s*=(?!=)\s*(.*)$/s;

export const isCommandFunction = (path: string): boolean => FUNCTIONS.test(path);

/** The arguments of a call, each by its position or its keyword. */
export function argumentsOf(items: readonly string[]): Map<string, string> {
  return new Map(
    items.map(
      (item, at) =>
        (KEYWORD.exec(item)?.slice(1, 3) as [string, string] | undefined) ?? [
          `${at}`,
          item.replace(/^\*(?!\*)/, ''),
        ],
    ),
  );
}

/** What a call of the function runs. `items` are its arguments. */
export function commandOf(
  name: string,
  items: readonly string[],
  valueOf: (expression: string) => Value,
): EmbeddedCommand {
  const given = name.startsWith('spawn') ? items.slice(1) : items;
  const args = argumentsOf(given);
  const words = (key: string): readonly string[] => wordsOf(valueOf(args.get(key) ?? ''));
  const first = words(['0', 'args', 'cmd', 'command'].find((key) => args.has(key)) ?? '');
  if (TAKES_CODE.test(name) || args.get('shell') === 'True') return { code: first[0] ?? HOLE };
  const all = (): string[] => [...args.keys()].filter((key) => /^\d/.test(key)).flatMap(words);
  if (name === 'create_subprocess_exec') return { argv: all() };
  // The second word of these is what the program is called, not what is run.
  if (/^(?:exec|spawn)/.test(name)) return { argv: all().filter((_, i) => i !== 1) };
  return {
    argv:
      args.has('executable') && args.get('executable') !== 'None'
        ? [...words('executable'), ...first.slice(1)]
        : [...first],
  };
}
