import { cpSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { generated, pluginArguments, preamble, rpmbuild } from '../support/databases.js';
import { LIBRARY, buildElf } from '../support/elf.js';
import { describeWith, exec, file, indexOf, json, reqprov, tree } from '../support/tools.js';

const index = indexOf('sed curl wget tput:ncurses logger');
const files = tree({
  'usr/bin/demo':
    '#!/bin/sh\n. /usr/share/demo/lib\nsed; helper\nif type curl; then curl; else wget; fi\ntype tput && tput\n',
  'usr/bin/odd  na%me': '#!/bin/bash\ntype sed && sed\n',
  'usr/bin/helper': '#!/usr/bin/perl\nuse Demo;\nuse Other;\n',
  'usr/share/demo/lib': 'logger\n',
  'usr/share/perl5/Demo.pm': 'package Demo;\nour $VERSION = 1;\nuse Carp;\nsub f { require Lazy }\n',
  'usr/lib64/libdemo.so.1': buildElf({ ...LIBRARY, needs: {} }),
});
const specOf = (
  main = '',
  tools = 'AutoReqProv: yes, noperl',
  source = files,
) => `${preamble('demo')}${main}\n%bcond_with plain
%description\n%package tools\nSummary: s\n${tools}\n%description tools\n%package -n libdemo\nSummary: s\n%if %{with plain}\nAutoProv: yes noelf\n%endif\n%description -n libdemo
%install\ncp -a ${source}/. %{buildroot}\n%files\n/usr/bin/demo\n/usr/bin/odd*\n%files tools\n/usr/bin/helper\n/usr/share/demo\n%files -n libdemo\n/usr/lib64/*\n/usr/share/perl5/*\n`;

const EXPECTED = {
  demo: {
    requires: ['(curl or wget)', '/bin/bash', '/bin/sh', '/usr/bin/helper', 'demo-tools', 'sed'],
    recommends: ['ncurses'],
    provides: [],
  },
  'demo-tools': { requires: ['/usr/bin/perl', 'logger'], recommends: [], provides: [] },
  libdemo: {
    requires: ['libc.so.6()(64bit)', 'perl(Carp)', 'rtld(GNU_HASH)'],
    recommends: ['perl(Lazy)'],
    provides: ['libdemo.so.1()(64bit)', 'libdemo.so.1(DEMO_1)(64bit)', 'perl(Demo) = 1'],
  },
};

describeWith(['rpm', 'rpmbuild'], 'the rpmbuild plug-in', () => {
  let plugin;
  beforeAll(() => void (plugin = pluginArguments()));
  const build = (spec, ...args) =>
    rpmbuild(spec, [...plugin, '-D', `_reqprov_options --index ${index}`, ...args]);
  const query = (rpm, flag) => exec(['rpm', '-qp', '--dbpath', tree(), flag, rpm]).lines;
  function dependenciesOf({ rpms, status, stderr }) {
    expect(status, stderr).toBe(0);
    return Object.fromEntries(
      Object.entries(rpms).map(([name, rpm]) => [
        name,
        Object.fromEntries(
          ['requires', 'recommends', 'provides'].map((type) => [type, generated(rpm, type)]),
        ),
      ]),
    );
  }

  test('rpm-setup names the files that it wrote', () => {
    const folder = tree();
    expect(reqprov(['rpm-setup', folder]).lines).toEqual([
      `${folder}/fileattrs/reqprov.attr`,
      `${folder}/macros.d/macros.reqprov`,
    ]);
  });

  test('%_reqprov_policy lean gives the three strengths', () => {
    const { rpms } = build(specOf('%global _reqprov_policy lean'));
    expect(query(rpms.demo, '--requires')).toContain('sed');
    expect(query(rpms.demo, '--recommends')).toEqual(['/bin/bash']);
    expect(query(rpms.demo, '--suggests')).toEqual(['ncurses']);
  });

  test('gives three subpackages their dependencies in one run, and scan --spec agrees', () => {
    const spec = file(specOf(), 'any-name.spec');
    const result = build(spec, '-D', '_scripts_debug 1');
    expect(dependenciesOf(result)).toEqual(EXPECTED);
    expect(result.stderr.match(/reqprov: analysing/g)).toHaveLength(1);
    expect(result.stderr).toContain('sed -> /usr/bin/sed -> sed');
    expect(query(result.rpms['demo-tools'], '--filerequire')).toContain('/usr/share/demo/lib\tlogger');
    expect(json(['scan', files, '--spec', spec, '--index', index]).packages).toEqual(
      Object.entries(EXPECTED).map(([name, lists]) => ({ name, ...lists })),
    );
  });

  test("follows rpmbuild's --with, and ALT's macros where a package has no tag", () => {
    const found = dependenciesOf(
      build(
        specOf('%add_findreq_skiplist */odd*', 'AutoReq: yes'),
        '--with',
        'plain',
        '-D',
        '_findreq_method noperl',
      ),
    );
    expect(found.demo.requires).not.toContain('/bin/bash');
    expect(found['demo-tools'].requires).toEqual(['/usr/bin/perl', 'logger', 'perl(Demo)', 'perl(Other)']);
    expect(found.libdemo).toMatchObject({
      requires: ['libc.so.6()(64bit)', 'rtld(GNU_HASH)'],
      provides: ['perl(Demo) = 1'],
    });
  });

  test('keeps what a method says after the last file, in the packages that allow the method', () => {
    const methods = tree({
      'last.prov.mjs':
        "export default { files: { paths: ['**'] }, run() {}, finish: (out) => out.capability('whole') }",
    });
    const spec = specOf('', 'AutoProv: yes, nolast');
    const found = dependenciesOf(
      build(spec, '-D', `_reqprov_options --index ${index} --methods-dir ${methods}`),
    );
    expect(found.demo.provides).toEqual(['whole']);
    expect(found.libdemo.provides).toContain('whole');
    expect(found['demo-tools'].provides).toEqual([]);
  });

  test("warns that rpm reads 'noshell' as 'no'", () => {
    const result = build(specOf('', 'AutoReq: noshell'));
    expect(dependenciesOf(result)['demo-tools'].requires).toEqual([]);
    expect(result.stderr).toContain("write 'AutoReq: yes, noshell'");
  });

  test('finds the spec in %_specdir or by %_reqprov_spec, and warns when it cannot', () => {
    const text = specOf();
    // This spec is gone by the time that reqprov looks for it.
    const vanishing = (...args) => {
      const spec = file(`${text.replace('%install\n', '%install\nrm %{gone}\n')}`, 'gone.spec');
      return build(spec, '-D', `gone ${spec}`, ...args);
    };
    const lost = vanishing();
    expect(lost.stderr).toContain('the spec was not found');
    expect(dependenciesOf(lost)['demo-tools'].requires).toContain('perl(Other)');
    expect(
      dependenciesOf(vanishing('-D', `_specdir ${tree({ 'a.spec': preamble('stranger'), 'b.spec': text })}`)),
    ).toEqual(EXPECTED);
    expect(dependenciesOf(vanishing('-D', `_reqprov_spec ${file(text)}`))).toEqual(EXPECTED);
  });

  test('an error fails the build with its message, unless the method is off for that file', () => {
    const broken = `${tree()}/root`;
    cpSync(files, broken, { recursive: true });
    cpSync(file('#!/bin/sh\nif )\n'), `${broken}/usr/bin/helper`);
    const result = build(specOf('', '', broken));
    expect(result.stderr).toMatch(/\/usr\/bin\/helper:2: error: syntax error/);
    expect(result).toMatchObject({ status: 1, rpms: {} });
    expect(Object.keys(result.rpms)).toEqual([]);
    expect(build(specOf('', 'AutoReq: yes, noshell', broken)).status).toBe(0);
    expect(build(specOf('', 'AutoReq: yes, frob'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("no method is named 'frob'"),
    });
  });

  test('a package with a .pc file requires pkg-config, as with the generator that is replaced', () => {
    const source = tree({ 'usr/share/pkgconfig/demo.pc': 'Name: demo\nDescription: d\nVersion: 2\n' });
    const spec = `${preamble('demo')}%description\n%install\ncp -a ${source}/. %{buildroot}\n%files\n/usr/share/pkgconfig/*\n`;
    expect(dependenciesOf(build(spec)).demo).toMatchObject({
      requires: ['/usr/bin/pkg-config'],
      provides: ['pkgconfig(demo) = 2'],
    });
  });

  test('a debuginfo package causes neither a second run nor a warning', () => {
    const source = tree({ 'usr/bin/demo': '#!/bin/sh\n', 'usr/lib/debug/demo.debug': 'x' });
    // rpm makes such a package itself, so the spec that reqprov reads does not have it.
    const main = `${preamble('demo')}%description\n%install\ncp -a ${source}/. %{buildroot}\ncp %{plain} %{__file_name}\n%files\n/usr/bin/demo\n`;
    const spec = `${main}%package debuginfo\nSummary: s\n%description debuginfo\n%files debuginfo\n/usr/lib/debug\n`;
    const result = build(spec, '-D', '_scripts_debug 1', '-D', `plain ${file(main)}`);
    expect(Object.keys(result.rpms).sort(), result.stderr).toEqual(['demo', 'demo-debuginfo']);
    expect(result.stderr.match(/reqprov: analysing/g)).toHaveLength(1);
    expect(result.stderr).not.toContain('not found in the spec');
  });

  test("%_reqprov_disable brings rpm's own generators back", () => {
    expect(dependenciesOf(build(specOf('%global _reqprov_disable 1'))).demo.requires).toEqual([
      '/bin/bash',
      '/bin/sh',
    ]);
  });
});
