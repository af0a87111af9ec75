import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, apt, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { file, indexOf, reqprov, tree } from '../support/tools.js';

const recording = (...lines) =>
  file(
    ['reqprov recording 1', ...lines.map((line) => line.replace(/^(?!\/)/, '/usr/bin/demo ')), ''].join('\n'),
  );
const PROBED = 'if command -v tool; then tool; fi';

test.each([
  ['', 'needs tool', '', 'error missing tool'],
  [PROBED, 'needs tool', '', 'error missing tool'],
  ['', 'needs tool', 'Recommends: tool', 'error too-weak tool'],
  ['', 'needs user', '', 'error missing user'],
  ['', 'needs gone', '', 'error unresolved gone'],
  ['', 'needs /etc/settings.conf', '', 'error missing settings'],
  ['', 'needs tool', 'Depends: tool', ''],
  ['', 'uses tool', '', 'warning missing tool'],
  ['f() { tool; }', 'uses tool', '', 'warning missing tool'],
  [PROBED, 'uses tool', '', 'note missing tool'],
  ['', 'copes-without tool', '', 'note missing tool'],
  ['tool', 'copes-without tool', '', 'error missing tool'],
  ['tool', 'uses tool', '', 'error missing tool'],
])('%j, which %s, with %j', async (code, entry, fields, expected) =>
  expect((await problems(deb(code, fields), { ...apt, recordings: [recording(entry)] })).join()).toBe(
    expected,
  ),
);

test('one recording serves other releases and formats', async () => {
  const recordings = [
    recording('needs /usr/lib/python3/dist-packages/yaml/__init__.py', 'needs libz.so.1'),
    recording('needs libicu.so.72'),
  ];
  const indexes = [
    tree(
      repodata({
        bash: ['/bin/sh'],
        'python3-pyyaml': ['/usr/lib64/python3.13/site-packages/yaml/__init__.py'],
        zlib: { provides: ['libz.so.1()(64bit)'] },
        icu: { provides: ['libicu.so.76()(64bit)'] },
      }),
    ),
  ];
  const rpm = buildRpm(
    { '/usr/bin/demo': buildElf({ interpreter: true, needed: ['libicu.so.76'] }) },
    { requires: ['icu'] },
  );
  expect(await problems(file(rpm, 'a.rpm'), { indexes, recordings })).toEqual([
    'error missing libz.so.1()(64bit)',
    'error missing python3-pyyaml',
  ]);
});

test("a compiled program's gap says whether a recording covers it", async () => {
  const program = Buffer.from(buildElf({ interpreter: true }));
  const go = Buffer.concat([program, Buffer.from('\x04\0\0\0Go\0\0')]);
  const { checked } = await check(deb({ 'usr/bin/demo': go, 'usr/bin/rare': go }), {
    root: aptRoot(ARCHIVE),
    indexes: ['apt'],
    recordings: [recording('uses tool')],
  });
  expect(checked[0].gaps.map(({ cause }) => cause.split('; ')[1])).toEqual([
    'a recording covers what its tests ran',
    'no recording covers it',
  ]);
});

test('an entry for a file that no package has gets a warning', async () => {
  const path = recording('/usr/bin/other-demo uses tool', '/usr/bin/old uses tool');
  const { diagnostics } = await check(
    [deb(''), deb({ 'usr/bin/other-demo': sh('') }, '', { name: 'more' })],
    { ...apt, recordings: [path] },
  );
  expect(diagnostics.map(({ message }) => message)).toEqual([
    `${path}:3: the package no longer has /usr/bin/old; remove the entry`,
  ]);
});

test('scan gives each verb its tag, also in a subpackage, and why names the entry', () => {
  const [root, path] = [tree({ 'usr/bin/demo': sh('') }), recording('needs a', 'uses b', 'copes-without c')];
  const options = ['--index', indexOf('a b c'), '--recording', path, '--policy', 'safe'];
  const spec = file(
    'Name: demo\nVersion: 1\nRelease: 1\nSummary: a\nLicense: a\n%description\n%files\n/usr/bin/demo\n',
  );
  for (const more of [[], ['--spec', spec]]) {
    expect(reqprov(['scan', root, ...options, ...more]).lines.slice(-3)).toEqual([
      'Requires: a',
      'Recommends: b',
      'Suggests: c',
    ]);
  }
  expect(reqprov(['why', 'a', root, ...options]).stdout).toContain(`${path}:2 says that it needs a`);
});

test.each([
  ['/usr/bin/demo needs a\n', ':1: a recording begins with'],
  ['reqprov recording 2\n', 'a later one is needed'],
  ['reqprov recording 1\n/usr/bin/demo wants a\n', ':2: expected an installed path'],
  ['', 'a recording begins with'],
])('%j is refused', async (text, message) =>
  expect(check(deb(''), { ...apt, recordings: [file(text)] })).rejects.toThrow(message),
);
