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
  ['Depends: tool:any', 'warning unsatisfiable tool:any'],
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
      { level: 'warning', reason: expect.stringContaining('absent may: no index knows what it depends on') },
      { level: 'error', dependency: 'tool' },
    ]);
  });
});

const nested = (depth, code) => `${'if read -r x; then '.repeat(depth)}${code}${'; fi'.repeat(depth)}`;

test.each([
  nested(3, 'tool'),
  `f() { tool; }; ${nested(4, 'f')}; f`,
  `${'if true; then '.repeat(4)}tool${'; fi'.repeat(4)}`,
])('there is no doubt of %j', async (code) => {
  expect(await problems(deb(code), apt)).toEqual(['error missing tool']);
});

describe('a doubt makes an error a warning, and is named', () => {
  const SITE = 'usr/lib/python3/dist-packages';
  const python = (code) => `#!/usr/bin/python3\n${code}\n`;
  const PC = 'Name: demo\nDescription: x\nVersion: 1\nRequires: a\n';
  const helpers = Array.from({ length: 9 }, (_, i) => `/usr/lib/demo/h${i}`);

  test.each([
    ['tool 2>/dev/null', 'silences or ignores'],
    ['tool || true', 'silences or ignores'],
    ['x=$( (tool --folder) 2>/dev/null )', 'silences or ignores'],
    [nested(4, 'tool'), 'deep in branches'],
    [`f() { ${nested(2, 'tool')}; }; ${nested(2, 'f')}`, 'deep in branches'],
    [nested(2, `case $1 in a) tool ;; ${'b) ;; '.repeat(8)} esac`), 'deep in branches'],
    [
      {
        'usr/bin/demo': sh('/usr/lib/demo/h 2>/dev/null'),
        'usr/bin/x': sh(''),
        'usr/bin/y': sh(''),
        'usr/lib/demo/h': sh('tool'),
      },
      'leads to its file may never run',
    ],
    ['if [ -e /etc/else ]; then tool; fi', 'only where /etc/else exists'],
    ['f() { tool; }', 'nothing was seen to call'],
    [`tool\n${PROBED}`, 'does without it at line 3'],
    ['man demo', 'only the help'],
    ['. /etc/settings.conf', 'made on the machine'],
    [{ 'etc/pam.d/demo': 'auth optional pam_a.so\n' }, 'only logs'],
    [{ 'usr/bin/demo': sh(''), 'usr/share/pkgconfig/demo.pc': PC }, 'build against the program'],
    [
      { [`${SITE}/demo/__init__.py`]: 'import yaml', [`${SITE}/demo/vendor/yaml.py`]: '' },
      'module of that name',
    ],
    ['needed', 'priority is required'],
    ['user', 'user depends on this package'],
    [{ 'usr/bin/demo': sh('systemctl x'), 'lib/systemd/system/demo.service': '' }, 'plugs into it'],
    [{ 'usr/bin/demo': python('import os\nif x:\n  os.system("tool")') }, 'under a condition'],
    [
      {
        'usr/bin/demo': python('import demo'),
        [`${SITE}/demo/__init__.py`]: '',
        [`${SITE}/demo/x.py`]: 'import yaml',
      },
      'starts without them',
    ],
    [
      {
        'usr/bin/demo': sh(helpers.join('\n')),
        ...Object.fromEntries(helpers.map((path, i) => [path, sh(i ? '' : 'tool')])),
      },
      '9 programs',
    ],
  ])('%j', async (files, doubt) => {
    const { checked } = await check(deb(files, 'Depends: python3'), apt);
    expect(checked[0].problems).toMatchObject([
      { kind: 'missing', level: 'warning', need: 'core', reason: expect.stringContaining(doubt) },
    ]);
  });

  test.each([
    [
      'the module behind its command',
      { 'usr/bin/x': python('import demo.cli'), [`${SITE}/demo/cli.py`]: 'import yaml' },
    ],
    ['an adapter beside it', { [`${SITE}/other_demo.py`]: 'import yaml' }],
  ])('a library can do without %s', async (_, files) => {
    const modules = ['__init__', 'a', 'b', 'c', 'd'].map((name) => [`${SITE}/demo/${name}.py`, '']);
    const built = deb({ ...Object.fromEntries(modules), ...files }, 'Depends: python3', {
      name: 'python3-demo',
    });
    expect(await problems(built, apt)).toEqual(['warning missing python3-yaml']);
  });

  test.each([
    ['', 'x', 'warning'],
    ['Requires-Dist: PyYAML', 'x', 'error'],
    ['Requires-Dist: PyYAML; extra == "y"', 'x', 'warning'],
    ['Requires-Dist: PyYAML; extra == "y"', '__init__', 'error'],
  ])('the metadata %j, with the import in %s.py, gives a %s', async (metadata, module, level) => {
    const files = {
      [`${SITE}/demo-1.dist-info/METADATA`]: `Name: demo\nVersion: 1\n${metadata}\n`,
      [`${SITE}/demo/__init__.py`]: '',
      [`${SITE}/demo/${module}.py`]: 'import yaml',
    };
    const built = deb(files, 'Depends: python3', { name: 'python3-demo' });
    expect(await problems(built, apt)).toEqual([`${level} missing python3-yaml`]);
  });

  test('a development package needs what its .pc file does, more than what its command does', async () => {
    const files = { 'usr/bin/demo-config': sh('tool'), 'usr/share/pkgconfig/demo.pc': PC };
    expect(await problems(deb(files, '', { name: 'libdemo-dev' }), apt)).toEqual([
      'error missing liba-dev',
      'warning missing tool',
    ]);
  });

  test('but one plain use is enough for an error', async () => {
    expect(await problems(deb('tool 2>/dev/null\n[ -x /usr/bin/demo ] && tool'), apt)).toEqual([
      'error missing tool',
    ]);
  });
});
