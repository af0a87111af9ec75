import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyze } from '../../dist/index.js';
import { LIBRARY, buildElf } from '../support/elf.js';
import { settings } from '../support/fuzzing.js';
import { indexOf, tree } from '../support/tools.js';

const files = {
  'usr/bin/a': '#!/bin/sh\n. /usr/lib/l.sh\ntype x && f\n',
  'usr/bin/b': '#!/bin/sh\nT=y; . /usr/lib/l.sh\ng\n',
  'usr/bin/broken': '#!/bin/sh\nif\n',
  'usr/lib/l.sh': 'f() { x; }; g() { $T; }; h() { z; }\n',
  'usr/lib/hook': '#!/bin/sh\nh; z\n',
  'usr/lib/lib.so': buildElf(LIBRARY),
  'usr/lib/link': { link: 'gone' },
  'usr/lib/Ü.pm': 'package U; use V;',
};
const buildroot = tree(files);
const paths = Object.keys(files).map((path) => `${buildroot}/${path}`);
const methodsDirs = [
  tree({
    'one.req': '#!/bin/sh\necho "one($(cksum | tr -d " "))"\n',
    'two.prov': '#!/bin/sh\nsleep 0.02; echo two\n',
  }),
];
const options = { buildroot, methodsDirs, indexes: [indexOf('x y z')] };

test('the report is the same for any order of the files, any repeats and any number of jobs', async () => {
  const expected = await analyze(paths, { ...options, jobs: 1 });
  expect(expected.findings.length).toBeGreaterThan(15);
  const orders = fc.tuple(fc.shuffledSubarray(paths, { minLength: paths.length }), fc.subarray(paths));
  const property = fc.asyncProperty(orders, fc.integer({ min: 1, max: 8 }), async (lists, jobs) => {
    expect(JSON.stringify(await analyze(lists.flat(), { ...options, jobs }))).toBe(JSON.stringify(expected));
  });
  await fc.assert(property, settings(15));
});
