import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { preamble } from '../support/databases.js';
import { repodata } from '../support/repositories.js';
import { CLI, PROJECT, describeWith, exec, file, indexOf, json, reqprov, tree } from '../support/tools.js';

const index =
  indexOf(`make cmake ctest:cmake git quilt unzip zstd patch tar gzip sed sh:bash rm:coreutils nproc:coreutils
  doxygen bison flex jq gcc gcov:gcc xsltproc:libxslt pkg-config:pkgconf autoreconf:autoconf python3 perl demo gawk mawk
  /usr/lib/python3/dist-packages/yaml/__init__.py:python3-yaml`);
/** A system without rpm, so that the host's macros have no say. */
const root = tree();

const specOf = (body) => file(`${preamble('demo')}${body}\n`, 'demo.spec');
const argsOf = (spec, args) => ['buildrequires', spec, '--root', root, '--index', index, ...args];
const run = (body, ...args) => reqprov(argsOf(specOf(body), args));
function needs(body, ...args) {
  const { lines, stderr } = run(body, '--format', 'plain', ...args);
  expect(stderr).toBe('');
  return lines.join(' ');
}

test('gives a line for what each section that builds runs, and for no other', () => {
  const sections = '%prep\ngit init\n%conf\ncmake .\n%build\nbison x\n%install\nflex\n%check\njq .';
  expect(run(`%description\ngcc\n${sections}\n%clean\ngcc\n%post\ngcc\n%files\n/x`)).toMatchObject({
    status: 0,
    stderr: '',
    lines: ['bison', 'cmake', 'flex', 'git', 'jq'].map((name) => `BuildRequires: ${name}`),
  });
});

test.each([
  ['%configure\n%make_build', 'make'],
  ['/usr/bin/xsltproc a b', 'libxslt'],
  ['if command -v doxygen >/dev/null; then doxygen; fi', ''],
  ['doxygen >/dev/null 2>&1 || :', ''],
  ['rm -f x; sed -i s/a/b/ y; make -j"$(nproc)"', 'make'],
  ['%{buildroot}/usr/bin/demo --help; %{_builddir}/x/tool; ./tool; %{SOURCE1}', ''],
  ['/usr/lib/rpm/find-lang.sh', ''],
  ['%if 0\ngcc\n%else\nflex\n%endif', 'flex'],
  ['if command -v bison; then bison; else flex; fi', '(bison or flex)'],
  ['if command -v mawk; then mawk; else gawk; fi', ''],
  ['demo --bootstrap', 'demo'],
  ['PATH=%{buildroot}/usr/bin:$PATH demo --test', ''],
  ['make %(echo -j2)', 'make'],
])('%j needs %j', (code, expected) => {
  expect(needs(`Source1: tool\n%build\n${code}`)).toBe(expected);
});

test.each([
  ['%setup -q', 'unzip'],
  ['%setup -q -T -b 1', 'zstd'],
  ['%setup -qTa1 -n %{name}', 'zstd'],
  ['%autosetup -p1 -S git', 'git unzip'],
  ['%autosetup -T -Squilt -N\n%autopatch', 'quilt'],
  ['%patch -P0 -p1\n%patch0', ''],
])('%j needs %j for a .zip and a .tar.zst', (code, expected) => {
  expect(needs(`Source0: a.zip\nSource1: b.tar.zst\n%prep\n${code}`)).toBe(expected);
});

test('follows --with, --without and --define', () => {
  const body =
    '%bcond_with docs\n%bcond_without json\n%build\n%{?with_docs:doxygen}\n%{?with_json:jq}\n%{?tool}';
  expect(needs(body)).toBe('jq');
  expect(needs(body, '--with', 'docs', '--without', 'json', '-D', 'tool flex')).toBe('doxygen flex');
});

test('--base replaces or extends what every build root has', () => {
  const body = 'Source: a.tar.gz\n%prep\n%setup\n%build\nmake; gcov; rm x';
  expect(needs(body, '--base', 'default,gcc')).toBe('make');
  expect(needs(body, '--base', 'default', '--base', '/usr/bin/gcov make')).toBe('');
  expect(needs(body, '--base', 'coreutils')).toBe('gcc gzip make tar');
  expect(needs(body, '--base', '')).toBe('coreutils gcc gzip make tar');
});

test('says where it cannot know what runs', () => {
  const { lines, stderr } = run('%build\n%meson \\\n  -Dx=1\nA=1 %ninja\n%(echo gcc) x\nnowhere\nmake');
  expect(lines).toEqual(['BuildRequires: make']);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringContaining('needed commands, so they are left out: nowhere'),
    expect.stringContaining(':7: warning: the macro %meson is not defined'),
    expect.stringContaining(':9: warning: the macro %ninja is not defined'),
    expect.stringMatching(/:10: warning: .*--allow-shell/),
  ]);
  expect(needs('%build\n%(echo gcc) x\nnowhere', '--allow-shell', '--unresolved', 'require')).toBe(
    '/usr/bin/nowhere gcc',
  );
});

test("a syntax error names the spec's line, and the other sections still count", () => {
  expect(run('%build\n:\nif )\n%check\njq')).toMatchObject({
    status: 1,
    lines: ['BuildRequires: jq'],
    stderr: expect.stringContaining('demo.spec:8: error: syntax error'),
  });
  expect(reqprov(['buildrequires', '/no/such.spec'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('/no/such.spec'),
  });
});

test("-v shows the spec's lines, and the other formats agree", () => {
  const spec = specOf('%build\n  %make_build\n%check\nctest; make check');
  expect(reqprov(argsOf(spec, ['-v'])).lines).toEqual([
    `# ${spec}:9: ctest; make check`,
    'BuildRequires: cmake',
    `# ${spec}:7: %make_build`,
    `# ${spec}:9: ctest; make check`,
    'BuildRequires: make',
  ]);
  expect(reqprov(argsOf(spec, ['--format', 'deb'])).lines).toEqual(['Build-Depends: cmake, make']);
  const { packages, findings } = json(argsOf(spec, []));
  expect(packages).toMatchObject([{ name: 'demo', requires: ['cmake', 'make'] }]);
  expect(findings).toContainEqual(expect.objectContaining({ file: spec, line: 9, command: 'ctest' }));
});

describe('--missing', () => {
  const build = '%build\ngcov; xsltproc; pkg-config; make';

  test('leaves out what is declared by name, path or capability, and fails for the rest', () => {
    const declared = 'BuildRequires: /usr/bin/gcc, libxslt >= 1 pkgconfig(glib-2.0)\n';
    expect(run(declared + build, '--missing')).toMatchObject({ status: 1, lines: ['BuildRequires: make'] });
    expect(
      run(`${declared}%package x\nBuildRequires: (make or remake)\n${build}`, '--missing'),
    ).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
  });

  test('with a repository, leaves out what the declared packages bring', () => {
    const repository = tree(
      repodata({
        gcc: ['/usr/bin/gcov'],
        'gcc-c++': { requires: ['gcc'] },
        make: ['/usr/bin/make'],
        pkgconf: ['/usr/bin/pkg-config'],
        'rpm-build': { requires: ['/usr/bin/pkg-config'] },
        libxslt: { files: ['/usr/bin/xsltproc'], provides: ['libxslt.so.1'] },
        docbook: { provides: ['docs(book)'], requires: ['libxslt.so.1'] },
      }),
    );
    const spec = specOf(`BuildRequires: gcc-c++, docs(book)\n${build}`);
    expect(reqprov(['buildrequires', spec, '--index', repository, '--missing'])).toMatchObject({
      status: 1,
      lines: ['BuildRequires: make'],
      stderr: '',
    });
  });

  test('says so when the index cannot tell what a relation brings', () => {
    expect(run(`BuildRequires: cmake\n${build}`, '--missing').stderr).toContain(
      'no index says what these bring: cmake',
    );
  });
});

describe('--sources', () => {
  const sources = tree({
    'autogen.sh': '#!/bin/sh\ncd "$(dirname "$0")/tools"\n. ./lib\nunused() { gcc; }\nsh run.sh bison\n',
    'loop.sh': '#!/bin/sh\n./loop.sh; make\n',
    'tools/lib': 'autoreconf -i\n',
    'tools/run.sh': '"$1" x\n',
    'tools/docs.sh': '#!/bin/sh\ndoxygen\n',
    'tools/gen.py': '#!/usr/bin/python3\nimport yaml, mine\n',
    'tools/gen.pl': 'use XML::Parser;\nuse Our::Own;\n',
    configure: '#! /bin/sh\n# Guess values.\n# Generated by GNU Autoconf 2.71 for demo.\ngcc\n',
    'tools/configure': '#!/bin/sh\nflex\n',
    'lib/mine.py': '',
    'lib/Our/Own.pm': '',
    outside: { link: file('#!/bin/sh\njq\n') },
  });

  test.each([
    ['./autogen.sh', 'autoconf bison'],
    ['pushd tools; bash -e docs.sh; popd; env A=1 ./loop.sh', 'doxygen make'],
    ['cd lib; cd -; %{_builddir}/demo-1/tools/docs.sh', 'doxygen'],
    ['if command -v doxygen; then tools/docs.sh; fi', ''],
    ['tools/gen.py', 'python3 python3-yaml'],
    ['perl -w tools/gen.pl', 'perl perl(XML::Parser)'],
    ['./outside; ./not-built-yet', ''],
  ])('%j needs %j', (code, expected) => {
    expect(needs(`%build\n${code}`, '--sources', sources)).toBe(expected);
  });

  test("a configure is followed, unless it is Autoconf's", () => {
    expect(run('%build\n./configure; sh configure; tools/configure', '--sources', sources)).toMatchObject({
      status: 0,
      lines: ['BuildRequires: flex'],
      stderr: expect.stringMatching(/^[^\n]*\/configure: warning: Autoconf[^\n]*\n$/),
    });
  });

  test('-v names the script, and a missing folder is wrong usage', () => {
    expect(run('%build\ntools/docs.sh', '--sources', sources, '-v').lines).toEqual([
      `# ${sources}/tools/docs.sh:2: doxygen`,
      'BuildRequires: doxygen',
    ]);
    expect(run('%build', '--sources', '/no/such').status).toBe(2);
  });
});

describe('BuildSystem', () => {
  const macros = file(`%buildsystem_demo_conf() cmake %*\n%buildsystem_demo_build() %{?1}%{!?1:make}
%buildsystem_demo_install() :\n%buildsystem_demo_check() jq\n`);
  const declared = (body) => needs(`Source: a.zip\nBuildSystem: demo\n${body}`, '--load', macros);

  test.each([
    ['', 'cmake jq make unzip'],
    ['BuildOption(build): bison', 'bison cmake jq unzip'],
    ['BuildOption(prep): -S git', 'cmake git jq make unzip'],
    ['%check\nflex\n%prep', 'cmake flex make'],
    ['%check -a\nflex\n%conf -p\ngcc', 'cmake flex gcc jq make unzip'],
  ])('with %j it needs %j', (body, expected) => expect(declared(body)).toBe(expected));

  test('one without macros is an error at its tag', () => {
    expect(run('BuildSystem: odd')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/:6: error: .*%buildsystem_odd_build/),
    });
  });
});

describeWith(['rpmbuild'], 'in %generate_buildrequires', () => {
  test("the manual's lines give rpm the build's needs", () => {
    const [, recipe] = /```spec\n(.*?)```/s.exec(readFileSync(`${PROJECT}/docs/specs.md`, 'utf8'));
    const section = recipe.replace('reqprov', `${process.execPath} ${CLI}`).trim();
    const sources = '%prep\n%setup -cT\necho unheard-of > gen.sh';
    const spec = `${preamble('demo')}%description\n${sources}\n${section} --index ${index}\n%build\nsh gen.sh; jq\n`;
    const top = tree();
    const { stderr } = exec([
      'rpmbuild',
      '-br',
      '-D',
      `_topdir ${top}`,
      '-D',
      `_dbpath ${top}/db`,
      file(spec, 'demo.spec'),
    ]);
    expect(stderr.match(/\S+(?= is needed by)/g), stderr).toEqual(['/usr/bin/unheard-of', 'jq']);
  });
});
