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
  /** By label, the paths whose absence leads there, and what else must hold for that. */
  const jumps = new Map<string, { path: string; conditions: string[] }[]>();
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
    const conditions = pairs
      .filter(({ operator }) => operator === '==' || operator === '!=')
      .map(({ key, type = '', operator, value }) => `${key}{${type}}${operator}${value}`);
    for (const label of valuesOf('GOTO', '=')) {
      const absent = valuesOf('TEST', '!=').map((path) => ({
        path,
        conditions: conditions.filter((one) => !one.endsWith(`!=${path}`)),
      }));
      jumps.set(label, [...(jumps.get(label) ?? []), ...absent]);
    }
    for (const { key, type = key === 'IMPORT' ? '' : 'program', value } of pairs) {
      const argv =
        (key === 'RUN' || key === 'PROGRAM' || key === 'IMPORT') && type === 'program' ? argvOf(value) : [];
      if (argv.length > 0) {
        const guards = [...jumps.values()]
          .flat()
          .filter((jump) => jump.conditions.every((one) => conditions.includes(one)));
        commands.push({ argv, line, probed: [...valuesOf('TEST', '=='), ...guards.map(({ path }) => path)] });
      }
    }
  }
  return commands;
}
