// A spec that builds with rpm's own generators builds with the plug-in, and keeps its filters.
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { generated, pluginArguments, rpmbuild, specFor } from '../support/databases.js';
import { LIBRARY, buildElf } from '../support/elf.js';
import { describeWith, file, indexOf, tree } from '../support/tools.js';

const FILES = {
  'usr/bin/demo': '#!/bin/sh\nsed\n',
  'usr/bin/tool': '#!/usr/bin/perl\nuse 5.010;\nuse Win32::OLE;\nuse Kept;\n',
  'opt/libdemo.so.1': buildElf({ ...LIBRARY, needs: {} }),
};
const filter = file('#!/bin/sh\n/usr/lib/rpm/perl.req | grep -v Win32\n');

describeWith(['rpm', 'rpmbuild'], 'a spec that changes how dependencies are generated', () => {
  const options = ['-D', `_reqprov_options --index ${indexOf('sed')}`];
  let plugin;
  beforeAll(() => void (plugin = [...pluginArguments(), ...options]));
  function build(head, args, env) {
    const { rpms, status, stderr } = rpmbuild(specFor('demo', FILES, head), args, { env });
    expect(status, stderr).toBe(0);
    return { requires: generated(rpms.demo), provides: generated(rpms.demo, 'provides'), stderr };
  }

  test.each([
    ['%global __perl_requires %{nil}', 'perl(Win32::OLE)'],
    [`%global __perl_requires ${filter}`, 'perl(Win32::OLE)'],
    ['%undefine __perl_requires', 'perl(Kept)'],
    ['%global __elf_exclude_path ^/opt/', 'libc.so.6()(64bit)'],
    ['%global __script_requires %{nil}', '/bin/sh'],
  ])("%s gives what rpm's generators give, and the commands", (head, filtered) => {
    const [ours, theirs] = [build(head, plugin), build(head, [])];
    expect(ours.requires).not.toContain(filtered);
    expect(ours.requires).toEqual([...theirs.requires, 'sed'].sort());
    expect(ours.provides).toEqual(theirs.provides);
  });

  /** The plug-in where rpmdeps finds it too. `edit` may change the text of its files. */
  function installed(edit = (text) => text) {
    const home = tree();
    pluginArguments(home);
    for (const name of ['fileattrs/reqprov.attr', 'macros.d/macros.reqprov']) {
      writeFileSync(`${home}/${name}`, edit(readFileSync(`${home}/${name}`, 'utf8')));
    }
    const macros = readFileSync(`${home}/macros.d/macros.reqprov`, 'utf8');
    writeFileSync(`${home}/.rpmmacros`, `${macros}\n%_fileattrsdir ${home}/fileattrs\n`);
    return { HOME: home };
  }
  const asFirstReleased = (text) => text.replace(/^(%__\w+_path) .*/gm, '$1 %{!?_reqprov_disable:^/}');
  const EXTERNAL = '%global _use_internal_dependency_generator 0';

  test.each([
    [EXTERNAL, undefined],
    [`${EXTERNAL}\n%global _reqprov_disable 1`, undefined],
    [EXTERNAL, asFirstReleased],
  ])("%j leaves the work to rpm's generators", (head, edit) => {
    const { requires, provides } = build(head, []);
    expect(requires).toContain('perl(Kept)');
    expect(build(head, options, installed(edit))).toMatchObject({ requires, provides });
  });

  test('the files of an earlier rpm-setup work as they did, and say what a redefinition takes', () => {
    const { requires, stderr } = build('%global __perl_requires %{nil}', options, installed(asFirstReleased));
    expect(requires).toEqual(expect.arrayContaining(['sed', 'perl(Kept)']));
    expect(stderr).toContain("run 'reqprov rpm-setup' again");
  });

  test("on Fedora and its kin, Perl's version is a capability", () => {
    expect(build('', [...plugin, '-D', 'rhel 9']).requires).toContain('perl(:VERSION) >= 5.10.0');
  });

  test.each([
    [[], []],
    [['-v'], ['sed -> ']],
    [['-vv'], ['sed -> ', 'taken']],
    [
      ['-v', '--verbose', '-v'],
      ['sed -> ', 'taken', 'finished after'],
    ],
    [['-vv', '-D', '_scripts_debug 0'], []],
    [['-vvv', '-D', '_scripts_debug 1'], ['sed -> ']],
  ])('rpmbuild %j shows %j', (flags, shown) => {
    const lines = build('', [...plugin, ...flags]).stderr.match(/^shell\.req: .*/gm) ?? [];
    const seen = ['sed -> ', 'taken', 'finished after'].filter((text) =>
      lines.some((line) => line.includes(text)),
    );
    expect(seen).toEqual(shown);
  });
});
