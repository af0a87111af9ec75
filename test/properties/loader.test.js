import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { settings } from '../support/fuzzing.js';
import { aptRoot } from '../support/repositories.js';
import { describeWith, exec, must, tree } from '../support/tools.js';

const NAMES = ['liba.so.1', 'libb.so.1', 'libc3.so.1'];
const folders = fc.subarray(['x', 'y']);
const linked = (needed) => fc.record({ needed, isRunPath: fc.boolean(), path: folders });
const library = (later) =>
  fc.tuple(linked(fc.shuffledSubarray(later)), fc.constantFrom(['x'], ['y'], ['x', 'y'], ['x'], []));
const layouts = fc.record({
  program: linked(fc.shuffledSubarray(NAMES, { minLength: 1 })),
  libraries: fc.tuple(...NAMES.map((_, i) => library(NAMES.slice(i + 1)))),
  environment: fc.constantFrom([], [], ['x'], ['y']),
  decoy: fc.constantFrom({ machine: 2 }, { bits: 32, machine: 3 }),
});

describeWith(['gcc', 'ld'], 'the real loader', () => {
  test('a package is unloadable just when its program does not start, and for the same library', async () => {
    const work = tree({ 'main.c': 'int main(void) { return 0; }', 'empty.c': 'int unused;' });
    must(['gcc', '-c', '-fPIC', 'main.c', 'empty.c'], { cwd: work });
    for (const name of NAMES) must(['ld', '-shared', '-soname', name, '-o', name, 'empty.o'], { cwd: work });
    const flags = ({ needed, isRunPath, path }) => [
      '--no-as-needed',
      ...needed,
      `--${isRunPath ? 'en' : 'dis'}able-new-dtags`,
      ...path.map((folder) => `-rpath=$ORIGIN/../${folder}`),
    ];
    const options = {
      root: aptRoot({ dash: ARCHIVE.dash, libc6: { files: ['/usr/lib64/libc.so.6'], version: '9' } }),
      indexes: ['apt'],
    };
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(layouts, async ({ program, libraries, environment, decoy }) => {
        const setting = environment.map((folder) => `export LD_LIBRARY_PATH="$here/${folder}"\n`).join('');
        const root = tree({ demo: sh(`here=$(dirname "$0")\n${setting}exec "$here/main/prog"`) });
        for (const folder of ['main', 'x', 'y']) mkdirSync(`${root}/${folder}`);
        must(['gcc', 'main.o', '-o', `${root}/main/prog`, ...flags(program).map((flag) => `-Wl,${flag}`)], {
          cwd: work,
        });
        for (const [i, [own, places]] of libraries.entries()) {
          for (const folder of ['x', 'y']) {
            const path = `${root}/${folder}/${NAMES[i]}`;
            if (!places.includes(folder)) writeFileSync(path, buildElf({ ...decoy, soname: NAMES[i] }));
            else {
              must(['ld', '-shared', '-soname', NAMES[i], '-o', path, 'empty.o', ...flags(own)], {
                cwd: work,
              });
            }
          }
        }
        const { status, stderr } = exec([`${root}/demo`], { env: { LD_LIBRARY_PATH: '' } });
        const paths = [
          'demo',
          ...['main', 'x', 'y'].flatMap((folder) =>
            readdirSync(`${root}/${folder}`).map((name) => `${folder}/${name}`),
          ),
        ];
        const files = Object.fromEntries(
          paths.map((path) => [`opt/demo/${path}`, readFileSync(`${root}/${path}`)]),
        );
        const errors = (await problems(deb(files, 'Depends: libc6'), options)).filter((line) =>
          line.startsWith('error'),
        );
        outcomes.add(status === 0);
        if (status === 0) expect(errors).toEqual([]);
        else expect(errors).toContain(`error unloadable ${/libraries: (\S+):/.exec(stderr)[1]}`);
      }),
      settings(80),
    );
    expect(outcomes.size).toBe(2);
  }, 120_000);
});
