import { chmodSync, cpSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { CLI, PROJECT, exec, file, indexOf, json, must, reqprov, tree } from '../support/tools.js';

const index = indexOf('a b');
const SCRIPT = '#!/bin/sh\na\n';
const BOTH = ['/bin/sh', 'a'];

describe('file names', () => {
  test.each([
    'with space',
    'new\nline',
    '-dash',
    '*?[x]{a,b}',
    '100%{evil}',
    `"it's"`,
    '$(touch x)',
    '\x1b[31m',
    '123',
  ])('%j is analysed like any other', (name) => {
    const cwd = tree({ [name]: SCRIPT, [`${name}.d/${name}.sh`]: 'b\n' });
    const { findings, status } = json(['scan', cwd, '--index', index]);
    expect([status, findings.map(({ file: path }) => path)]).toEqual([
      0,
      [`/${name}`, `/${name}`, `/${name}.d/${name}.sh`],
    ]);
    expect(reqprov(['requires', '--index', index, '--', name], { cwd }).lines).toEqual(BOTH);
    expect(reqprov(['requires', '--index', index, '-0'], { cwd, input: `${name}\0` }).lines).toEqual(BOTH);
  });

  test('bytes that are not UTF-8 survive the walk, the arguments, the list and the output', () => {
    const root = tree();
    const path = Buffer.concat([Buffer.from(`${root}/caf`), Buffer.from([0xe9])]);
    writeFileSync(path, SCRIPT, { mode: 0o755 });
    expect(json(['scan', root, '--index', index]).packages[0].requires).toEqual(BOTH);
    expect(
      exec(['sh', '-c', '"$0" "$1" requires --index "$2" "$3"/caf*', process.execPath, CLI, index, root])
        .lines,
    ).toEqual(BOTH);
    expect(
      reqprov(['requires', '--multifile', '--index', index], { input: path, encoding: 'latin1' }).lines,
    ).toEqual([`;${root}/café`, ...BOTH]);
  });
});

describe('text from a file', () => {
  test('cannot become a second dependency, a macro or a terminal escape', () => {
    const root = tree({
      one: { link: '/opt/x\nRequires: evil' },
      two: { link: '/opt/%{evil}' },
      three: '#!/bin/sh\n"/opt/a, evil"\n\'\x1b[2J\'; a # \x1b[2J\n',
      '\x1b[2J': '#!x\n',
    });
    const { stdout, stderr } = reqprov(['scan', root, '-vv', '--index', index]);
    expect(stdout).toBe('Requires: /bin/sh\nRequires: a\n');
    expect(stderr).toContain('cannot require');
    expect(stderr + reqprov(['why', 'a', root, '--index', index]).stdout).not.toMatch(/\x1b|^Requires/m);
  });

  test('cannot become a ;PATH line', () => {
    const { stdout, status } = reqprov(['requires', '--multifile', file(SCRIPT, 'x\n;y')]);
    expect([stdout, status]).toEqual(['', 1]);
  });

  test('is never run or imported', () => {
    const root = tree({
      x: '#!/bin/sh\n$(touch ran)\n',
      'y.req.mjs': 'import fs from "node:fs"; fs.writeFileSync("ran", "")',
      'z.req': '#!/bin/sh\ntouch ran\n',
      'M.pm': 'BEGIN { `touch ran` }',
    });
    reqprov(['scan', '.'], { cwd: root });
    expect(must(['ls', root]).lines).not.toContain('ran');
  });
});

describe('odd files', () => {
  const check = (root) => scan(root, { indexes: [index] });

  test('links that loop or climb out stay inside the buildroot', async () => {
    const outside = file('b\n');
    const root = tree({
      loop: { link: 'loop' },
      up: { link: '..' },
      climb: { link: `../../../../..${outside}` },
      x: '#!/bin/sh\n. /loop/x\n. /climb\n. /up/up/lib\n',
      lib: 'a\n',
    });
    const { findings, diagnostics } = await check(root);
    expect(findings.flatMap(({ command, via }) => (via === 'contents index' ? command : []))).toEqual(['a']);
    expect(diagnostics).toEqual([]);
  });

  test('a FIFO is never opened, even when it is listed or sourced', () => {
    const root = tree({ x: '#!/bin/sh\n. /pipe.sh\na\n' });
    must(['mkfifo', `${root}/pipe.sh`]);
    expect(json(['scan', root, '--index', index]).packages[0].requires).toEqual(BOTH);
    expect(reqprov(['requires', `${root}/pipe.sh`, '/dev/zero'])).toMatchObject({ stdout: '', status: 0 });
  });

  test('an empty file gives nothing, and of a huge one only the head is read, or it gets an error', async () => {
    const root = tree({
      'empty.sh': '',
      data: 'x',
      script: SCRIPT,
      'M.pm': 'use A;'.repeat(50),
      installer: '#!/bin/sh\nb\nexit\n',
    });
    for (const name of ['data', 'script', 'M.pm', 'installer']) truncateSync(`${root}/${name}`, 2 ** 33);
    expect(await check(root)).toMatchObject({
      packages: [{ requires: ['/bin/sh', 'b'] }],
      diagnostics: [
        ...Array(2).fill({ level: 'error', file: '/M.pm', message: expect.stringContaining('64 MiB') }),
        { level: 'error', file: '/script', message: expect.stringContaining('8 MiB') },
      ],
    });
  });

  test('a file that vanishes fails alone', async () => {
    const root = tree({ gone: SCRIPT, kept: '#!/bin/sh\nb\n' });
    const wrap = (_, run) => (must(['rm', '-f', `${root}/gone`]), run());
    const { packages, diagnostics } = await scan(root, { indexes: [index], methods: 'no,shell', wrap });
    expect(packages[0].requires).toEqual(['b']);
    expect(diagnostics).toMatchObject([
      { level: 'error', file: '/gone', message: 'no such file or directory' },
    ]);
  });

  test('an unreadable file or folder fails alone', () => {
    const root = tree({ secret: { content: SCRIPT, mode: 0 }, open: '#!/bin/zsh\n' });
    mkdirSync(`${root}/closed`, { mode: 0 });
    // root reads everything, so a copy of the program runs as nobody.
    const copy = tree();
    for (const part of ['dist', 'attrs', 'package.json']) {
      cpSync(`${PROJECT}/${part}`, `${copy}/${part}`, { recursive: true });
    }
    cpSync(process.execPath, `${copy}/node`);
    const { lines, stderr, status } = exec([`${copy}/node`, `${copy}/dist/cli.js`, 'scan', root], {
      cwd: copy,
      ...(process.getuid() === 0 && { uid: 65534 }),
    });
    chmodSync(`${root}/closed`, 0o755);
    expect(stderr).toMatch(/\/closed: error: .*permission denied\n.*\/secret: error: .*permission denied/);
    expect([lines, status]).toEqual([['Requires: /bin/zsh'], 1]);
  });

  test('a buildroot may have a trailing slash or be a symlink', () => {
    const root = tree({ 'usr/bin/x': SCRIPT });
    const link = file({ link: root });
    for (const buildroot of [`${root}/`, link, `${link}//`]) {
      expect(json(['scan', buildroot, '--index', index]).findings[0].file).toBe('/usr/bin/x');
      for (const path of [root, link]) {
        expect(json(['requires', '--buildroot', buildroot, `${path}/usr/bin/x`]).findings[0].file).toBe(
          '/usr/bin/x',
        );
      }
    }
  });
});
