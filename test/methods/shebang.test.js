import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { executable, indexOf, reqprov, tree } from '../support/tools.js';

const index = indexOf('python3:python perl');
const check = (content) =>
  scan(tree({ 'usr/bin/x': executable(content) }), { methods: 'no,shebang', indexes: [index] });

test.each([
  ['#!/bin/sh', ['/bin/sh']],
  ['#! /usr/bin/perl -w\r', ['/usr/bin/perl']],
  ['#!/usr/bin/env -S ${PERL} -w', ['/usr/bin/env']],
  ['#!/usr/bin/env -S ${HOME}/bin/perl', ['/usr/bin/env']],
  ['#!/usr/bin/env python3', ['/usr/bin/env', 'python']],
  ['#!/usr/bin/env -S python3 -u', ['/usr/bin/env', 'python']],
  ['#!/usr/bin/env -Spython3', ['/usr/bin/env', 'python']],
  ['#!/usr/bin/env -S -i -u HOME --chdir /x A=1 B="c d" python3', ['/usr/bin/env', 'python']],
  ['#!/usr/bin/env --split-string=python3 -u', ['/usr/bin/env', 'python']],
  ['#!/usr/bin/env /opt/py', ['/opt/py', '/usr/bin/env']],
  ['#![allow(unused)]', []],
])('%j requires %j', async (line, requires) => {
  expect(await check(`${line}\n`)).toMatchObject({ packages: [{ requires }], diagnostics: [] });
});

test.each([
  ['#!/bin/sh\r\n', 'carriage return'],
  ['#!/usr/bin/env python3\r\n', 'carriage return'],
  ['#!/bin/sh -e\r\n', 'carriage return follows -e'],
  ['\ufeff#!/bin/sh\n', 'byte-order mark'],
  ['#!python3\n', 'relative'],
  ['#!\n', 'no interpreter'],
  [`#!/${'x'.repeat(300)}\n`, '256 bytes'],
])('%j cannot start', async (content, cause) => {
  const diagnostics = [
    { level: 'error', file: '/usr/bin/x', line: 1, message: expect.stringContaining(cause) },
  ];
  expect(await check(content)).toMatchObject({ packages: [{ requires: [] }], diagnostics });
});

test('an interpreter that no index knows is assumed in /usr/bin, with a warning', async () => {
  const report = await check('#!/usr/bin/env frob\n');
  expect(report).toMatchObject({
    packages: [{ requires: ['/usr/bin/env', '/usr/bin/frob'] }],
    diagnostics: [{ level: 'warning' }],
  });
});

test.each([
  ['/usr/local/bin/perl', 'blocks the install'],
  ['/home/user/bin/perl', 'blocks the install'],
  ['/bin/perl', 'only as /usr/bin/perl'],
])('the interpreter %s gets a warning', async (path, cause) => {
  expect((await check(`#!${path}\n`)).diagnostics).toMatchObject([
    { level: 'warning', message: expect.stringContaining(cause) },
  ]);
});

test('arguments for env without -S get a warning', async () => {
  expect((await check('#!/usr/bin/env python3 -u\n')).diagnostics[0].message).toContain('env -S');
});

test('a script that is not executable gets a note at -v', () => {
  const root = tree({ x: { content: '#!/bin/zsh\n', mode: 0o644 } });
  expect(reqprov(['scan', root])).toMatchObject({ stdout: '', stderr: '', status: 0 });
  expect(reqprov(['scan', root, '-v']).stderr).toMatch(/shebang.req: \/x: .*not executable/);
});
