// Every command line here worked with an earlier release, so it keeps its meaning.
import { expect, test } from 'vitest';
import { CLI, exec, file, indexOf, reqprov, tree } from '../support/tools.js';

const SCRIPT = '#!/bin/sh\nif type a; then a; else b; fi\n';
const index = indexOf('a b');
const cwd = tree({
  ...Object.fromEntries(['help', 'scan', 'completion', '010', '-x'].map((name) => [`${name}/x`, SCRIPT])),
  true: SCRIPT,
});
const common = ['--index', index, '--methods', 'no,shell'];
const WEAK = ['Recommends: a', 'Recommends: b'];

test.each([
  [['-Dfoo bar', '--no-rich-deps']],
  [['--rich-deps=false', '-j2']],
  [['--rich-deps', 'false', '-j=2', '-vv']],
  [['--rich-deps', '--no-rich-deps', '--j', '2', '--allow-shell']],
  [['--no-rich-deps', '--format', 'json', '--format=text', '-vj2', '--verbose=2']],
])('%j is read before and after the command', (options) => {
  for (const args of [
    ['scan', 'help', ...options, ...common],
    [...options, ...common, 'scan', 'help'],
  ]) {
    expect(reqprov(args, { cwd })).toMatchObject({ lines: WEAK, status: 0 });
  }
});

test.each([[['help']], [['scan']], [['completion']], [['010']], [['--', '-x']], [['-v', 'true']]])(
  '%j is an operand',
  (operands) => {
    expect(reqprov(['scan', ...common, ...operands], { cwd }).lines).toEqual(['Requires: (a or b)']);
  },
);

test.each([
  [['-Da b'], 'b'],
  [['-D', 'a b'], 'b'],
  [['-D=a b=c'], 'b=c'],
  [['--D', 'a 010'], '010'],
  [['-vDa b'], 'b'],
  [['--define=a "b"'], '"b"'],
  [['--define', 'a x', '-Da y'], 'y'],
])('%j defines a macro', (options, body) => {
  expect(reqprov(['eval', ...options, '%a']).lines).toEqual([body]);
});

test('a value keeps its quotes, and may be empty', () => {
  const scan = (...options) => reqprov(['scan', 'help', '--index', index, ...options], { cwd }).lines;
  expect(scan('--methods=no,shell', '--exclude="a"')).toEqual(['Requires: (a or b)']);
  expect(scan('--methods=')).toEqual(['Requires: (a or b)', 'Requires: /bin/sh']);
});

test('of two numbers the last counts', () => {
  expect(reqprov(['scan', 'help', ...common, '-j', '-1', '-j', '1'], { cwd }).status).toBe(0);
});

test.each([['-0'], ['-v0'], ['-0v'], ['--null']])('%s reads names that end with NUL', (flag) => {
  expect(reqprov([flag, 'requires', ...common], { cwd, input: 'help/x\0' }).lines).toEqual(['(a or b)']);
});

test('a link named shell.req takes options and files', () => {
  const link = file({ link: CLI }, 'shell.req');
  const { lines, stderr } = exec([process.execPath, link, '-vv', '--index', index, 'help/x'], { cwd });
  expect([lines, stderr]).toEqual([['(a or b)'], expect.stringContaining('taken (script)')]);
});

test.each([
  [['help'], 'reqprov why'],
  [['-h'], 'reqprov why'],
  [['frob', '--help'], 'reqprov why'],
  [['help', 'check'], '--fail-on'],
  [['--help', 'check'], '--fail-on'],
  [['why', '--frob', '-h'], '--spec'],
  [['scan', '--version'], '0.'],
])('%j prints help or the version', (args, text) => {
  expect(reqprov(args)).toMatchObject({ status: 0, stdout: expect.stringContaining(text), stderr: '' });
});

test.each([
  [['scan', 'help', '--no-index']],
  [['scan', 'help', '--richDeps']],
  [['scan', 'help', '--index.a', 'b']],
  [['scan', 'help', '--unused']],
  [['--unused', 'scan', 'help']],
  [['scan', 'help', '--index']],
  [['scan', 'help', '-j', 'many']],
  [['index', 'help']],
  [['completion', 'fish']],
  [['frob', 'scan', 'help']],
])('%j is wrong usage', (args) => {
  expect(reqprov(args, { cwd })).toMatchObject({ status: 2, stdout: '' });
});
