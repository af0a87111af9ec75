import { groupBy } from '../model/collections.js';
import type { Command } from './command.js';
import type { Option } from './option-types.js';

type Row = readonly [string, string];

function section(title: string, rows: readonly Row[]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.length === 0
    ? []
    : ['', title, ...rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`)];
}

function examples(rows: readonly Row[]): string[] {
  return section(
    'Examples:',
    rows.map(([line, effect]) => [line.replace('$0', 'reqprov'), effect]),
  );
}

function optionRow([name, { short, description, choices }]: [string, Option]): Row {
  return [
    `${short ? `-${short},` : '   '} --${name}`,
    `${description}${choices ? `: ${choices.join(', ')}` : ''}`,
  ];
}

export function commandHelp({ name, operands, summary, options, examples: rows }: Command): string[] {
  const shown = Object.entries(options).filter(([, { description }]) => description);
  const groups = [...groupBy(shown, ([, { group }]) => group ?? 'Options:')];
  return [
    `Usage: reqprov ${name} [OPTION...] ${operands}`.trimEnd(),
    '',
    summary,
    ...groups.flatMap(([title, members]) => section(title, members.map(optionRow))),
    ...examples(rows),
  ];
}

export function generalHelp(commands: readonly Command[]): string[] {
  const shown = commands.filter(({ hidden }) => !hidden);
  return [
    'Usage: reqprov COMMAND [OPTION...]',
    '',
    'Says what the files of a package require and provide, and why.',
    ...section(
      'Commands:',
      shown.map(({ name, summary }) => [`reqprov ${name}`, summary]),
    ),
    ...section('Options:', [
      ['-h, --help', 'Show help'],
      ['    --version', 'Show the version'],
    ]),
    ...examples(shown.flatMap((command) => command.examples.slice(0, 1))),
    '',
    "Run 'reqprov COMMAND --help' for its options.",
  ];
}
