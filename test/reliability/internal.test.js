import { expect, test, vi } from 'vitest';
import { scan } from '../../dist/index.js';
import { PROJECT, exec, tree } from '../support/tools.js';

test('a bug in a reader is marked as internal, and a fault of the input is not', async () => {
  const root = tree({ 'usr/lib/pkgconfig/a.pc': 'Name: bug\n', 'usr/lib/pkgconfig/b.pc': 'Name: b\n' });
  const { split } = String.prototype;
  const fault = vi.spyOn(String.prototype, 'split').mockImplementation(function (...args) {
    if (this.startsWith('Name: bug')) throw new TypeError('planted');
    return split.apply(this, args);
  });
  const { diagnostics } = await scan(root, { methods: 'no,pkgconfig' }).finally(() => fault.mockRestore());
  const marks = (name) =>
    new Set(diagnostics.filter(({ file }) => file.endsWith(name)).map(({ internal }) => internal));
  expect(marks('a.pc')).toEqual(new Set([true]));
  expect(marks('b.pc')).toEqual(new Set([undefined]));
});

test('the check of imports finds a circle of types', () => {
  const check = (last) =>
    exec([
      process.execPath,
      `${PROJECT}/scripts/check-imports.js`,
      tree({ 'a.ts': "import { b } from './x/b.js';", 'x/b.ts': last }),
    ]);
  expect(check('export const b = 1;').status).toBe(0);
  expect(check("import type { A } from '../a.js';")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/a\.ts -> .*b\.ts -> .*a\.ts/),
  });
});
