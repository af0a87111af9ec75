// What the plug-in writes, and what `check` advises, is held against dnf.
import { beforeAll, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { sh } from '../support/checking.js';
import {
  dnfComplaint,
  generated,
  pluginArguments,
  preamble,
  rpmRepository,
  rpmbuild,
  specFor,
} from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { describeWith, indexOf, tree } from '../support/tools.js';

describeWith(['rpmbuild', 'createrepo_c', 'dnf'], 'a package that dnf must install', () => {
  let repository, plugin;
  beforeAll(() => {
    plugin = pluginArguments();
    repository = rpmRepository({
      bash: {
        files: ['/usr/bin/sh', '/usr/bin/env', '/usr/bin/perl'],
        head: 'Provides: /bin/sh rtld(GNU_HASH)',
      },
      hostname: ['/usr/bin/hostname', '/usr/share/hostname/data'],
      net: ['/usr/sbin/ip', '/usr/bin/ifconfig'],
      wrapper: { files: ['/usr/bin/wrapper'], head: 'Requires: hostname' },
    });
  });
  const build = (spec, args = [], index = repository) => {
    const result = rpmbuild(spec, [...plugin, '-D', `_reqprov_options --index ${index}`, ...args]);
    expect(result.status, result.stderr).toBe(0);
    return result;
  };
  const PRIVATE = {
    'usr/bin/linked': buildElf({ needed: ['libp+.so.1', 'libq.so.2'] }),
    'usr/lib64/demo/libp+.so.1': buildElf({ soname: 'libp+.so.1' }),
    'usr/lib64/demo/libq.so.2': buildElf({ soname: 'libq.so.2' }),
  };

  test('dnf refuses a path that only a merged /usr has', () => {
    const { rpms } = rpmbuild(specFor('demo', { a: '' }, 'Requires: /bin/hostname'));
    expect(dnfComplaint([rpms.demo], repository)).toContain('/bin/hostname');
  });

  test('scripts, links, a private library and a noperl subpackage', () => {
    const source = tree({
      ...PRIVATE,
      'usr/bin/demo': sh(
        '/bin/hostname; /sbin/ip; /sbin/ifconfig; /bin/tool; dropped\n. /etc/sysconfig/demo',
      ),
      'usr/bin/dropped': sh(''),
      'usr/bin/rare': '#!/usr/bin/env rare-language\n',
      'usr/bin/tool': '#!/bin/perl\nuse Win32::OLE;\n',
      'usr/share/demo/help/ru/index': '',
      'usr/share/demo/help/ua': { link: 'ru' },
      'usr/share/demo/plugins/a': '',
      'usr/share/demo/more': { link: 'plugins' },
      'usr/share/demo/data': { link: '../hostname/data' },
      'usr/share/demo/choice': { link: '/etc/alternatives/demo' },
      'usr/share/demo/log': { link: '/var/log/demo' },
    });
    const { rpms, stderr } = build(
      `${preamble('demo')}%description\n%package tools\nSummary: s\nAutoReqProv: yes, noperl\n%description tools
%install\ncp -a ${source}/. %{buildroot}
%files\n/usr/bin/{demo,linked,rare}\n%exclude /usr/bin/dropped\n/usr/lib64/demo/*\n/usr/share/demo/help/ru/*\n/usr/share/demo/help/ua\n${['more', 'data', 'choice', 'log'].map((name) => `/usr/share/demo/${name}`).join('\n')}
%files tools\n/usr/bin/tool\n/usr/share/demo/plugins/*\n`,
      ['-v'],
    );
    expect(generated(rpms.demo)).toEqual([
      ...[
        '/bin/sh',
        '/usr/bin/env',
        '/usr/bin/hostname',
        '/usr/bin/ifconfig',
        '/usr/bin/tool',
        '/usr/sbin/ip',
      ],
      ...['demo-tools', 'hostname', 'rtld(GNU_HASH)'],
    ]);
    expect(generated(rpms['demo-tools'])).toEqual(['/usr/bin/perl']);
    expect(stderr).toContain('shell.req: /usr/bin/demo: /bin/hostname -> /usr/bin/hostname -> hostname');
    expect(stderr).toContain('/usr/share/demo/choice: warning: no index has /etc/alternatives/demo');
    expect(stderr).toContain('/usr/share/demo/log: warning: no index has /var/log/demo');
    expect(stderr).toContain('/usr/bin/demo:2: warning: no package of the spec has /usr/bin/dropped');
    expect(dnfComplaint(Object.values(rpms), repository)).toBe('');
  });

  test('a saved index gives the path that it lists too', () => {
    const { rpms } = build(
      specFor('demo', { 'usr/bin/demo': sh('/bin/hostname') }),
      [],
      indexOf('hostname sh'),
    );
    expect(generated(rpms.demo)).toEqual(['/bin/sh', '/usr/bin/hostname']);
  });

  test.each([
    ['missing', { 'usr/bin/demo': sh('/bin/hostname; ip') }, ''],
    ['too-weak', { 'usr/bin/demo': sh('hostname') }, 'Recommends: hostname'],
    ['indirect', { 'usr/bin/demo': sh('hostname') }, 'Requires: wrapper'],
    ['private-provides', { ...PRIVATE, a: '#!/bin/gone\n' }, '%global __requires_exclude ^/bin/gone$'],
  ])('the fix for %s ends the problem', async (kind, files, head) => {
    const built = async (lines) => {
      const { rpms } = rpmbuild(specFor('demo', files, [head, ...lines].join('\n')));
      const { checked } = await check(rpms.demo, { root: tree(), indexes: [repository] });
      return { rpm: rpms.demo, problems: checked[0].problems.filter((problem) => problem.kind === kind) };
    };
    const { problems } = await built([]);
    expect(problems).not.toEqual([]);
    const fixed = await built(problems.flatMap(({ fix }) => fix));
    expect(fixed.problems).toEqual([]);
    expect(dnfComplaint([fixed.rpm], repository)).toBe('');
  });
});
