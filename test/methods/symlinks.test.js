import { expect, test } from 'vitest';
import { analyze, scan } from '../../dist/index.js';
import { indexOf, tree } from '../support/tools.js';

const links = (targets) =>
  tree({
    'usr/lib/own': 'x',
    ...Object.fromEntries(Object.entries(targets).map(([path, link]) => [path, { link }])),
  });

test('a link requires its target only when that is outside the package', async () => {
  const root = links({
    'usr/lib/a': 'libz.so.1',
    'usr/lib/b': '../../etc/b',
    'usr/lib/c': '/opt/c/',
    'usr/lib/d': 'own',
    'usr/lib/e': 'a',
    f: '/dev/null',
    lib: 'usr/lib',
    g: '/lib/own',
  });
  const { packages, diagnostics } = await scan(root, { indexes: [indexOf('/opt/c:c /usr/lib/libz.so.1:z')] });
  expect(packages[0].requires).toEqual(['/opt/c', '/usr/lib/libz.so.1']);
  expect(diagnostics).toMatchObject([
    { level: 'warning', file: '/usr/lib/b', message: expect.stringContaining('no index has /etc/b') },
  ]);
  expect((await scan(root, { root: tree(), unresolved: 'require' })).packages[0].requires).toContain(
    '/etc/b',
  );
});

test('in a list of files, the package is the list', async () => {
  const buildroot = links({ 'usr/lib/d': 'own' });
  const requires = async (...names) =>
    (
      await analyze(
        names.map((name) => `${buildroot}/usr/lib/${name}`),
        { buildroot },
      )
    ).packages[0].requires;
  expect(await requires('d')).toEqual(['/usr/lib/own']);
  expect(await requires('d', 'own')).toEqual([]);
});

test('a link into the build folder is an error', async () => {
  const { diagnostics } = await scan(links({ a: '/home/u/build/x' }), { buildDir: '/home/u/build' });
  expect(diagnostics).toMatchObject([
    { level: 'error', file: '/a', message: expect.stringContaining('build folder') },
  ]);
});
