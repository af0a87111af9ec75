import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { preamble } from '../support/databases.js';
import { file, indexOf, reqprov, tree } from '../support/tools.js';

const indexes = [indexOf('a b c d getent useradd systemctl')];
const script = (body) => `#!/bin/sh\n${body}\n`;
const root = tree({
  'usr/bin/one': script('a'),
  'usr/bin/two': script('b; one'),
  'usr/share/x/with space': script('c'),
  'usr/share/x/sub/plain': { content: '#!/bin/zsh\n', mode: 0o644 },
});
const check = (body, options) =>
  scan(root, { spec: file(preamble('demo') + body, 'demo.spec'), indexes, methods: 'no,shell', ...options });
const requiresOf = async (body, options) =>
  Object.fromEntries(
    (await check(body, options)).packages.map(({ name, requires }) => [name, requires.join(' ')]),
  );

describe('%files', () => {
  test.each([
    ['%{_bindir}/one', 'a'],
    ['/usr/bin/{one,t?o}', 'a b'],
    ['/usr', 'a b c'],
    ['%dir /usr/bin\n"/usr/share/x/with space"', 'c'],
    ['/usr/bin/*\n%exclude /usr/bin/two', 'a'],
    ['%doc README /usr/bin/one\n%license COPYING\n%ghost /usr/bin/two', ''],
    [
      '%defattr(-,root,root)\n%config(noreplace) %verify(not md5 size) %attr(0755, root, root) %lang(de) /usr/bin/one',
      'a',
    ],
  ])('%j takes the files that need %j', async (list, expected) => {
    const { packages, diagnostics } = await check(`%files\n${list}\n`);
    expect(packages[0].requires.join(' ')).toBe(expected);
    expect(diagnostics.filter(({ message }) => !message.includes('in no package'))).toEqual([]);
  });

  test('-f reads a list from the build folder, with its macros', async () => {
    const build = tree({ 'src/list': '%{_bindir}/one\n' });
    expect(
      await requiresOf('%prep\n%setup -qn src\n%files -f list\n', { define: [`_builddir ${build}`] }),
    ).toEqual({ demo: 'a' });
  });

  test('%attr decides what is executable', async () => {
    expect(
      await requiresOf('%files\n%attr(755,-,-) /usr/share/x/sub/plain\n%attr(644,-,-) /usr/bin/one\n', {
        methods: 'no,shebang',
      }),
    ).toEqual({ demo: '/bin/zsh' });
  });

  test('an unexpanded macro, a missing file and a stray file get warnings', async () => {
    const { diagnostics } = await check(
      '%package %{odd}\n%files\n%{_oddir}/x\n/usr/bin/none\n/usr/share\n/usr/bin/one\n',
    );
    expect(
      diagnostics.map(({ level, line, file: path, message }) => `${level} ${line ?? path} ${message}`),
    ).toEqual([
      expect.stringMatching(/^warning 6 .*%\{odd\}/),
      expect.stringMatching(/^warning 8 .*%\{_oddir\}/),
      expect.stringMatching(/^warning 9 .*\/usr\/bin\/none/),
      'warning /usr/bin/two is in no package of the spec',
    ]);
  });
});

describe('subpackages', () => {
  const two = (main, sub, end = '') =>
    `${main}\n%package -n other\n${sub}\n%files\n/usr/bin/one\n%files -n other\n/usr/bin/two\n${end}`;

  test('a requirement that a sibling satisfies stays, and is shown as such', () => {
    const spec = file(
      `${preamble('demo')}%package x\n%package unbuilt\n%files\n/usr/bin/one\n/usr/share\n%files x\n/usr/bin/two\n%post x\nd\n`,
    );
    expect(
      reqprov(['scan', root, '--spec', spec, '--methods', 'no,shell', '--index', indexes[0]]).stdout,
    ).toBe(
      '# package demo\nRequires: a\nRequires: c\n\n# package demo-x\n# satisfied by demo\nRequires: /usr/bin/one\nRequires: b\nRequires(post): d\n',
    );
  });

  test.each([
    ['AutoReqProv: no', '', '', '/usr/bin/one b'],
    ['', 'AutoReq: yes, noshell', 'a', ''],
    ['AutoProv: no', 'autoreqprov: no\nAutoReq: yes', 'a', '/usr/bin/one b'],
    ['%global _findreq_method noshell', 'AutoReq: yes', '', '/usr/bin/one b'],
    ['%add_findreq_skiplist /x\n%add_findreq_skiplist /usr/*ne', '', '', '/usr/bin/one b'],
    ['%global __requires_exclude ^[[:alpha:]]$', '', '', '/usr/bin/one'],
    ['%global __requires_exclude_from ^%{_bindir}/t.*\\\\.?$', '', 'a', ''],
  ])('%j and %j steer them', async (main, sub, demo, other) => {
    expect(await requiresOf(two(main, sub))).toEqual({ demo, other });
  });

  test('provides are filtered too', async () => {
    const modules = tree({ 'A.pm': 'package A;', 'B.pm': 'package B;', 'C.pm': 'package C;' });
    const spec = file(
      `${preamble('demo')}%global __provides_exclude perl\\\\(A\\\\)\n%global __provides_exclude_from ^/B\n%files\n/*.pm\n`,
    );
    expect((await scan(modules, { spec })).packages[0].provides).toEqual(['perl(C)']);
  });

  test('an unknown method in a tag is an error with its line', async () => {
    expect((await check(two('AutoReq: frob', ''))).diagnostics[0]).toMatchObject({
      level: 'error',
      line: 6,
      message: expect.stringContaining('frob'),
    });
  });

  test("a plug-in's results reach the package of their files", async () => {
    const methodsDirs = [tree({ 'p.req': '#!/bin/sh\nwhile read -r f; do echo "saw(${f##*/})"; done\n' })];
    expect(await requiresOf(two('', ''), { methodsDirs, methods: 'no,p' })).toEqual({
      demo: 'saw(one)',
      other: 'saw(two)',
    });
  });
});

describe('conditionals', () => {
  test.each([
    ['%if 0%{?fedora} > 30 || "%name" == "demo"', {}, 'a'],
    ['%if 0\n%if 1\n%else\n%{error:never}\n%endif\n%elif 1', {}, 'a'],
    ['%ifarch none other', {}, 'c'],
    ['%ifnarch none', {}, 'a'],
    ['%ifos hurd\n%elifos linux', {}, 'a'],
    ['%if %{with x}', {}, 'c'],
    ['%if %{with x}', { with: ['x'] }, 'a'],
    ['%if %{with y} && \\\n  %{with z}', {}, 'a'],
    ['%if %{with y}', { without: ['y'] }, 'c'],
    ['%if %{lua: print(1)}', {}, 'a'],
  ])('%j with %j', async (condition, options, demo) => {
    const body = `%bcond_with x\n%bcond_without y\n%bcond z 1\n%files\n${condition}\n/usr/bin/one\n%else # comment\n/usr/share/x\n%endif\n`;
    expect(await requiresOf(body, options)).toEqual({ demo });
  });

  test.each([
    ['%if 1', 'no %endif'],
    ['%endif', 'without %if'],
    ['%if a b\n%endif', 'bare word'],
    ['%{error:stop}', 'stop'],
    ['%files none', 'no package'],
  ])('%j is an error', async (text, cause) => {
    expect((await check(`${text}\n`)).diagnostics[0]).toMatchObject({
      level: 'error',
      line: 6,
      message: expect.stringContaining(cause),
    });
  });
});

test('scriptlets and triggers are analysed like scripts', async () => {
  const { packages, findings } =
    await check(`%files\n/usr/bin/one\n%pre\ngetent passwd u || useradd u\n%post -p /bin/bash\none\nif type systemctl; then systemctl; fi
%preun -p <lua>\nb()\n%postun -p /sbin/ldconfig\n%posttrans\nc\n%triggerin -- other < 2\nd\n`);
  expect(packages[0]).toMatchObject({
    requires: ['a', 'd'],
    recommends: ['systemctl'],
    scriptlets: { pre: ['getent', 'useradd'], posttrans: ['c'] },
  });
  expect(Object.keys(packages[0].scriptlets)).toHaveLength(2);
  expect(findings).toContainEqual(
    expect.objectContaining({ dependency: 'useradd', line: 9, scriptlet: 'pre', package: 'demo' }),
  );
});

test('other tags and sections are passed over, and macros may make packages', async () => {
  const { packages, diagnostics } =
    await check(`BuildSystem: autotools\nBuildOption(conf): --x\nSource0: https://example.org/%{name}.tar\nRequires(post): z
%define sub_package() %package %1\\\nSummary: s\\\n%files %1\\\n/usr/share\n%description\nAutoReq: no\n%sepolicy\n%semodule -n m x.pp\n%prep\n%autosetup -p1\n%build -a\n%configure
%install\n%make_install\n%global later /usr/bin\n%sub_package extra\n%files\n%later\n%changelog\n* Thu Jan 01 2026 %%files\n- %{unclosed\n`);
  expect(packages.map(({ name, requires }) => [name, requires])).toEqual([
    ['demo', ['a', 'b']],
    ['demo-extra', ['c']],
  ]);
  expect(diagnostics).toEqual([]);
});

test("a spec's commands are not run unasked", async () => {
  const body = '%global dir %(echo /usr/bin)\n%files\n%{dir}/one\n';
  expect((await check(body)).diagnostics[0]).toMatchObject({
    level: 'warning',
    line: 6,
    message: expect.stringContaining('--allow-shell'),
  });
  expect(await requiresOf(body, { allowShell: true })).toEqual({ demo: 'a' });
});
