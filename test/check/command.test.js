import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { apt, deb } from '../support/checking.js';
import { buildDeb } from '../support/packages.js';
import { exec, file, json, reqprov, tree } from '../support/tools.js';

const ARGS = ['check', '--root', apt.root, '--index', 'apt'];
const run = (args, options) => reqprov([...ARGS, ...args], options);
const broken = deb('tool -x\ntype other && other');

test('the text names the place, the line, the reason and the fix, and counts the notes', () => {
  expect(run([broken])).toMatchObject({
    lines: [
      'demo: error: missing tool',
      '  /usr/bin/demo:2: tool -x',
      '  Reason: the main command /usr/bin/demo needs it. No dependency is sure to bring it. [main-command]',
      '  Add: Depends: tool',
      'demo: add to its relations:',
      '  Depends: tool',
      "To accept a problem, use --write-baseline FILE, --exclude '^NAME$', or a comment 'reqprov: ignore NAME'.",
      'Checked 1 package: 1 error, 0 warnings, 1 note (-v lists them)',
    ],
    stderr: '',
    status: 1,
  });
  expect(run([broken, '-v']).lines).toContain('  Add: Suggests: other');
});

test('nothing of a package reaches the terminal as a control character', () => {
  expect(run([deb('tool \x1b[2J', '', { name: 'a\x1bb' })]).stdout).not.toContain('\x1b');
});

test('the JSON has every problem with its uses', () => {
  expect(json([...ARGS, broken])).toMatchObject({
    schema: 1,
    checked: [
      {
        file: broken,
        name: 'demo',
        version: '1',
        problems: [
          {
            kind: 'missing',
            level: 'error',
            dependency: 'tool',
            need: 'core',
            uses: [{ file: '/usr/bin/demo', line: 2, command: 'tool' }],
          },
          { kind: 'missing', level: 'note', dependency: 'other', need: 'optional' },
        ],
      },
    ],
  });
});

test('SARIF has a rule and a location for each result', () => {
  const { version, runs } = JSON.parse(run([broken, deb('', 'Depends: gone'), '--format', 'sarif']).stdout);
  const [{ tool, results }] = runs;
  expect(version).toBe('2.1.0');
  expect(results.map(({ ruleIndex, level }) => `${level} ${tool.driver.rules[ruleIndex].id}`)).toEqual([
    'error missing',
    'note missing',
    'error unsatisfiable',
  ]);
  expect(results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'usr/bin/demo' },
    region: { startLine: 2 },
  });
  expect(results[2].locations[0].physicalLocation.artifactLocation.uri).toBe('demo.deb');
});

test.each([
  ['', [], 1],
  ['', ['--fail-on', 'never'], 0],
  ['Recommends: tool', [], 0],
  ['Recommends: tool', ['--fail-on', 'warning'], 1],
  ['', ['--fail-on', 'note'], 2],
])('with %j, %j exits with %d', (fields, args, status) => {
  expect(run([deb('tool', fields), ...args]).status).toBe(status);
});

test.each([[[]], [['absent.deb']], [[tree({ a: '' })]], [[broken, '--methods', 'nonsense,unknown']]])(
  '%j is wrong usage',
  (args) => {
    expect(run(args)).toMatchObject({ stdout: '', status: 2 });
  },
);

describe('many packages', () => {
  const good = (name) => buildDeb({ [`usr/bin/${name}`]: '#!/bin/sh\ntool\n' }, { name });
  const folder = tree({
    'a.deb': good('a'),
    'b/cut.deb': good('b').subarray(0, 300),
    'c.deb': good('c'),
    'notes.txt': '',
    'd.src.rpm': '',
  });
  const kinds = ({ checked }) => checked.map(({ name, problems }) => `${name} ${problems[0].kind}`);

  test('come from folders, in one order for any -j, and a damaged one loses no other', () => {
    const [one, three] = ['1', '3'].map((jobs) => json([...ARGS, folder, '-j', jobs]));
    expect(kinds(one)).toEqual(['a missing', 'null damaged', 'c missing']);
    expect(one.stderr).toContain('source rpms are left out');
    expect(three).toEqual(one);
  });

  test('come from standard input, where one that is absent or no package is damaged', () => {
    const input = ['c.deb', 'absent.deb', 'notes.txt'].map((name) => `${folder}/${name}\n`).join('');
    expect(kinds(json(ARGS, { input }))).toEqual(['c missing', 'null damaged', 'null damaged']);
  });

  test('a worker that dies costs one package, and leaves nothing behind', () => {
    const methods = tree({
      'k.req.mjs': `export default { files: { paths: ['/usr/bin/a'] }, run: () => void process.kill(process.ppid, 'SIGKILL') }`,
    });
    const TMPDIR = tree();
    const report = json([...ARGS, `${folder}/a.deb`, `${folder}/c.deb`, '-j1', '--methods-dir', methods], {
      env: { TMPDIR },
    });
    expect(report).toMatchObject({
      status: 1,
      checked: [
        { complete: false, problems: [] },
        { name: 'c', complete: true },
      ],
    });
    expect(exec(['ls', TMPDIR]).lines).toEqual([]);
  });
});

describe('a baseline', () => {
  const old = deb('tool; type other && other', 'Depends: gone (= 1)');
  const written = `${tree()}/baseline`;
  const writing = run([old, '--write-baseline', written]);
  const entries = (path) =>
    readFileSync(path, 'utf8')
      .split('\n')
      .filter((line) => line && !line.startsWith('# Problems'));

  test('lists the errors and warnings', () => {
    expect(writing.status).toBe(0);
    expect(entries(written)).toEqual(['reqprov baseline 1', 'demo missing tool', 'demo unsatisfiable gone']);
  });

  test('survives new lines and versions, but hides no new problem', () => {
    const next = (code) => run([deb(code, 'Depends: gone (= 2)', { version: '2' }), '--baseline', written]);
    expect(next('\n\ntool')).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('2 in the baseline'),
    });
    expect(next('tool; other')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('missing other'),
    });
  });

  test('reports an entry that no longer matches', () => {
    expect(run([deb('tool'), '--baseline', written])).toMatchObject({
      status: 0,
      stderr: `reqprov: ${written}:4: warning: 'demo unsatisfiable gone' no longer matches a problem; remove it\n`,
    });
  });

  test('keeps comments and other packages when it is written again', () => {
    const path = file(
      '\ufeff# ours\r\nreqprov baseline 1\r\ndemo missing fixed\r\ndemo  missing tool # known\r\nelse missing x\r\n',
    );
    run([old, '--write-baseline', path]);
    expect(entries(path)).toEqual([
      '# ours',
      'reqprov baseline 1',
      'demo  missing tool # known',
      'else missing x',
      'demo unsatisfiable gone',
    ]);
  });

  test.each([
    ['demo missing tool\n', ":1: a baseline begins with 'reqprov baseline 1'"],
    ['reqprov baseline 2\n', 'a later one is needed'],
    ['reqprov baseline 1\ndemo mising tool\n', ':2: expected a package'],
  ])('%j is refused, and not overwritten', (text, cause) => {
    const path = file(text);
    expect(run([old, '--write-baseline', path])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(readFileSync(path, 'utf8')).toBe(text);
  });
});
