import { expect, test } from 'vitest';
import { indexOf, reqprov, tree } from '../support/tools.js';

const buildroot = tree({
  'usr/bin/a':
    '#!/bin/sh\nsed; frob\nif command -v extra; then extra; fi\nif command -v one; then one; else two; fi\n',
  'usr/bin/b': '#!/bin/sh\nfrob\n',
});
const run = (...args) =>
  reqprov(['scan', buildroot, '--methods', 'no,shell', '--index', indexOf('sed'), ...args]);

test('by default, one line names the needed commands that no index knows', () => {
  expect(run()).toMatchObject({
    lines: ['Requires: sed'],
    stderr: expect.stringMatching(/^reqprov: warning: .*: frob, one, two; .*--index apt.*\n$/),
    status: 0,
  });
  expect(run('--exclude', '^(frob|one|two)$').stderr).toBe('');
});

test.each([
  ['skip', ['Requires: sed']],
  [
    'weak',
    [
      'Requires: sed',
      'Recommends: (/usr/bin/one or /usr/bin/two)',
      'Recommends: /usr/bin/extra',
      'Recommends: /usr/bin/frob',
    ],
  ],
  [
    'require',
    [
      'Requires: (/usr/bin/one or /usr/bin/two)',
      'Requires: /usr/bin/frob',
      'Requires: sed',
      'Recommends: /usr/bin/extra',
    ],
  ],
])('--unresolved %s', (mode, lines) => {
  expect(run('--unresolved', mode)).toMatchObject({ lines, stderr: '', status: 0 });
});

test('--unresolved error names each place, and keeps the other results', () => {
  const { lines, stderr, status } = run('--unresolved', 'error');
  expect([lines, status]).toEqual([['Requires: sed'], 1]);
  expect(stderr).toContain('/usr/bin/b:2: error: no index knows the command frob');
  expect(stderr).not.toContain('extra');
});
