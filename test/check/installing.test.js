import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { file, tree } from '../support/tools.js';

const errorsOf = async (path, options) =>
  (await check(path, options)).checked[0].problems.flatMap(({ level, dependency, reason }) =>
    level === 'error' ? `${dependency}: ${reason}` : [],
  );
const shown = async (...args) => (await problems(...args)).filter((line) => !line.startsWith('note'));

describe('a .deb', () => {
  const server = { fields: 'Provides: mta\nConflicts: mta\n' };
  const apt = {
    indexes: ['apt'],
    root: aptRoot({
      ...ARCHIVE,
      postfix: server,
      exim: server,
      mid: { fields: 'Depends: gone\n' },
      'kit@1': { fields: 'Depends: tool\n' },
      'kit@2': { version: '2' },
      mawk: { fields: 'Priority: required\n' },
      gawk: ['/usr/bin/gawk'],
      either: { fields: 'Depends: gawk | mawk\n' },
      old: { arch: 'i386' },
      demo: ['/usr/bin/helper', '/usr/lib/demo/run'],
    }),
  };

  test.each([
    [
      'Depends: tool\nBreaks: tool (<< 3:0)',
      'tool: it cannot be installed: demo needs tool; demo conflicts with tool (<< 3:0), and so with tool 2:1.5-3',
    ],
    [
      'Depends: postfix, exim',
      expect.stringMatching(
        /demo needs exim; demo needs postfix; postfix conflicts with mta, and so with exim 1/,
      ),
    ],
    ['Depends: mid', 'mid: it cannot be installed: demo needs mid; mid needs gone, which nothing satisfies'],
    [
      'Depends: kit (>= 2), kit (<< 2)',
      expect.stringContaining('kit 2 does not satisfy, and only one version'),
    ],
    ['Depends: old', 'old: no known package satisfies it; there is old 1 for i386'],
    ['Conflicts: dash', expect.stringContaining('every system needs dash; demo conflicts with dash')],
  ])('%j cannot be installed', async (fields, expected) =>
    expect(await errorsOf(deb({}, fields), apt)).toEqual([expected]),
  );

  test.each([
    'Depends: mid | postfix',
    'Depends: mta\nConflicts: postfix',
    'Depends: either\nConflicts: mawk',
    'Depends: tool (2:1.5-3)',
  ])('%j can', async (fields) => expect(await errorsOf(deb({}, fields), apt)).toEqual([]));

  test.each([
    ['tool', 'Depends: kit (>= 2)', ['error missing tool']],
    ['tool', 'Depends: kit (<< 2)', ['warning unsatisfiable kit (<< 2)']],
    ['gawk', 'Depends: either', ['error missing gawk']],
    ['gawk', 'Depends: either\nConflicts: mawk', []],
  ])('%s with %j', async (code, fields, expected) =>
    expect(await shown(deb(code, fields), apt)).toEqual(expected),
  );

  test('replaces the version that the repository has', async () => {
    const sibling = deb({ 'usr/bin/helper': sh('') }, '', { name: 'demo-helper' });
    expect(await shown([deb('helper'), sibling], apt)).toEqual(['error missing demo-helper']);
    expect(await shown(deb('/usr/lib/demo/run'), apt)).toEqual(['error broken-path /usr/lib/demo/run']);
  });

  test('whose search is given up says so', async () => {
    // Twelve pigeons do not fit into eleven holes, which no search sees quickly.
    const range = (length) => Array.from({ length }, (_, i) => i);
    const seats = range(12).flatMap((bird) =>
      range(11).map((hole) => [
        `p${bird}h${hole}`,
        { fields: `Provides: bird${bird}, hole${hole}\nConflicts: hole${hole}\n` },
      ]),
    );
    const options = {
      indexes: ['apt'],
      root: aptRoot({ dash: ARCHIVE.dash, 'under-base': [], ...Object.fromEntries(seats) }),
    };
    expect(await shown(deb({}, `Depends: ${range(12).map((bird) => `bird${bird}`)}`), options)).toEqual([
      'warning unchecked relations',
    ]);
  });
});

describe('an rpm', () => {
  const RPMS = {
    bash: ['/bin/sh'],
    hostname: ['/usr/bin/hostname'],
    mid: { requires: ['(extra if absent)'] },
    extra: ['/usr/bin/extra'],
    cap: { provides: ['thing = 1.0'] },
    'kit@1': ['/usr/bin/kit-old'],
    'kit@2': { version: '2' },
    successor: { obsoletes: ['cap'] },
    native: { arch: 'x86_64' },
    foreign: { arch: 's390x' },
  };
  const options = { indexes: [tree(repodata(RPMS))] };
  const rpm = (requires, code = '') =>
    file(buildRpm({ '/usr/bin/demo': sh(code) }, { requires: ['/bin/sh', ...requires] }), 'demo.rpm');

  test.each([
    [['mid', '(gone if mid)'], '', ['error unsatisfiable (gone if mid)']],
    [['(gone if mid)'], '', []],
    [['/bin/hostname'], '', ['error unsatisfiable /bin/hostname']],
    [['thing > 1.0-1'], '', []],
    [['thing > 1.0'], '', ['error unsatisfiable thing > 1.0']],
    [['cap', 'successor'], '', ['error unsatisfiable successor']],
    [['foreign'], '', ['error unsatisfiable foreign']],
    [['mid'], 'extra', ['error missing extra']],
    [['kit >= 2'], 'kit-old', ['error missing /usr/bin/kit-old']],
    [['kit < 2'], 'kit-old', []],
  ])('%j running %j', async (requires, code, expected) =>
    expect(await shown(rpm(requires, code), options)).toEqual(expected),
  );

  test('is not satisfied by a repository that is disabled', async () => {
    const root = (enabled) =>
      tree({
        ...repodata({ bash: RPMS.bash }, { folder: 'var/cache/dnf/base-0123456789abcdef' }),
        ...repodata({ extra: RPMS.extra }, { folder: 'var/cache/dnf/more-testing-0123456789abcdef' }),
        'etc/yum.repos.d/a.repo': `[base]\nenabled=1\n[more-testing]\nenabled = ${enabled}\n`,
      });
    expect(await shown(rpm(['extra']), { indexes: ['dnf'], root: root(1) })).toEqual([]);
    expect(await shown(rpm(['extra']), { indexes: ['dnf'], root: root(0) })).toEqual([
      'error unsatisfiable extra',
    ]);
  });

  test("against its maker's repository alone is told once that the distribution is missing", async () => {
    const { checked, diagnostics } = await check(rpm(['libc.so.6()(64bit)', 'extra']), {
      indexes: [tree(repodata({ extra: RPMS.extra }))],
    });
    expect(checked[0].problems.filter(({ level }) => level !== 'note')).toEqual([]);
    expect(diagnostics).toMatchObject([
      { level: 'warning', message: expect.stringContaining("the distribution's repository is missing") },
    ]);
  });
});
