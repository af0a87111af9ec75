// Finding out by hand what a method makes of a file.
import { expect, test } from 'vitest';
import { executable, indexOf, reqprov, tree } from '../support/tools.js';

const index = indexOf('sed /opt/outside');
const cwd = tree({
  script: '#!/bin/sh\nsed\n',
  link: { link: 'script' },
  outside: { link: '/opt/outside' },
  library: 'f() { sed; }\n',
  korn: '#!/bin/ksh\nsed\n',
  'root/usr/bin/link': { link: '/usr/share/doc/script' },
  'root/usr/share/doc/script': '#!/bin/sh\nsed\n',
});
const run = (...args) => reqprov(['run', ...args, '--index', index], { cwd });

test('a link is followed, unless the method takes links', () => {
  expect(run('shell.req', 'link')).toMatchObject({ lines: ['sed'], stderr: '' });
  expect(run('symlinks.req', 'outside')).toMatchObject({ lines: ['/opt/outside'], stderr: '' });
  expect(run('shell.req', '--buildroot', 'root', '--no-skip-docs', 'root/usr/bin/link').lines).toEqual([
    'sed',
  ]);
});

test('a link on standard input stays a link, as rpm needs', () => {
  expect(reqprov(['run', 'shell.req'], { cwd, input: 'link\n' })).toMatchObject({ stdout: '', stderr: '' });
});

test.each([
  [['library'], 'it is text without a #! line, and the method reads: Scripts for sh'],
  [['korn'], 'it is a script for ksh'],
  [['--skip', 'script', 'script'], '--skip or a skip list leaves it out'],
  [['--buildroot', 'root', 'root/usr/bin/link'], 'it is documentation'],
])('%j is not taken, with a warning, until --force', (args, cause) => {
  const warning = expect.stringContaining(`warning: is not taken by shell.req: ${cause}`);
  expect(run('shell.req', ...args)).toMatchObject({ stdout: '', stderr: warning, status: 0 });
  expect(run('shell.req', '--force', ...args)).toMatchObject({ lines: ['sed'], stderr: '' });
});

test('a dangling link gets a warning', () => {
  expect(run('shell.req', 'outside').stderr).toContain('a link to /opt/outside, which does not exist');
});

test.each(['module.req', 'program.req'])('--force and links work for the plug-in %s', (method) => {
  const methods = tree({
    'module.req.mjs':
      "export default { files: { kind: 'script' }, run: (file, out) => out.capability('seen') }",
    'program.req': executable('#!/bin/sh\necho seen\n'),
    'program.json': '{ "kind": "script" }',
  });
  const lines = (...args) => run(method, '--methods-dir', methods, ...args).lines;
  expect([lines('link'), lines('library'), lines('--force', 'library')]).toEqual([['seen'], [], ['seen']]);
});

test('-vv names every file that no method took', () => {
  const { stderr } = reqprov(['scan', '.', '-vv', '--index', index], { cwd });
  expect(stderr.match(/.*no method.*/g)).toEqual(['/library: taken by no method (text)']);
});

test('-v names a module without a suffix', () => {
  const methods = tree({ 'tcl.mjs': '' });
  const stderr = (...flags) => run('shell.req', 'script', '--methods-dir', methods, ...flags).stderr;
  expect(stderr('-v')).toContain(`${methods}/tcl.mjs is no method; as one, it would be named tcl.req.mjs`);
  expect(stderr()).toBe('');
});

test.each(['mjs', 'cjs'])("a .%s method's syntax error has its path and line", (extension) => {
  const methods = tree({ [`bad.req.${extension}`]: '// fine\nconst = 1;\n' });
  expect(run('bad.req', 'script', '--methods-dir', methods)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${methods}/bad.req.${extension}:2: syntax error: `),
  });
});
