import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareDebianVersions } from '../../src/packages/relations/debian-version.ts';
import { DIALECTS } from '../../src/packages/relations/dialects.ts';
import { settings } from '../support/fuzzing.js';
import { describeWith, exec } from '../support/tools.js';

describeWith(['dpkg'], 'dpkg', () => {
  test('puts versions in the same order', () => {
    const part = fc.stringMatching(/^[0-2][012a.~+]{0,3}$/);
    const version = fc
      .tuple(fc.constantFrom('', '0:', '1:'), part, fc.constantFrom('', '-0', '-1', '-1~a'))
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(version, version, (a, b) => {
        const operator = ['lt', 'eq', 'gt'][compareDebianVersions(a, b) + 1];
        expect(exec(['dpkg', '--compare-versions', a, operator, b]).status).toBe(0);
      }),
      settings(150),
    );
  });
});

test('a rich dependency keeps the parentheses of its names', () => {
  expect(DIALECTS.rpm.parse('((perl(A) >= 1 or b()(64bit)) if c else d)')).toEqual({
    operator: 'if',
    operands: [
      {
        operator: 'or',
        operands: [{ name: 'perl(A)', operator: '>=', version: '1' }, { name: 'b()(64bit)' }],
      },
      { name: 'c' },
      { name: 'd' },
    ],
  });
});

test.each([
  ['rpm', '(a or'],
  ['rpm', '(a nor b)'],
  ['rpm', '(a) b'],
  ['rpm', '('.repeat(100_000)],
  ['deb', 'a (>= )'],
  ['deb', 'a | | b'],
])('a malformed %s relation is refused', (format, text) => {
  expect(DIALECTS[format].parse(text)).toBeUndefined();
});
