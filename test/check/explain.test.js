import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { SECTIONS, gradeOf } from '../../src/explain/explain.ts';
import { groupBy } from '../../src/model/collections.ts';
import { ARCHIVE } from '../support/checking.js';
import { EXAMPLE_ARCHIVE, packageOf } from '../support/examples.js';
import { aptRoot } from '../support/repositories.js';
import { PROJECT, file, indexOf, reqprov } from '../support/tools.js';

const topics = SECTIONS.flatMap(([, all]) => Object.entries(all));
const apt = { root: aptRoot({ ...ARCHIVE, ...EXAMPLE_ARCHIVE }), indexes: ['apt'] };
/** What these examples say is a matter of the index. */
const OPTIONS = {
  'no-repository': { indexes: [indexOf('rsync /bin/sh:dash')] },
  unused: { ...apt, unused: true },
};

test.each(topics)('the example of %s shows it', async (name, { example }) => {
  const [files, entries = ''] = example.split('\n--- recording\n');
  const { checked } = await check(packageOf(files), {
    ...(OPTIONS[name] ?? apt),
    recordings: [file(`reqprov recording 1\n${entries}`)],
  });
  const { problems } = checked[0];
  expect(problems.flatMap(({ kind, rule }) => [kind, rule])).toContain(name);
  const { need, level } = problems.find(({ rule }) => rule === name) ?? {};
  expect(['', `${need}, ${level}`]).toContain(gradeOf(name));
});

test('explain lists the names, describes one, and refuses others', () => {
  expect(reqprov(['explain']).lines.filter((line) => line.startsWith('  '))).toHaveLength(topics.length);
  expect(reqprov(['explain', 'signal']).stdout).toMatch(/^signal: .*feature, note.*trap .*What to do: /s);
  expect(reqprov(['explain', 'toString'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'toString'"),
  });
});

test('docs/rules.md has the same rules; `vitest run -u` writes it', async () => {
  const path = `${PROJECT}/docs/rules.md`;
  const entry = ([name, { meaning, example, advice }], usual) => {
    const [text, lines] = [
      `- **${name}**: ${`${meaning} ${advice.replace(usual, '')}`.trim()}`,
      example.trimEnd().split('\n'),
    ];
    if (lines.length === 1 && !example.includes('`')) return `${text} Example: \`${lines[0]}\``;
    return [text, '```text', ...lines, '```'].join('\n  ');
  };
  // The advice that most rules of a grade have stands once.
  const graded = ([grade, topics]) => {
    const advices = [...groupBy(topics, ([, { advice }]) => advice)].sort(
      ([, a], [, b]) => b.length - a.length,
    );
    const usual = grade && advices[0][1].length > 2 ? advices[0][0] : '';
    const head = [grade && `### ${grade}`, usual && `Unless a rule says otherwise: ${usual}`];
    return [...head.filter(Boolean), topics.map((one) => entry(one, usual)).join('\n')].join('\n\n');
  };
  const sections = SECTIONS.map(([title, all]) => {
    const grades = [...groupBy(Object.entries(all), ([name]) => gradeOf(name))];
    const ordered = grades.toSorted(([a], [b]) => Number(a !== '') - Number(b !== ''));
    return [`## ${title}`, ...ordered.map(graded)].join('\n\n');
  });
  const [head] = readFileSync(path, 'utf8').split('\n## ');
  await expect(`${head}\n${sections.join('\n\n')}\n`).toMatchFileSnapshot(path);
});
