import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { findPackage } from '../../dist/index.js';
import { AWK_ALTERNATIVE, dpkgRoot, installRpms, preamble, rpmbuild } from '../support/databases.js';
import { describeWith, file, indexOf, reqprov, tree } from '../support/tools.js';

const find = async (name, options) => (await findPackage(name, options))?.dependency;

describe('the search', () => {
  const indexes = [indexOf('/bin/t:user /sbin/t:admin /usr/games/g:game /opt/bin/t:extra')];

  test('tries sbin first for the scripts of root', async () => {
    expect(await find('t', { indexes, file: '/usr/bin/x' })).toBe('user');
    for (const script of ['/usr/sbin/x', '/etc/init.d/x', '/etc/rc.d/init.d/x', '/etc/cron.daily/x']) {
      expect(await find('t', { indexes, file: script })).toBe('admin');
    }
  });

  test('tries the buildroot, then each index in order, and --path first', async () => {
    expect(await findPackage('t', { indexes, buildroot: tree({ 'usr/games/t': '' }) })).toEqual({
      dependency: '/usr/games/t',
      path: '/usr/games/t',
      via: 'buildroot',
    });
    expect(await find('t', { indexes: [indexOf('t:first'), ...indexes] })).toBe('first');
    expect(await find('g', { indexes: [indexOf('t:first'), ...indexes] })).toBe('game');
    expect(await find('t', { indexes, path: ['/opt/bin'] })).toBe('extra');
    expect(await find('cat', { indexes })).toBeUndefined();
  });

  test('keeps an absolute path, unless it is volatile or the build has leaked into it', async () => {
    const buildroot = tree();
    expect(await find('/bin/t', { indexes })).toBe('/bin/t');
    for (const folder of ['dev', 'proc', 'sys', 'run', 'tmp']) {
      expect(await find(`/${folder}/x`)).toBeUndefined();
    }
    await expect(find(`${buildroot}/usr/bin/x`, { buildroot })).rejects.toThrow('build folder');
  });
});

describe('dpkg', () => {
  const root = dpkgRoot(
    {
      coreutils: ['/bin/cat'],
      multi: { files: ['/usr/bin/multi'], list: 'multi:amd64' },
      removed: { files: ['/usr/bin/gone'], status: 'deinstall ok config-files' },
      one: ['/usr/bin/shared', '/usr/bin/pg'],
      two: ['/usr/bin/shared', '/usr/bin/pg'],
      mawk: ['/usr/bin/mawk'],
    },
    {
      ...AWK_ALTERNATIVE,
      bin: { link: 'usr/bin' },
      'usr/bin/cat': '',
      'usr/bin/loose': '',
      'var/lib/dpkg/diversions': '/usr/bin/pg\n/usr/bin/pg.real\ntwo\n',
    },
  );

  test.each([
    ['cat', 'coreutils'],
    ['multi', 'multi'],
    ['gone', undefined],
    ['loose', undefined],
    ['shared', '/usr/bin/shared'],
    ['pg', '/usr/bin/pg'],
    ['pg.real', 'one'],
    ['awk', '/usr/bin/awk'],
    ['nawk', '/usr/bin/nawk'],
  ])('%s gives %s', async (name, expected) => {
    expect(await find(name, { root })).toBe(expected);
  });

  test('the path is the one that the database records', async () => {
    expect(await findPackage('cat', { root, indexes: ['dpkg'] })).toEqual({
      dependency: 'coreutils',
      path: '/bin/cat',
      via: 'dpkg',
    });
  });

  test('a saved index gives the same answers', async () => {
    const indexes = [file(reqprov(['index', '--root', root]).stdout)];
    for (const name of ['cat', 'gone', 'shared', 'pg', 'awk']) {
      expect(await find(name, { indexes })).toBe(await find(name, { root }));
    }
    expect(await find('cat', { indexes })).toBe('coreutils');
  });
});

describe('a contents index', () => {
  const debian =
    'Some prose first.\n\nFILE      LOCATION\nusr/bin/a     utils/pa\nusr/bin/b    non-free/x/p1,net/p2\nusr/share/with space   doc/p\n';

  test("may have Debian's layout, and be compressed", async () => {
    const indexes = [file(gzipSync(debian))];
    expect([await find('a', { indexes }), await find('b', { indexes })]).toEqual(['pa', '/usr/bin/b']);
  });

  test('of format 1 still opens', async () => {
    const indexes = [file('/bin/cat\tcoreutils\n/usr/bin/awk\t/usr/bin/awk\n')];
    expect([await find('cat', { indexes }), await find('awk', { indexes })]).toEqual([
      'coreutils',
      '/usr/bin/awk',
    ]);
  });

  test.each(['p\t/bin/a', '/bin/a\tp\tmore', '"/bin/a"\t"p"', '/bin/a\t%{evil}'])(
    'with the line %j is refused',
    async (line) => {
      await expect(find('a', { indexes: [file(`${line}\n`)] })).rejects.toThrow('expected PATH<TAB>PACKAGE');
    },
  );

  test('with a malformed line or damaged compression is refused', async () => {
    await expect(find('a', { indexes: [file('/bin/a\tp\nnonsense\n')] })).rejects.toThrow(
      /file:2: expected PATH<TAB>PACKAGE/,
    );
    await expect(find('a', { indexes: [file(gzipSync(debian).subarray(0, 40))] })).rejects.toThrow(
      'cannot read the contents index',
    );
  });
});

describeWith(['rpm', 'rpmbuild'], 'a real rpm database', () => {
  const root = tree({
    'usr/bin/loose': '',
    ...Object.fromEntries(
      ['alt', 'chosen', 'ghost'].map((name) => [`usr/bin/${name}`, { link: `/etc/alternatives/${name}` }]),
    ),
    'etc/alternatives/chosen': { link: '/usr/bin/own' },
    'etc/alternatives/ghost': { link: '/usr/bin/own' },
  });
  beforeAll(() => {
    const { rpms } =
      rpmbuild(`${preamble('one')}Provides: /usr/bin/virtual\n%description\n%package -n two\nSummary: s\n%description -n two\n%install
mkdir -p %{buildroot}/usr/bin; cd %{buildroot}/usr/bin; touch own shared omitted ghost\n%files\n%ghost /usr/bin/ghost\n/usr/bin/own\n/usr/bin/shared\n%doc /usr/bin/omitted\n%files -n two\n/usr/bin/shared\n`);
    installRpms(root, rpms, '--excludedocs');
  });

  test.each([
    ['own', 'one'],
    ['shared', '/usr/bin/shared'],
    ['virtual', 'one'],
    ['omitted', undefined],
    ['loose', undefined],
    ['alt', undefined],
    ['chosen', 'one'],
    ['ghost', '/usr/bin/ghost'],
  ])('%s gives %s', async (name, expected) => {
    expect(await find(name, { root, indexes: ['rpm'] })).toBe(expected);
  });

  test('is chosen by auto, and can be saved', async () => {
    expect(await findPackage('own', { root })).toMatchObject({ via: 'rpmdb' });
    expect(reqprov(['index', '--root', root]).lines).toEqual([
      '/usr/bin/chosen\tone',
      '/usr/bin/ghost\t/usr/bin/ghost',
      '/usr/bin/own\tone',
      '/usr/bin/shared\tone',
      '/usr/bin/shared\ttwo',
      '/usr/bin/virtual\tone',
    ]);
  });
});
