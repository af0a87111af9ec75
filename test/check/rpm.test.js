import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { apt, problems, sh } from '../support/checking.js';
import { installRpms, preamble, rpmbuild } from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { buildRpm } from '../support/packages.js';
import { repodata } from '../support/repositories.js';
import { describeWith, file, tree } from '../support/tools.js';

const PACKAGES = {
  bash: { files: ['/usr/bin/sh'], provides: ['/bin/sh'] },
  coreutils: ['/usr/bin/cat'],
  tool: {
    files: ['/usr/bin/tool', '/usr/share/tool/data'],
    provides: ['capability(tool) = 3'],
    version: '2',
  },
  other: ['/usr/bin/other'],
  wrapper: { requires: ['/usr/bin/tool'] },
  'perl-A': { provides: ['perl(A) = 1'] },
  zlib: { provides: ['libz.so.1()(64bit)'] },
};
const repository = { root: tree(), indexes: [tree(repodata(PACKAGES))] };

function rpm(files, requires = [], options = {}) {
  const members = typeof files === 'string' ? { '/usr/bin/demo': sh(files) } : files;
  return file(
    buildRpm(members, { requires: ['/bin/sh', 'rpmlib(FileDigests) <= 4.6.0-1', ...requires], ...options }),
    'demo.rpm',
  );
}

test.each([
  ['tool', [], 'error missing tool'],
  ['/usr/bin/tool', [], 'error missing /usr/bin/tool'],
  [
    'if type tool; then tool; elif type nowhere; then nowhere; else other; fi',
    [],
    'error missing (tool or other)',
  ],
  ['cat', [], 'note missing coreutils'],
  ['tool', ['tool >= 2']],
  ['tool', ['/usr/bin/tool']],
  ['tool', ['capability(tool)']],
  ['tool; other', ['(tool and other)']],
  ['tool', ['(other or tool)']],
  ['tool', ['(other if tool)'], 'error missing tool'],
  ['tool', ['wrapper'], 'note indirect tool'],
  ['tool', ['pre:tool'], 'warning too-weak tool'],
  ['', ['(gone if other)', '(tool with capability(tool) > 2)', 'tool = 0:2', 'demo = 1-1', '/usr/bin/demo']],
  ['', ['/usr/share/tool/data'], 'warning unsatisfiable /usr/share/tool/data'],
  ['', ['tool >= 1:1'], 'error unsatisfiable tool >= 1:1'],
  ['', ['(tool and gone)'], 'error unsatisfiable (tool and gone)'],
  ['', ['(tool with other)'], 'error unsatisfiable (tool with other)'],
  ['', ['(tool without capability(tool))'], 'error unsatisfiable (tool without capability(tool))'],
  ['', ['/usr/share/gone'], 'error unsatisfiable /usr/share/gone'],
])('%j with %j', async (code, requires, ...expected) => {
  expect(await problems(rpm(code, requires), repository)).toEqual(expected);
});

test('modules and libraries are needed by their capabilities', async () => {
  const files = {
    '/usr/sbin/demo': '#!/bin/sh\nexec /usr/lib/demo/x.pl',
    '/usr/lib/demo/x.pl': 'use A;',
    '/usr/bin/demo': buildElf({ needed: ['libz.so.1'] }),
  };
  expect(await problems(rpm(files), repository)).toEqual([
    'error missing libz.so.1()(64bit)',
    'error missing perl(A)',
  ]);
  expect(await problems(rpm(files, ['perl-A', 'libz.so.1()(64bit)']), repository)).toEqual([]);
});

test('without file lists, a path may be there all the same', async () => {
  const indexes = [tree(repodata(PACKAGES, { filelists: false }))];
  expect(await problems(rpm('', ['/usr/share/x', '/usr/bin/x']), { ...repository, indexes })).toEqual([
    'error unsatisfiable /usr/bin/x',
    'note unsatisfiable /usr/share/x',
  ]);
});

test("Debian's index gives an rpm no errors, and no names of Debian's", async () => {
  const [{ problems }] = (await check(rpm('tool'), apt)).checked;
  expect(problems[0].kind).toBe('unchecked');
  expect(problems[1]).toMatchObject({
    level: 'warning',
    dependency: '/usr/bin/tool',
    reason: expect.stringContaining('no index of rpm'),
  });
});

test.each([
  ['/usr/lib64/demo/libp.so.1', {}, ['warning private-provides libp.so.1()(64bit)']],
  ['/usr/lib64/libp.so.1', {}, []],
  ['/opt/demo/libp.so.1', { '/etc/ld.so.conf.d/demo.conf': '/opt/demo/\n' }, []],
  ['/usr/lib64/demo/libp.so.1', { '/usr/lib64/libp.so.1': { link: 'demo/libp.so.1' } }, []],
])('a library at %s, with %j', async (path, more, expected) => {
  const files = { [path]: buildElf({ soname: 'libp.so.1' }), ...more };
  expect(await problems(rpm(files, [], { provides: ['libp.so.1()(64bit)'] }), repository)).toEqual(expected);
  expect(await problems(rpm(files), repository)).toEqual([]);
});

describeWith(['rpm', 'rpmbuild'], 'real rpms', () => {
  const built = (head, body) =>
    Object.values(rpmbuild(`${preamble('demo')}${head}\n%description\n${body}\n%files\n`).rpms);

  test.each([
    ['Requires: tool', '%pre\ntool', [['too-weak', 'Requires(pre): tool']]],
    ['Requires(pre): tool', '%pre\ntool', []],
    ['Requires(post): other', '%post\ntool; other', [['missing', 'Requires(post): tool']]],
  ])('with %j and %j', async (head, body, expected) => {
    const { checked } = await check(built(head, body), repository);
    expect(checked[0].problems.map(({ kind, fix }) => [kind, ...fix])).toEqual(expected);
  });

  test('an installed database tells what a dependency brings', async () => {
    const root = tree();
    const { rpms } = rpmbuild(
      `${preamble('tool')}Provides: /bin/sh\n%description\n%package -n wrapper\nSummary: s\nRequires: /usr/bin/tool\n%description -n wrapper\n%install\ninstall -D /dev/null %{buildroot}/usr/bin/tool\n%files\n/usr/bin/tool\n%files -n wrapper\n`,
    );
    installRpms(root, rpms);
    const demo = file(
      buildRpm({ '/usr/bin/demo': { content: sh('tool') } }, { requires: ['wrapper'] }),
      'demo.rpm',
    );
    expect(await problems([demo, rpm('')], { root, methods: 'no,shell' })).toEqual(['note indirect tool']);
  });
});
