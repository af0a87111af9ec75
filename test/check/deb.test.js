import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { apt, deb, problems, sh } from '../support/checking.js';
import { dpkgRoot } from '../support/databases.js';
import { indexOf } from '../support/tools.js';

const PROBED = 'type tool >/dev/null && tool';
const OPTION = 'case $1 in --x) tool ;; esac';

test.each([
  ['tool', '', 'error missing tool'],
  [OPTION, '', 'warning missing tool'],
  [PROBED, '', 'note missing tool'],
  ['tool; /usr/bin/tool', '', 'error missing tool'],
  ['if type tool; then tool; else other; fi', '', 'error missing tool | other'],
  ['if type tool; then tool; else other; fi', 'Depends: other'],
  ['tool', 'Depends: tool:amd64 (>= 1:9)'],
  ['tool', 'Depends: other | tool'],
  ['provided', 'Depends: virtual'],
  ['php', 'Depends: php8.2-cli'],
  ['tool', 'Recommends: tool', 'warning too-weak tool'],
  ['tool', 'Suggests: wrapper', 'warning too-weak tool'],
  [OPTION, 'Suggests: tool'],
  ['tool', 'Depends: wrapper', 'note indirect tool'],
  [OPTION, 'Depends: wrapper'],
  ['other', 'Depends: wrapper', 'error missing other'],
  ['tool', 'Depends: wrapper | other', 'note indirect tool'],
  ['tool', 'Depends: other | wrapper', 'warning missing tool'],
  ['under', '', 'note indirect under-base'],
  ['nowhere; type absent && absent', '', 'note unresolved nowhere'],
])('%j with %j', async (code, fields, ...expected) => {
  expect(await problems(deb(code, fields), apt)).toEqual(expected);
});

test.each([
  [
    'Depends: tool (>= 2:1.5), tool (<< 2:1.5-3.1), tool (>> 9), virtual, numbered (>= 2), multi:any, gone | other',
  ],
  ['Depends: gone', 'error unsatisfiable gone'],
  ['Pre-Depends: tool (>= 2:1.5-4)', 'error unsatisfiable tool (>= 2:1.5-4)'],
  ['Depends: tool (<= 2:1.5~rc1)', 'error unsatisfiable tool (<= 2:1.5~rc1)'],
  ['Depends: virtual (>= 1)', 'error unsatisfiable virtual (>= 1)'],
  ['Depends: tool:any', 'error unsatisfiable tool:any'],
  ['Depends: tool:arm64', 'note unsatisfiable tool:arm64'],
  ['Depends: tool (>= )', 'error unsatisfiable tool (>= )'],
  ['Recommends: gone'],
])('%j', async (fields, ...expected) => {
  expect(await problems(deb('', fields), apt)).toEqual(expected);
});

test.each([
  ['preinst', '', ['error missing', 'Pre-Depends: tool']],
  ['preinst', 'Depends: tool', ['warning too-weak', 'Pre-Depends: tool']],
  ['preinst', 'Pre-Depends: tool'],
  ['postinst', '', ['error missing', 'Depends: tool']],
  ['postinst', 'Depends: tool'],
  ['postrm', ''],
])('a %s with %j', async (name, fields, ...expected) => {
  const { checked } = await check(deb({}, fields, { scripts: { [`./${name}`]: sh('tool') } }), apt);
  expect(checked[0].problems.map(({ level, kind, fix }) => [`${level} ${kind}`, ...fix])).toEqual(expected);
});

test('a Python program needs its interpreter and modules by their public names', async () => {
  const files = { 'usr/bin/demo': '#!/usr/bin/python3\nimport yaml, nowhere\n' };
  expect(await problems(deb(files), apt)).toEqual([
    'error missing python3',
    'error missing python3-yaml',
    'note unresolved nowhere',
  ]);
  expect(await problems(deb(files, 'Depends: python3, python3-yaml'), apt)).toEqual([
    'note unresolved nowhere',
  ]);
});

test('unused relations are reported on request, for tools and modules only', async () => {
  const path = deb('tool', 'Depends: tool, other, multi, python3-yaml');
  expect(await problems(path, apt)).toEqual([]);
  expect(await problems(path, { ...apt, unused: true })).toEqual([
    'note unused other',
    'note unused python3-yaml',
  ]);
});

describe('packages that are given together', () => {
  const sibling = deb(
    {
      'usr/sbin/helper': sh(''),
      'usr/share/sibling/lib.sh': '',
      'usr/lib/python3/dist-packages/sib/__init__.py': '',
    },
    'Depends: tool',
    { name: 'sibling', version: '2' },
  );

  test.each([['helper'], ['. /usr/share/sibling/lib.sh']])('supply %j', async (code) => {
    expect(await problems([deb(code), sibling], apt)).toEqual(['error missing sibling']);
    expect(await problems([deb(code, 'Depends: sibling (= 2)'), sibling], apt)).toEqual([]);
  });

  test('supply modules, and bring their own dependencies', async () => {
    const files = { 'usr/lib/python3/dist-packages/demo.py': 'import sib' };
    expect(await problems([deb(files), sibling], apt)).toEqual(['error missing sibling']);
    expect(await problems([deb('tool', 'Depends: sibling'), sibling], apt)).toEqual(['note indirect tool']);
  });

  test('must have the right version', async () => {
    expect(await problems([deb('', 'Depends: sibling (= 1)'), sibling], apt)).toEqual([
      'error unsatisfiable sibling (= 1)',
    ]);
  });
});

describe('without a repository', () => {
  const installed = {
    root: dpkgRoot({
      dash: ['/bin/sh'],
      tool: ['/usr/bin/tool'],
      wrapper: { files: [], fields: 'Depends: tool\n' },
    }),
  };

  test.each([[1], [2]])('the installed database tells what it can, of %d packages', async (count) => {
    const found = (fields) =>
      problems([deb('tool', fields), deb('', '', { name: 'second' })].slice(0, count), installed);
    expect(await found('')).toEqual(['error missing tool']);
    expect(await found('Depends: wrapper')).toEqual(['note indirect tool']);
    expect(await found('Depends: absent')).toEqual(['warning missing tool', 'note unsatisfiable absent']);
  });

  test('a contents index says why it cannot tell', async () => {
    const { checked } = await check([deb('tool', 'Depends: absent'), deb('tool')], {
      indexes: [indexOf('tool /bin/sh:dash')],
    });
    expect(checked.map((one) => one.problems[0])).toMatchObject([
      {
        level: 'warning',
        reason: expect.stringContaining('absent may bring it: no index knows what that depends on'),
      },
      { level: 'error', dependency: 'tool' },
    ]);
  });
});
