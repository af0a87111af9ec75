import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildElf } from '../support/elf.js';
import { aptLists, aptRoot } from '../support/repositories.js';
import { describeWith, must, reqprov, tree } from '../support/tools.js';

const depends = (root, ...args) => reqprov(['scan', root, '--format', 'deb', ...args]);

test.each([
  ['libc.so.6', ['GLIBC_2.4', 'GLIBC_2.34', 'GLIBC_PRIVATE'], 'libc6 (>= 2.34)'],
  ['libc.so.6', ['GLIBC_2.34', 'GLIBC_ABI_DT_RELR'], 'libc6 (>= 2.36)'],
  ['libstdc++.so.6', ['GLIBCXX_3.4.23', 'GLIBCXX_3.4.26', 'CXXABI_1.3'], 'libstdc++6 (>= 10.2)'],
  ['libgcc_s.so.1', ['GCC_3.0', 'GCC_7.0.0'], 'libgcc-s1 (>= 7)'],
  ['libgcc_s.so.1', ['GCC_4.2.0'], 'libgcc-s1 (>= 4.2)'],
  ['libother.so.1', ['OTHER_2'], 'libother1'],
])('without a symbols file, %s %j gives %s', (soname, versions, relation) => {
  const root = aptRoot({ [relation.split(' ')[0]]: [`/usr/lib/x86_64-linux-gnu/${soname}`] });
  const files = tree({
    'usr/bin/demo': buildElf({ interpreter: true, needed: [soname], needs: { [soname]: versions } }),
  });
  expect(depends(files, '--index', 'apt', '--root', root).lines[0]).toBe(`reqprov:Depends=${relation}`);
});

describeWith(['gcc', 'dpkg-shlibdeps', 'apt-get'], 'symbols files', () => {
  test('the relations are those of dpkg-shlibdeps', () => {
    const cwd = tree({
      'debian/control': 'Source: demo\n\nPackage: demo\nArchitecture: any\n',
      'root/usr/bin/.keep': '',
      'a.c':
        '#include <stdio.h>\n#include <math.h>\nint main(int n) { return fprintf(stderr, "%f", exp(n)); }',
    });
    must(['gcc', 'a.c', '-lm', '-o', 'root/usr/bin/demo'], { cwd });
    const [expected] = must(['dpkg-shlibdeps', '-O', '-preqprov', 'root/usr/bin/demo'], { cwd }).lines;
    expect(expected).toContain('libc6 (>= ');
    expect(depends(`${cwd}/root`, '--index', 'dpkg').lines[0]).toBe(expected);
  });

  test.each([
    [
      'symbols',
      'libown.so.1 libown1 #MINVER#\n| libown1 (<< 5)\n* Build-Depends-Package: x\n old@Base 1.0\n used@Base 2.5 1\n used2@Base 2.1\n new@Base 4.0\n',
      'libown1 (<< 5), libown1 (>= 2.1)',
    ],
    ['shlibs', 'udeb: libown 1 libown1-udeb\nlibown 1 libown1 (>= 4.0)\n', 'libown1 (>= 4.0)'],
  ])('--download-symbols fetches %s with apt-get, once', (name, text, relation) => {
    const cwd = tree({
      'lib/DEBIAN/control':
        'Package: libown1\nVersion: 4.0\nArchitecture: all\nMaintainer: a\nDescription: d\n',
      [`lib/DEBIAN/${name}`]: text,
      'own.c': 'int used, used2;',
      'a.c': 'extern int used, used2; int _start(void) { return used + used2; }',
    });
    must(['gcc', '-shared', '-nostdlib', '-Wl,-soname,libown.so.1', '-o', 'libown.so.1', 'own.c'], { cwd });
    must(['gcc', '-nostdlib', '-fPIC', 'a.c', './libown.so.1'], { cwd });
    must(['dpkg-deb', '-b', 'lib', 'libown1.deb'], { cwd });
    must(['sh', '-c', 'dpkg-scanpackages . > Packages'], { cwd });
    const [contents] = Object.entries(aptLists({ libown1: ['/usr/lib/libown.so.1'] }));
    const root = tree({
      'etc/apt/sources.list': `deb [trusted=yes] copy:${cwd} ./\n`,
      'var/lib/dpkg/status': '',
      'var/cache/apt/archives/partial/.keep': '',
      'var/lib/apt/lists/partial/.keep': '',
      [contents[0]]: contents[1],
    });
    must([
      'apt-get',
      '-o',
      `Dir=${root}`,
      '-o',
      'APT::Get::List-Cleanup=0',
      '-o',
      'APT::Sandbox::User=root',
      'update',
    ]);
    const files = tree({ 'usr/bin/demo': readFileSync(`${cwd}/a.out`) });
    const args = ['scan', files, '--format', 'deb', '--index', 'apt', '--root', root];
    const env = { XDG_CACHE_HOME: tree() };
    expect(reqprov(args, { env }).lines[0]).toBe('reqprov:Depends=libown1');
    const failed = reqprov([...args, '--download-symbols'], { env: { ...env, PATH: '' } });
    expect(failed.stderr).toContain('cannot download the symbols of libown1');
    expect(reqprov([...args, '--download-symbols'], { env }).lines[0]).toBe(`reqprov:Depends=${relation}`);
    expect(reqprov([...args, '--download-symbols'], { env: { ...env, PATH: '' } })).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining(relation),
    });
  });
});
