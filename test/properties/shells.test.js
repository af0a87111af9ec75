// Generated scripts are run by real shells, with nothing but stubs on PATH.
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyze } from '../../dist/index.js';
import { settings } from '../support/fuzzing.js';
import { PROGRAMS, script } from '../support/scripts.js';
import { describeWith, exec, indexOf, must, tree } from '../support/tools.js';

const index = indexOf(`${PROGRAMS.join(' ')} uname`);
const stub = (name, status) => `#!/bin/sh\necho ${name} >>"$LOG"\nexit ${status}\n`;

/** Which of the programs are installed, and which of those fail. */
const machine = fc.record({
  installed: fc.subarray(PROGRAMS),
  failing: fc.subarray(PROGRAMS),
  args: fc.subarray(['x', 'y']),
});

function run(shell, path, { installed, failing, args }) {
  const folder = tree(
    Object.fromEntries(installed.map((name) => [name, stub(name, +failing.includes(name))])),
  );
  writeFileSync(`${folder}/log`, '');
  writeFileSync(`${folder}/uname`, '#!/bin/sh\necho Linux\n', { mode: 0o755 });
  const { stderr } = exec([shell, path, ...args], {
    env: { PATH: folder, LOG: `${folder}/log`, LC_ALL: 'C' },
  });
  expect(stderr).not.toMatch(/syntax error/i);
  return {
    ran: readFileSync(`${folder}/log`, 'utf8').match(/\S+/g) ?? [],
    missed: Array.from(stderr.matchAll(/\b(p\d+): (?:command )?not found/g), (match) => match[1]),
  };
}

describeWith(['bash', 'dash'], 'against bash and dash', () => {
  const shells = ['bash', 'dash'].map((name) => must(['sh', '-c', `command -v ${name}`]).lines[0]);

  test('whatever runs is reported, and nothing is weak whose absence gives "not found"', async () => {
    let [ranInAll, missedInAll, weakInAll] = [0, 0, 0];
    await fc.assert(
      fc.asyncProperty(script, fc.array(machine, { minLength: 3, maxLength: 3 }), async (text, machines) => {
        const path = `${tree({ demo: text })}/demo`;
        const { findings, diagnostics } = await analyze([path], {
          methods: 'no,shell',
          indexes: [index],
        });
        expect(diagnostics).toEqual([]);
        const named = (type) =>
          findings.filter((finding) => finding.type === type).map(({ command }) => command);
        const [hard, weak] = [named('requires'), named('recommends')];
        for (const { ran, missed } of machines.flatMap((one) =>
          shells.map((shell) => run(shell, path, one)),
        )) {
          expect([...hard, ...weak]).toEqual(expect.arrayContaining(ran));
          expect(hard).toEqual(expect.arrayContaining(missed));
          ranInAll += ran.length;
          missedInAll += missed.length;
        }
        weakInAll += weak.filter((name) => !hard.includes(name)).length;
      }),
      settings(120),
    );
    expect(Math.min(ranInAll, missedInAll, weakInAll)).toBeGreaterThan(20);
  });
});
