import { readdirSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { minimatch } from 'minimatch';
import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { CatalogueBuilder } from '../../src/indexes/repositories/catalogue-builder.ts';
import { catalogueIn } from '../../src/indexes/repositories/cache.ts';
import { GrowingFile } from '../../src/system/growing-file.ts';
import { settings } from '../support/fuzzing.js';
import { aptRoot } from '../support/repositories.js';
import { reqprov, tree } from '../support/tools.js';

const linksTo = (paths) => tree(Object.fromEntries(paths.map((link, at) => [`opt/demo/${at}`, { link }])));

test("every file of Debian's Contents is found, with all its owners", async () => {
  const path = fc
    .tuple(
      fc.constantFrom(
        '/usr/lib',
        '/usr/share/doc',
        '/usr/share/docs',
        '/usr/share/icons',
        '/usr/share/perl5',
      ),
      fc.array(fc.constantFrom('a', 'ab', 'folder', 'é', 'a b'), { maxLength: 4 }),
      fc.constantFrom('f', 'file.txt', 'two words', 'x'.repeat(200)),
    )
    .map((parts) => parts.flat().join('/'));
  const files = fc.uniqueArray(path, { minLength: 20, maxLength: 80 });
  await fc.assert(
    fc.asyncProperty(fc.record({ one: files, two: files, three: files }), async (packages) => {
      const paths = [...new Set(Object.values(packages).flat())].filter((one) => !one.includes(' '));
      // The last lines of a list go through the general reader.
      const root = aptRoot({ ...packages, last: Array.from({ length: 40 }, (_, at) => `/var/${at}`) });
      const { findings } = await scan(linksTo(paths), { root, indexes: ['apt'], findOwners: true });
      expect(new Map(findings.map(({ dependency, owners }) => [dependency, owners?.toSorted()]))).toEqual(
        new Map(
          paths.map((one) => [
            one,
            Object.keys(packages)
              .filter((name) => packages[name].includes(one))
              .sort(),
          ]),
        ),
      );
    }),
    settings(12),
  );
});

test('a glob finds the folders that minimatch takes', async () => {
  const names = ['a', 'ab', 'b.c'];
  const below = (parts, maxLength) =>
    fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength }).map((some) => `/usr/${some.join('/')}`);
  const globs = below([...names, '*', '*', 'a*', '{a,b.c}'], 6).filter((glob) => glob.includes('*'));
  await fc.assert(
    fc.asyncProperty(
      fc.array(below(names, 6), { minLength: 200, maxLength: 200 }),
      fc.array(globs, { minLength: 20, maxLength: 20 }),
      async (folders, asked) => {
        const file = new GrowingFile(`${tree()}/catalogue`);
        const builder = new CatalogueBuilder(file, () => {});
        for (const folder of folders) builder.addFile(`${folder}/file`, 'owner');
        await builder.finish('');
        const all = new Set(
          folders.flatMap((folder) =>
            folder.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/')),
          ),
        );
        for (const glob of asked) {
          expect(new Set(catalogueIn(file).folders(glob))).toEqual(
            new Set([...all].filter((folder) => minimatch(folder, glob))),
          );
        }
        file.discard();
      },
    ),
    settings(5),
  );
});

test('documentation is indexed when it is first asked for, and then stays so', () => {
  const pages = Array.from({ length: 100 }, (_, at) => `/usr/share/doc/manual/html/${at}.html`);
  const root = aptRoot({ manual: pages, tool: ['/usr/bin/tool', '/usr/lib/tool.so'] });
  const env = { XDG_CACHE_HOME: tree() };
  const run = (target) => {
    const { lines } = reqprov(
      ['scan', linksTo([target]), '--root', root, '--index', 'apt', '--format', 'deb'],
      { env },
    );
    const folder = `${env.XDG_CACHE_HOME}/reqprov`;
    const name = readdirSync(folder).find((one) => one.startsWith('catalogue'));
    return { line: lines[0], size: statSync(`${folder}/${name}`).size };
  };
  const [first, second, third] = ['/usr/lib/tool.so', pages[10], '/usr/lib/tool.so'].map(run);
  expect([first.line, second.line]).toEqual(['reqprov:Depends=tool', 'reqprov:Depends=manual']);
  expect(second.size).toBeGreaterThan(first.size);
  expect(third.size).toBe(second.size);
});
