/** The programs that udev(7) rules run. */
import { HOLE } from '../model/text.js';
import { logicalLines, quotedWords, withoutQuotes } from './lines.js';

export interface UdevCommand {
  argv: string[];
  line: number;
  /** The paths that `TEST==` has looked for: in its own rule, or in one that jumps over it. */
  probed: string[];
}

const PAIR = /([A-Z_]+)(?:\{([^}]*)\})?\s*([-+:=!]?=)\s*[ei]?"((?:\\.|[^"\\])*)"/g;
const SUBSTITUTION =
  /%%|\$\$|%\d*[a-zA-Z](?:\{[^}]*\})?|\$(?:attr|devnode|devpath|driver|env|id|kernel|links|major|minor|name|number|parent|result|root|sys|tempnode)(?:\{[^}]*\})?/g;

function argvOf(value: string): string[] {
  const text = value
    .replaceAll('\\"', '"')
    .replace(SUBSTITUTION, (found) => (found[0] === found[1] ? found[0]! : HOLE));
  return quotedWords(text).map(withoutQuotes);
}

export function parseUdevRules(text: string): UdevCommand[] {
  const commands: UdevCommand[] = [];
  /** By label, the paths whose absence leads there. */
  const jumps = new Map<string, string[]>();
  for (const [rule, line] of logicalLines(text, '')) {
    const pairs = Array.from(rule.matchAll(PAIR), ([, key, type, operator, value]) => ({
      key,
      type,
      operator,
      value: value!,
    }));
    const valuesOf = (name: string, operator: string): string[] =>
      pairs.filter((pair) => pair.key === name && pair.operator === operator).map(({ value }) => value);
    for (const label of valuesOf('LABEL', '=')) jumps.delete(label);
    for (const label of valuesOf('GOTO', '=')) {
      if (pairs.length === 2) jumps.set(label, [...(jumps.get(label) ?? []), ...valuesOf('TEST', '!=')]);
    }
    for (const { key, type = key === 'IMPORT' ? '' : 'program', value } of pairs) {
      const argv =
        (key === 'RUN' || key === 'PROGRAM' || key === 'IMPORT') && type === 'program' ? argvOf(value) : [];
      if (argv.length > 0) {
        commands.push({ argv, line, probed: [...valuesOf('TEST', '=='), ...[...jumps.values()].flat()] });
      }
    }
  }
  return commands;
}
