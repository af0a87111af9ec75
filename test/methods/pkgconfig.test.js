import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { dpkgRoot } from '../support/databases.js';
import { describeWith, file, must, reqprov, tree } from '../support/tools.js';

const HEAD = 'Name: x\nDescription: d\n';
const pc = (body) => `${HEAD}Version: 1\n${body}\n`;
const check = (text) => scan(tree({ 'usr/lib/pkgconfig/x.pc': text }));

test('operators need no spaces', async () => {
  const { packages } = await check(pc('Requires: a>=1, b <2,c= 3 d != 4 e\nRequires.private: f > 1:2-3'));
  expect(packages[0].requires).toEqual([
    'pkgconfig(a) >= 1',
    'pkgconfig(b) < 2',
    'pkgconfig(c) = 3',
    'pkgconfig(d)',
    'pkgconfig(e)',
    'pkgconfig(f) > 1:2-3',
  ]);
  expect(packages[0].conflicts).toEqual(['pkgconfig(d) = 4']);
});

test('files count under a libdir or datadir only', async () => {
  const folders = [
    'usr/lib64',
    'usr/lib/x86_64-linux-gnu',
    'usr/share',
    'opt/x/lib',
    'usr/lib/other',
    'usr/share/doc/x',
  ];
  const { packages } = await scan(
    tree(Object.fromEntries(folders.map((folder, i) => [`${folder}/pkgconfig/m${i}.pc`, pc('')]))),
  );
  expect(packages[0].provides).toEqual([0, 1, 2, 3].map((i) => `pkgconfig(m${i}) = 1`));
});

test('a module of the package satisfies only the versions that it has', async () => {
  const { packages } = await scan(
    tree({ 'usr/lib/pkgconfig/x.pc': pc('Requires: y >= 0.9, y >= 1.10'), 'usr/lib/pkgconfig/y.pc': pc('') }),
  );
  expect(packages[0].requires).toEqual(['pkgconfig(y) >= 1.10']);
});

test.each([
  ['Requires: a => 1', 'operator'],
  ['Requires: a >=', 'missing'],
  ['Requires: a >= @VERSION@', 'invalid version'],
  ['Requires: %{evil}', 'module name'],
  ['Requires: ${pcfiledir}', "'/usr/lib/pkgconfig'"],
])('%j is an error with its line', async (line, cause) => {
  const { diagnostics, packages } = await check(pc(`${line}\nRequires.private: good`));
  expect(diagnostics[0]).toMatchObject({ level: 'error', line: 4, message: expect.stringContaining(cause) });
  expect(packages[0].requires).toEqual(['pkgconfig(good)']);
});

test('a wrapped line only gets a warning', async () => {
  expect(await check(pc('and so on\nRequires: a'))).toMatchObject({
    packages: [{ requires: ['pkgconfig(a)'] }],
    diagnostics: [
      { level: 'warning', line: 4 },
      { level: 'warning', line: 4 },
    ],
  });
});

test('what only static linking needs counts, unless it is switched off', () => {
  const root = tree({
    'usr/lib/pkgconfig/x.pc': pc('Requires: a\nRequires.private: b\nRequires.internal: c'),
  });
  const required = (...more) => reqprov(['scan', root, '--prov-methods', 'no', ...more]).lines;
  expect(required()).toEqual(['a', 'b', 'c'].map((name) => `Requires: pkgconfig(${name})`));
  expect(required('--no-requires-private')).toEqual(['Requires: pkgconfig(a)']);
});

test('of the minimums of one module, the highest stays', async () => {
  const { packages } = await check(pc('Requires: a, a >= 3, a >= 4, a < 9'));
  expect(packages[0].requires).toEqual(['pkgconfig(a) < 9', 'pkgconfig(a) >= 4']);
});

test.each(['2020-01-02', '1..0', 'a:1'])(
  'the version %s, which rpm refuses, is left out',
  async (version) => {
    const { packages, diagnostics } = await check(pc(`Requires: a >= ${version}`));
    expect(packages[0].requires).toEqual(['pkgconfig(a)']);
    expect(diagnostics[0]).toMatchObject({ level: 'warning', message: expect.stringContaining(version) });
  },
);

test('a link provides a module of its own name', async () => {
  const { packages } = await scan(
    tree({ 'usr/lib/pkgconfig/png16.pc': pc(''), 'usr/lib/pkgconfig/png.pc': { link: 'png16.pc' } }),
  );
  expect(packages[0]).toMatchObject({
    requires: [],
    provides: ['pkgconfig(png) = 1', 'pkgconfig(png16) = 1'],
  });
});

test('a missing Version is an error', async () => {
  expect((await check(HEAD)).diagnostics[0]).toMatchObject({
    level: 'error',
    message: expect.stringContaining('Version'),
  });
});

test('-v shows who satisfies each: the buildroot before the host, libdir before datadir', () => {
  const root = dpkgRoot({
    data: ['/usr/share/pkgconfig/a.pc', '/usr/share/pkgconfig/b.pc'],
    lib: ['/usr/lib/x86_64-linux-gnu/pkgconfig/a.pc'],
  });
  const buildroot = tree({
    'usr/lib/pkgconfig/x.pc': pc('Requires: a b'),
    'usr/share/pkgconfig/b.pc': pc(''),
  });
  const { stderr } = reqprov(['scan', buildroot, '--root', root, '-v']);
  expect(stderr).toContain('pkgconfig(a) -> /usr/lib/x86_64-linux-gnu/pkgconfig/a.pc -> lib (via dpkg)');
  expect(stderr).toContain('pkgconfig(b) -> /usr/share/pkgconfig/b.pc (via buildroot)');
});

describeWith(['pkgconf'], 'beside pkgconf', () => {
  test.each([
    [
      'variables',
      `v=1.2\nw = \${v}.3\nv=9\nq="a"\n${HEAD}Version: \${w}\nRequires: \${q} >= \${v} \${unset}\n`,
    ],
    ['continuations and comments', `# c\n${HEAD}Version: 1 # one\nRequires: a, \\\n   b = 2 # c\n`],
    ['CRLF', pc('Requires: a >= 1\nProvides: y = 2, z').replaceAll('\n', '\r\n')],
    ['repeated fields in any case', pc('requires: a\nRequires: b\nRequires.private: c')],
    ['an empty version', `${HEAD}Version:\n`],
  ])('%s', (_, text) => {
    const path = file(text, 'lib/pkgconfig/x.pc');
    const peer = (...flags) =>
      must(['pkgconf', '--maximum-traverse-depth=1', ...flags, path])
        .lines.map((line) => line.trim().replace(/^\S+/, 'pkgconfig($&)'))
        .sort();
    expect(reqprov(['requires', path]).lines).toEqual(peer('--print-requires', '--print-requires-private'));
    expect(reqprov(['provides', path]).lines).toEqual(peer('--print-provides'));
  });
});
