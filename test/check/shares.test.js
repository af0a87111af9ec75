/** The manual's recipes for many machines, with local jobs. */
import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ARCHIVE, sh } from '../support/checking.js';
import { buildDeb } from '../support/packages.js';
import { blocksOf, page, runShell } from '../support/pages.js';
import { aptRoot } from '../support/repositories.js';
import { describeWith, file, json, reqprov, tree } from '../support/tools.js';

const [makeRepository, withParallel, inMatrix] = blocksOf(page('docs/ci.md'), 'sh');
// The release has an older demo, which still held the helper.
const root = aptRoot({ ...ARCHIVE, demo: { files: ['/usr/bin/demo', '/usr/bin/helper'], version: '0.9' } });

function pool() {
  const built = (name, files, fields = '') => [
    `${name}.deb`,
    buildDeb(files, { name, fields: fields && `${fields}\n` }),
  ];
  return tree(
    Object.fromEntries([
      built('demo', { './usr/bin/demo': sh('helper') }),
      built('demo-helper', { './usr/bin/helper': sh('tool') }, 'Depends: tool'),
      built('demo-data', {
        './usr/share/demo/lib.sh': 'true\n',
        './usr/lib/python3/dist-packages/dm.py': '',
      }),
      built(
        'fine',
        { './usr/bin/fine': sh('. /usr/share/demo/lib.sh; helper; tool') },
        'Depends: demo-helper (= 1), demo-data',
      ),
      built('forgetful', { './usr/bin/forgetful': '#!/usr/bin/python3\nimport dm\n' }, 'Depends: python3'),
      built('too-new', {}, 'Depends: demo-data (>= 2)'),
    ]),
  );
}

const local = (recipe) =>
  recipe
    .replace('--sshloginfile hosts --jobs 1', '--will-cite --jobs 2')
    .replace('-N 2000', '-N 1')
    .replace('--index apt', `--index apt --root ${root}`);
const problemsOf = ({ checked }) =>
  checked
    .flatMap(({ name, problems }) =>
      problems.map(({ level, kind, dependency }) => `${name}: ${level} ${kind} ${dependency}`),
    )
    .sort();

describeWith(['parallel', 'apt-ftparchive'], 'shares', () => {
  const single = () => problemsOf(json(['check', pool(), '--index', 'apt', '--root', root]));

  test('of GNU parallel together give the problems and the status of a single run', () => {
    const cwd = pool();
    const { status, stdout } = runShell(makeRepository + local(withParallel), { cwd, env: { HOME: tree() } });
    expect([status, stdout]).toEqual([1, expect.stringContaining('Checked 6 packages: 3 errors')]);
    expect(readFileSync(`${cwd}/shares.json`, 'utf8').match(/"schema"/g)).toHaveLength(6);
    const joined = problemsOf(json(['join', 'shares.json'], { cwd }));
    expect(joined).toEqual(single());
    expect(joined.filter((line) => line.includes('error'))).toEqual([
      'demo: error missing demo-helper',
      'forgetful: error missing demo-data',
      'too-new: error unsatisfiable demo-data (>= 2)',
    ]);
  });

  test('of a matrix do too', () => {
    const cwd = pool();
    runShell(`${makeRepository}for SHARE in 0 1; do\n${local(inMatrix).replace('% 8', '% 2')}done`, { cwd });
    const reports = readdirSync(cwd).filter((name) => name.startsWith('share-'));
    expect(problemsOf(json(['join', ...reports], { cwd }))).toEqual(single());
  });
});

test('join reads a report of the first release, and refuses one that is empty, cut short or malformed', () => {
  const problem = {
    kind: 'missing',
    level: 'error',
    dependency: 'a',
    need: 'core',
    uses: [],
    reason: 'r',
    fix: [],
  };
  const old = JSON.stringify({
    schema: 1,
    checked: [
      {
        file: 'a.deb',
        name: 'a',
        version: '1',
        format: 'deb',
        problems: [problem],
        accepted: [],
        diagnostics: [],
      },
    ],
    diagnostics: [],
  });
  expect(reqprov(['join', file(old), file(old)])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('Checked 1 package: 1 error'),
  });
  const lacking = ['name', 'reason', 'uses', 'fix'].map((key) => old.replace(`"${key}"`, '"other"'));
  for (const text of ['', old.slice(0, -9), old.replace('"error"', '"ERROR"'), ...lacking]) {
    expect(reqprov(['join', file(old), file(text)])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot read the report'),
    });
  }
});
