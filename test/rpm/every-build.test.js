// The plug-in as a distribution leaves it on.
import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { sh } from '../support/checking.js';
import {
  dnfComplaint,
  dpkgRoot,
  generated,
  pluginArguments,
  preamble,
  rpmRepository,
  rpmbuild,
  specFor,
} from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { settings } from '../support/fuzzing.js';
import { describeWith, file, indexOf, json, must, reqprov, tree } from '../support/tools.js';

const perl = (code) => `#!/usr/bin/perl\n${code}\n`;
const pc = (fields) => `Name: a\nDescription: a\n${fields}\n`;
const count = (text, part) => text.split(part).length - 1;

describeWith(['rpmbuild', 'createrepo_c', 'dnf'], 'a plug-in that is on for every build', () => {
  let repository, mock, debian, plugin, safe;
  beforeAll(() => {
    [plugin, safe] = [pluginArguments(), pluginArguments(undefined, '--policy', 'safe')];
    repository = rpmRepository({
      bash: {
        files: ['/usr/bin/sh', '/usr/bin/env', '/usr/bin/perl', '/usr/bin/pkg-config'],
        head: 'Provides: /bin/sh rtld(GNU_HASH) libc.so.6()(64bit) perl(Carp) = 1',
      },
      gzip: ['/usr/bin/gzip'],
      kit: ['/usr/libexec/kit/helper'],
      initscripts: ['/etc/rc.d/init.d/functions'],
    });
    mock = tree();
    must([
      'rpm',
      '--dbpath',
      `${mock}/var/lib/rpm`,
      '--justdb',
      '--nodeps',
      '-i',
      `${repository}/bash.rpm`,
      `${repository}/gzip.rpm`,
    ]);
    debian = dpkgRoot({
      diffutils: ['/usr/bin/cmp'],
      'gzip-debian': ['/bin/gzip'],
      'python3-yaml': ['/usr/lib/python3/dist-packages/yaml.py'],
    });
  });
  const build = (spec, setup, options = `--root ${tree()} --index ${repository}`, ...args) =>
    rpmbuild(spec, [...setup, '-D', `_reqprov_options ${options}`, ...args]);
  function built(...args) {
    const { status, stderr, rpms } = build(...args);
    expect(status, stderr).toBe(0);
    const [requires, recommends, provides] = ['requires', 'recommends', 'provides'].map((type) =>
      generated(rpms.demo, type),
    );
    return { stderr, rpms, requires, recommends, provides };
  }
  const demo = (code, head) => specFor('demo', { 'usr/bin/demo': sh(code) }, head);

  test('what installs when built with the generators of rpm installs when built with safe', () => {
    const lines = [
      'gzip',
      'cmp a b',
      'docker ps',
      '/opt/omni/bin/omnidb',
      '/usr/libexec/kit/helper',
      '. /etc/init.d/functions',
      '. /usr/lib/gone',
      'perl -MGone -e 1',
      'python3 -c "import yaml"',
      'if then',
    ];
    const others = {
      'usr/bin/rare': '#!/usr/bin/env rare-language\n',
      'usr/bin/report': perl('use Carp; use Gone;\n  require Far;'),
      'usr/bin/dos': '#!/bin/sh\r\ngzip\r\n',
      'usr/bin/linked': buildElf({ needed: ['libc.so.6'] }),
      'usr/share/demo/spare.pl': { content: perl('use Gone;'), mode: 0o644 },
      'usr/share/demo/link': { link: '/usr/share/gone' },
      'opt/demo/lib/pkgconfig/a.pc': pc('Version: 1\nRequires: gone'),
      'usr/lib/systemd/system/demo.service': '[Service]\nExecStart=/usr/sbin/gone\n',
    };
    const packages = fc.record({
      code: fc.subarray(lines, { minLength: 3 }),
      names: fc.subarray(Object.keys(others), { minLength: 3 }),
      head: fc.constantFrom('', 'Conflicts: gzip'),
    });
    let judged = 0;
    fc.assert(
      fc.property(packages, ({ code, names, head }) => {
        const files = {
          'usr/bin/demo': sh(code.join('\n')),
          ...Object.fromEntries(names.map((name) => [name, others[name]])),
        };
        const spec = specFor('demo', files, head);
        const { demo: stock } = rpmbuild(spec).rpms;
        if (dnfComplaint([stock], repository)) return;
        judged++;
        for (const options of [undefined, `--root ${mock} --unresolved require`, `--root ${debian}`]) {
          const { rpms, requires } = built(spec, safe, options);
          expect(requires).toEqual(expect.arrayContaining(generated(stock)));
          expect(dnfComplaint([rpms.demo], repository)).toBe('');
        }
      }),
      settings(5),
    );
    expect(judged).toBeGreaterThan(2);
  });

  test("safe requires what is certain and confirmed, and all that rpm's generators would", () => {
    const files = {
      'usr/bin/demo': sh('gzip; /opt/omni/bin/omnidb'),
      'usr/share/demo/rare': perl('use Gone;'),
    };
    for (const options of [`--root ${mock}`, `--index ${indexOf('gzip')}`]) {
      expect(built(specFor('demo', files), safe, options)).toMatchObject({
        requires: ['/bin/sh', '/usr/bin/perl', 'gzip', 'perl(Gone)'],
        recommends: ['/opt/omni/bin/omnidb'],
      });
    }
  });

  test("an rpm gets none of Debian's names under safe, and one warning of them under strict", () => {
    const spec = demo('cmp a b; gzip; python3 -c "import yaml"');
    const result = built(spec, safe, `--root ${debian}`);
    expect(result).toMatchObject({ requires: ['/bin/sh'], recommends: ['/usr/bin/cmp', '/usr/bin/gzip'] });
    expect(count(result.stderr, "name the target's with --index")).toBe(1);
    expect(count(built(spec, plugin, `--root ${debian}`).stderr, "gets Debian's package names")).toBe(1);
  });

  test('strict warns of each Requires that no index has', () => {
    const { stderr, requires } = built(
      specFor('demo', {
        'usr/bin/demo': sh('/opt/omni/bin/omnidb'),
        'usr/bin/rare': '#!/usr/bin/exotic\n',
        'usr/share/pkgconfig/a.pc': pc('Version:\nRequires: gone'),
        'usr/share/demo/spare.pl': { content: perl('use Gone;'), mode: 0o644 },
      }),
      plugin,
      `--root ${mock}`,
    );
    expect(stderr).toContain('/usr/bin/demo:2: warning: no index has /opt/omni/bin/omnidb');
    expect(stderr).toContain('/usr/bin/rare:1: warning: no index has /usr/bin/exotic');
    expect(stderr).toContain('a.pc:4: warning: no index has pkgconfig(gone)');
    expect(stderr).toContain('a.pc:3: warning: the Version field is empty');
    expect(requires).not.toContain('perl(Gone)');
  });

  test('a path is written as dnf finds it without file lists', () => {
    const { requires } = built(demo('/usr/libexec/kit/helper\n. /etc/init.d/functions'), plugin);
    expect(requires).toEqual(['/bin/sh', '/etc/rc.d/init.d/functions', 'kit']);
  });

  test('a build goes on without file(1), which rpm itself does not need', () => {
    const spec = specFor('demo', {
      'usr/bin/demo': sh('gzip'),
      'usr/share/demo/a': { content: perl('use Carp;'), mode: 0o644 },
    });
    const env = { PATH: `${tree({ file: sh('exit 127') })}:${process.env.PATH}` };
    const { status, stderr, rpms } = rpmbuild(
      spec,
      [...safe, '-D', `_reqprov_options --index ${repository}`],
      { env },
    );
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/warning: file\(1\) .* are left to rpm/);
    expect(generated(rpms.demo)).toEqual(['/bin/sh', 'gzip']);
  });

  test('a report leaves the package to rpm, and nothing fails it', () => {
    const files = {
      'usr/bin/demo': sh('gzip'),
      'usr/bin/report': perl('use Carp;'),
      'usr/bin/bad': sh('if then'),
    };
    const spec = specFor('demo', files, '%global _reqprov_report 1\nAutoReq: yes, noperl');
    const { requires, stderr } = built(spec, plugin);
    expect(requires).toEqual(generated(rpmbuild(spec).rpms.demo));
    expect(stderr.match(/would .*/g)).toEqual([
      'would add Requires: gzip (/usr/bin/demo:2)',
      'would drop Requires: perl(Carp) (/usr/bin/report)',
    ]);
    expect(built(spec, plugin, '--no-such-option')).toMatchObject({
      requires,
      stderr: expect.stringContaining('there is no report'),
    });
  });

  test.each([['/usr/bin/demo'], ['']])(
    'the log names what scriptlets lack, with the files "%s"',
    (listed) => {
      const files = listed ? { 'usr/bin/demo': sh('') } : {};
      const spec = `${specFor('demo', files, 'Requires: gzip\nRequires(preun): kit', [listed])}%pre\ngzip\n%post\ngzip\n/usr/libexec/kit/helper\n%preun\n/usr/libexec/kit/helper\n`;
      expect(built(spec, plugin).stderr.match(/(?<=the spec lacks ).*(?= \(.*test\.spec:\d+\))/g)).toEqual([
        'Requires(pre): gzip',
        'Requires(post): kit',
      ]);
    },
  );

  test("a failure reads as reqprov's, once, with the way out", () => {
    const { status, stderr } = build(demo('if then'), plugin);
    expect(status).not.toBe(0);
    expect([
      count(stderr, '/usr/bin/demo:2'),
      count(stderr, '_reqprov_disable'),
      count(stderr, 'Dependency tokens'),
    ]).toEqual([1, 1, 0]);
  });

  test('a build and scan --spec both warn of rules that rpm reads as no', () => {
    const spec = demo('gzip', 'AutoReqProv: noperl');
    const advice =
      ".spec:6: warning: rpm reads 'AutoReqProv: noperl' as plain 'no' and runs no generator; write 'AutoReqProv: yes, noperl'";
    expect(count(built(spec, plugin).stderr, advice)).toBe(1);
    expect(reqprov(['scan', tree(), '--spec', file(spec, 'a.spec')]).stderr).toContain(advice);
    expect(built(demo('gzip', 'AutoReqProv: no'), plugin).stderr).not.toContain('reqprov:');
  });

  test('the check for unpackaged files still runs', () => {
    expect(build(specFor('demo', { a: '', b: '' }, '', ['/a']), plugin).stderr).toContain('but unpackaged');
  });

  test("ALT's filters edit the dependencies, and its path finds commands", () => {
    const head = String.raw`%filter_from_requires /^gzip$/d
%filter_from_requires s/^perl(\(Carp\))/lib-\1/
%filter_from_provides /Demo/d
%add_findpackage_path /usr/libexec/kit
AutoReq: yes, nopython3`;
    const files = {
      'usr/bin/demo': sh('gzip; helper'),
      'usr/share/perl5/Demo.pm': 'package Demo;\nuse Carp;\n',
    };
    expect(built(specFor('demo', files, head), plugin)).toMatchObject({
      requires: ['/bin/sh', 'kit', 'lib-Carp'],
      provides: [],
    });
    expect(build(demo('gzip', '%filter_from_requires 1e touch x'), plugin).stderr).toContain(
      '%filter_from_requires: sed',
    );
  });

  test('an installed program that names no file loses only the results of the excluded files', () => {
    const data = tree({ 'reqprov/methods/name.req': '#!/bin/sh\nsed "s|.*/|has-|"\n' });
    const spec = specFor(
      'demo',
      { 'opt/a': '', 'opt/b': '', 'opt/c': '' },
      '%global __requires_exclude_from ^/opt/a$',
    );
    expect(generated(rpmbuild(spec, plugin, { env: { XDG_DATA_DIRS: data } }).rpms.demo)).toEqual([
      'has-b',
      'has-c',
    ]);
  });

  test("rpm's own generators run once reqprov is gone", () => {
    const { requires, stderr } = built(demo('gzip'), plugin, undefined, '-D', '_reqprov_generator /gone.lua');
    expect([requires, count(stderr, 'reqprov is gone')]).toEqual([['/bin/sh'], 1]);
  });
});

test('rpm-setup hints at safe, stores a policy, and removes its files', () => {
  const folder = tree();
  expect(reqprov(['rpm-setup', folder]).stderr).toContain('--policy safe');
  const { lines, stderr } = reqprov(['rpm-setup', '--policy', 'safe', folder]);
  expect([stderr, readFileSync(lines[1], 'utf8')]).toEqual([
    '',
    expect.stringContaining('\n%_reqprov_policy safe\n'),
  ]);
  expect(reqprov(['rpm-setup', '--remove', folder]).lines).toEqual(lines);
  expect(lines.filter(existsSync)).toEqual([]);
  expect(reqprov(['rpm-setup', '--remove', folder]).status).toBe(2);
});

test('scan --spec does not miss what rpm packs by itself', () => {
  const root = tree({
    a: '',
    'usr/lib/.build-id/ab/cd': { link: '../../../../a' },
    'usr/share/licenses/demo-1/COPYING': '',
    'usr/share/licenses/other/COPYING': '',
  });
  const { diagnostics } = json([
    'scan',
    root,
    '--spec',
    file(`${preamble('demo')}%files\n%license COPYING\n/a\n`),
  ]);
  expect(diagnostics.map(({ file }) => file)).toEqual(['/usr/share/licenses/other/COPYING']);
});

test('a build needs a program that it only asks for its version', () => {
  const spec = file(`${preamble('demo')}%build\njq --version\nlz4 --version || :\n`);
  expect(reqprov(['buildrequires', spec, '--index', indexOf('jq lz4')]).lines).toEqual(['BuildRequires: jq']);
});
