import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { UsageError, argvFileAction, runMethods, setupMethods } from '../../dist/index.js';
import { tree } from '../support/tools.js';

const stub = 'export default { files: {}, run(file, out) { out.capability("seen"); } }';
const methodsDirs = [
  tree({
    'a.set.mjs': stub,
    'b.set.mjs': stub,
    'nodejs.set': '#!/bin/sh\n',
    'other.req.mjs': stub,
    'README.set.txt': '',
  }),
];
const names = async (rules, options) =>
  (await setupMethods('set', rules, { methodsDirs, ...options })).map(({ name }) => name).join(' ');

describe('setupMethods', () => {
  test.each([
    ...['', 'yes', 'ALL', 'no,auto', 'no true', 'no On', '0,1', 'nounknown'].map((rules) => [
      rules,
      'a b nodejs',
    ]),
    ...['no', 'None', 'off', 'false', 'skip', '0', 'a,no'].map((rules) => [rules, '']),
    ['yes, noa', 'b nodejs'],
    ['no,a', 'a'],
    ['noa a\tNOb', 'a nodejs'],
    ['no nodejs', 'nodejs'],
    ['nonodejs', 'a b'],
  ])('%j leaves %j', async (rules, expected) => {
    expect(await names(rules)).toBe(expected);
  });

  test('an unknown name is an error that lists the methods', async () => {
    await expect(names('c')).rejects.toThrow(/'c'.*a, b, nodejs/);
    await expect(names('../a')).rejects.toBeInstanceOf(UsageError);
  });

  test('only a likely typo after "no" gets a warning', async () => {
    const warnings = [];
    await setupMethods('req', 'noshel nopython noprel', { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining("'noshell'"), expect.stringContaining("'noperl'")]);
  });

  test('a later folder replaces a method of its name', async () => {
    const [first, second] = [tree({ 'shell.req.mjs': stub }), tree({ 'shell.req': '#!/bin/sh\n' })];
    expect(await setupMethods('req', 'no,shell', { methodsDirs: [first, second] })).toMatchObject([
      { origin: `${second}/shell.req` },
    ]);
  });
});

describe('runMethods', () => {
  const buildroot = tree({ 'usr/bin/x': '#!/bin/sh\ncat\n' });
  const files = [`${buildroot}/usr/bin/x`];

  test('returns what each method saw, and lets the caller wrap its run', async () => {
    const events = [];
    const wrap = async ({ name }, run) => {
      events.push(name);
      if (name !== 'shebang') await run();
    };
    const seen = await runMethods('req', await setupMethods('req', 'no shell shebang'), {
      files,
      buildroot,
      wrap,
    });
    expect(events).toEqual(['shebang', 'shell']);
    expect(seen).toMatchObject([
      { kind: 'command', name: 'cat', method: 'shell.req', file: '/usr/bin/x', line: 2 },
    ]);
  });

  test('runs a set of any suffix', async () => {
    expect(
      await runMethods('set', await setupMethods('set', 'no a', { methodsDirs }), { files }),
    ).toMatchObject([{ name: 'seen', method: 'a.set' }]);
  });
});

describe('argvFileAction', () => {
  const collect = async (options) => {
    const seen = [];
    await argvFileAction((path) => seen.push(path), { ...options, finish: () => seen.push('end') });
    return seen;
  };

  test('takes the arguments, else lines or NUL-separated names', async () => {
    expect(await collect({ args: ['/a'], stdin: Readable.from(['/b\n']) })).toEqual(['/a', 'end']);
    expect(await collect({ stdin: Readable.from(['/a b\n\n/', 'c']) })).toEqual(['/a b', '/c', 'end']);
    expect(await collect({ stdin: Readable.from(['/a\nb\0/c\0']), nul: true })).toEqual([
      '/a\nb',
      '/c',
      'end',
    ]);
  });

  test('resolves every component of a relative path but the last', async () => {
    const root = tree({ 'real/link': { link: 'target' }, alias: { link: 'real' } });
    const relative = `${'../'.repeat(30)}${root.slice(1)}/alias/link`;
    expect(await collect({ args: [relative] })).toEqual([`${root}/real/link`, 'end']);
  });

  test('tells the caller of a terminal', async () => {
    let hinted = false;
    await collect({
      stdin: Object.assign(Readable.from([]), { isTTY: true }),
      onTerminal: () => (hinted = true),
    });
    expect(hinted).toBe(true);
  });
});
