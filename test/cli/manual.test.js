/** The commands and options of the man page and of docs/options.md come from those of --help. `vitest run -u` writes them. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CONFIG } from '../../src/cli/command-line.ts';
import { COMMANDS } from '../../src/cli/commands.ts';
import { groupBy } from '../../src/model/collections.ts';
import { PROJECT } from '../support/tools.js';

const commands = COMMANDS.filter(({ hidden }) => !hidden);
const all = commands.flatMap((command) =>
  Object.entries({
    ...command.options,
    ...(Object.keys(command.options).length > 0 && { config: CONFIG }),
  }).flatMap(([name, option]) => {
    const { hidden, alias, nargs, choices, description, defaultDescription } = option;
    const usage = `${alias ? `-${alias}, ` : ''}--${name}${nargs ? ` ${choices?.join('|') ?? 'VALUE'}` : ''}`;
    const meaning = `${description}.${defaultDescription ? ` Default: ${defaultDescription}.` : ''}`;
    return hidden ? [] : { name, usage, meaning, command: command.name };
  }),
);
const options = Array.from(groupBy(all, ({ usage, meaning }) => usage + meaning).values(), (same) => ({
  ...same[0],
  takers: same.length === commands.length ? 'all commands' : same.map(({ command }) => command).join(', '),
})).sort((a, b) => a.name.localeCompare(b.name, 'en'));

async function expectPage(name, start, end, text) {
  const path = `${PROJECT}/${name}`;
  const page = readFileSync(path, 'utf8');
  await expect(
    page.slice(0, page.indexOf(start)) + start + text + page.slice(page.indexOf(end)),
  ).toMatchFileSnapshot(path);
}

test('the man page has the commands and options of --help', async () => {
  const roff = (text) => text.replaceAll('\\', '\\e').replaceAll('-', '\\-');
  const entry = (title, text) => `.TP\n\\fB${roff(title)}\\fP\n${roff(text)}\n`;
  const text = [
    ...commands.map(({ name, operands, summary }) => entry(`${name} ${operands}`.trim(), `${summary}.`)),
    '.SH OPTIONS\n',
    ...options.map(({ usage, meaning, takers }) => entry(usage, `${meaning}\nFor ${takers}.`)),
  ];
  await expectPage('man/reqprov.1', '.SH COMMANDS\n', '.SH ENVIRONMENT', text.join(''));
});

test('so has docs/options.md', async () => {
  const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`;
  const short = (takers) =>
    takers.split(', ').length > 14
      ? 'all with options'
      : takers.replace('requires, recommends, suggests, provides, run', 'generators');
  const text = [
    row('Command', 'Does') + row('---', '---'),
    ...commands.map(({ name, operands, summary }) =>
      row(`\`${`${name} ${operands}`.trim()}\``, `${summary}.`),
    ),
    '\n## Options\n\n',
    row('Option', 'Meaning', 'For') + row('---', '---', '---'),
    ...options.map(({ usage, meaning, takers }) => row(`\`${usage}\``, meaning, short(takers))),
  ];
  await expectPage('docs/options.md', '## Commands\n\n', '## Environment', `${text.join('')}\n`);
});
