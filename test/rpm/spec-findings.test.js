import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { preamble, rpmbuild } from '../support/databases.js';
import { describeWith, file, indexOf, json, reqprov, tree } from '../support/tools.js';

const indexes = [indexOf('a b c')];
const script = (body) => `#!/bin/sh\n${body}\n`;
const files = tree({
  'usr/bin/one': script('a'),
  'usr/lib/python3.13/site-packages/demo/run': script('b'),
  'usr/share/perl5/vendor_perl/run': script('c'),
});
const read = (body, options) =>
  scan(files, {
    spec: file(preamble('demo') + body, 'demo.spec'),
    indexes,
    methods: 'no,shell',
    root: tree(),
    ...options,
  });
const said = ({ diagnostics }) =>
  diagnostics
    .filter(({ message }) => !message.includes('in no package'))
    .map(({ level, line, message }) => `${line} ${level}: ${message}`);
const names = ({ packages }) => packages.map(({ name }) => name);

describe('a command that does not run', () => {
  test.each([
    ['%files\n%{python3_sitelib}/*', 'b'],
    [
      '%global python3_sitelib %(python3 -c x)\n%install\nls %{python3_sitelib}\n%files\n%{python3_sitelib}/*',
      'b',
    ],
    ['%define perl_vendorlib %(perl -V)\n%files\n%{perl_vendorlib}/*', 'c'],
    ['%files\n/usr/lib/python%{python3_version}', 'b'],
  ])('is not needed for the folders in %j', async (body, expected) => {
    const report = await read(`${body}\n`);
    expect(report.packages[0].requires).toEqual([expected]);
    expect(said(report)).toEqual([]);
  });

  test('leaves a path unknown, also when it was met earlier in %install', async () => {
    const report = await read(
      '%define dir %{expand:%%global dir %(x)}%dir\n%install\n%{dir}\n%files\n%{dir}/*\n',
    );
    expect(report.packages[0].requires).toEqual([]);
    expect(said(report)).toContainEqual(expect.stringMatching(/^10 warning: the path .*--allow-shell/));
  });

  test.each([
    ['%package %{x}', 'the name'],
    ['%if "%{x}" == ""\n%endif', 'the condition'],
    ['%if %{len:%x}\n%endif', 'the condition'],
    ['%post\n%{x} y', 'the line'],
  ])('gets a warning where %j uses it', async (use, what) => {
    expect(said(await read(`%global x %(cmd)\n${use}\n%files\n`))).toContainEqual(
      expect.stringMatching(new RegExp(`^[78] warning: ${what} .*--allow-shell`)),
    );
  });
});

test("%_docdir, %_licensedir and %_specfile are defined beside rpm's macro file", async () => {
  const root = tree({ 'usr/lib/rpm/macros': '%_defaultdocdir /usr/bin\n%_defaultlicensedir /usr/share\n' });
  const report = await read('%package %{basename:%_specfile}\n%files demo.spec\n%_docdir\n%_licensedir\n', {
    root,
  });
  expect(report.packages).toMatchObject([{ name: 'demo-demo.spec', requires: ['a', 'c'] }]);
  expect(said(report)).toEqual([]);
});

test('%%post in the changelog opens no scriptlet', async () => {
  const report = await read('%files\n%changelog\n* Thu Jan 01 2026 x\n%%post\na\n');
  expect(report.packages[0].scriptlets).toBeUndefined();
  expect(report.findings).toEqual([]);
});

test('a failed expansion keeps the %if on its continuation line', async () => {
  expect(said(await read('%files\n%{error:no} \\\n%if 0\n/x\n%endif\n'))).toEqual(['7 error: no']);
});

test("ALT's conditionals follow their defaults, --with and --without", async () => {
  const sub = (test, name) => `${test}\n%package ${name}\n%files ${name}\n%endif\n`;
  const body = `%def_with x\n%def_disable y\n${sub('%if_with x', 'x')}${sub('%if_without x', 'nox')}${sub('%if_enabled y', 'y')}${sub('%if_disabled y', 'noy')}${sub('%ifdef name', 'def')}${sub('%ifndef name', 'undef')}`;
  expect(names(await read(body))).toEqual(['demo-x', 'demo-noy', 'demo-def']);
  expect(names(await read(body, { without: ['x'] }))).toEqual(['demo-nox', 'demo-noy', 'demo-def']);
});

test('the subpackages of .specpart files have their own rules', async () => {
  const parts = tree({
    'a.specpart': '%package off\nAutoReq: no\n%files off\n/usr/lib\n',
    'b.specpart': '%package on\n%files on\n/usr/share\n',
  });
  const { packages } = await read('%files\n/usr/bin\n', { define: [`specpartsdir ${parts}`] });
  expect(packages.map(({ name, requires }) => [name, ...requires])).toEqual([
    ['demo', 'a'],
    ['demo-off'],
    ['demo-on', 'c'],
  ]);
});

describe('%sepolicy', () => {
  const body = `%description\n%package x\nSummary: s\n%description x\n%prep\nmkdir -p %{_builddir}/p\ncd %{_builddir}\necho x | tee p/one.pp.bz2 two.pp three.pp
%sepolicy\n%semodule p/one.pp.bz2\n%semodule --base --name=core -t targeted,mls two.pp\n%sepolicy -n demo-x\n%semodule -n other --types mls three.pp\n%files\n%files x\n`;
  const expected = {
    demo: [
      { name: 'one', types: ['default'], base: false },
      { name: 'core', types: ['mls', 'targeted'], base: true },
    ],
    'demo-x': [{ name: 'other', types: ['mls'], base: false }],
  };

  test('gives each subpackage its modules', async () => {
    const { packages } = await read(body.replace('%semodule', '# A comment\n\n$&'));
    expect(Object.fromEntries(packages.map(({ name, policies }) => [name, policies]))).toEqual(expected);
    expect(reqprov(['scan', tree(), '--spec', file(preamble('demo') + body)]).lines).toContain(
      '# SELinux base policy core (mls, targeted)',
    );
  });

  test.each([
    ['%sepolicy nobody', "6 error: there is no package 'demo-nobody'"],
    ['%sepolicy -x', '6 error: expected %sepolicy'],
    ['%sepolicy\n%semodule --frob x.pp', "7 error: unknown option '--frob'"],
    ['%sepolicy\n%semodule -n', '7 error: the option -n of %semodule needs a value'],
    ['%sepolicy\n%semodule a.pp b.pp', '7 error: expected one path'],
  ])('%j is an error with its line', async (text, message) => {
    expect(said(await read(`${text}\n`))).toEqual([expect.stringContaining(message)]);
  });

  describeWith(['rpmbuild'], 'in a built rpm', () => {
    test('the header gives the same', () => {
      const { rpms, stderr } = rpmbuild(preamble('demo') + body);
      expect(Object.keys(rpms).sort(), stderr).toEqual(['demo', 'demo-x']);
      for (const [name, rpm] of Object.entries(rpms)) {
        expect(json(['scan', rpm]).packages[0].policies).toEqual(expected[name]);
      }
    });
  });
});
