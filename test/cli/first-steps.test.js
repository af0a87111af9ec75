import { expect, test } from 'vitest';
import { analyze, scan } from '../../dist/index.js';
import { buildDeb } from '../support/packages.js';
import { executable, file, indexOf, reqprov, tree } from '../support/tools.js';

const indexes = [indexOf('sed gzip curl')];
const runs = (command) => `#!/bin/sh\n${command}\n`;
const requires = async (target, options) =>
  (await scan(target, { indexes, methods: 'no,shell', ...options })).packages[0].requires;

test('scan and why take one file, and say so if no method reads it', async () => {
  const folder = tree({ script: runs('sed'), link: { link: 'script' }, 'notes.txt': 'sed' });
  expect([await requires(`${folder}/script`), await requires(`${folder}/link`)]).toEqual([['sed'], ['sed']]);
  expect(reqprov(['why', 'sed', `${folder}/script`, '--index', ...indexes]).stdout).toContain('  | sed\n');
  expect(reqprov(['scan', `${folder}/notes.txt`]).stderr).toContain('warning: is neither a folder');
});

test('requires points to scan for a package or a folder', () => {
  for (const path of [file(buildDeb({}), 'x.deb'), tree({ a: '' })]) {
    expect(reqprov(['requires', path]).stderr).toContain("use 'reqprov scan'");
  }
});

test('--with needs --spec', () => {
  expect(reqprov(['scan', tree(), '--with', 'x']).stderr).toContain('name it with --spec');
});

test('analyze takes one path, and a list option refuses a string', async () => {
  expect((await analyze(file(runs('sed')), { indexes })).packages[0].requires).toEqual(['/bin/sh', 'sed']);
  await expect(analyze([], { indexes: 'apt' })).rejects.toThrow("takes a list: ['apt']");
});

test('a method with another extension runs, or says what to do', () => {
  const method = (name) => `{ files: {}, run: (file, out) => out.capability('${name}') }`;
  const folder = tree({
    'common.req.cjs': `module.exports = ${method('common')}`,
    'typed.req.ts': `export default ${method('typed')}`,
    'built.req.ts': '',
    'built.req.mjs': `export default ${method('built')}`,
    'task.req.sh': executable(runs(':')),
  });
  const { lines, stderr } = reqprov(['scan', tree({ a: '' }), '--methods-dir', folder]);
  expect(lines).toEqual(
    ['built', 'common', ...(process.features.typescript ? ['typed'] : [])].map((name) => `Requires: ${name}`),
  );
  expect(stderr).toContain('task.req.sh is ignored: a program must be named task.req');
  expect(stderr.includes('compile it to typed.req.mjs')).toBe(!process.features.typescript);
  expect(stderr).not.toContain('built.req');
});

test("a checkout's own records are not read", async () => {
  expect(
    await requires(tree({ '.git/hooks/update.sample': runs('curl'), '.github/run': runs('sed') })),
  ).toEqual(['sed']);
});

test.each([
  ['{a,b}', ['sed']],
  ['/opt/demo', ['sed']],
  ['/opt/demo/', ['sed']],
  ['demo', ['sed']],
  ['{/opt/demo/a,c}', ['gzip']],
  ['/opt/dem', ['curl', 'gzip', 'sed']],
])('--skip %s', async (glob, expected) => {
  const buildroot = tree({
    'opt/demo/a': runs('curl'),
    'opt/demo/deep/b': runs('gzip'),
    'opt/c': runs('sed'),
  });
  expect(await requires(buildroot, { skip: [glob] })).toEqual(expected);
});
