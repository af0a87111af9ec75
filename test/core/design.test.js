import { readFileSync } from 'node:fs';
import fastGlob from 'fast-glob';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/tools.js';

const STAGES = [
  '{core,resolve,need,policy,report,pipeline,scan,check}/**/*.ts',
  'indexes/*.ts',
  'rpm/{plugin,subpackages,buildrequires}/*.ts',
];
const LANGUAGE = /python|(?<!no)perl|ruby|\bphp|nodejs(?!\.[A-Z])|\bqml|\.(?:p[ym]|rb)\b/i;

test('no stage names a language', () => {
  const files = fastGlob.sync(STAGES, { cwd: `${PROJECT}/src` });
  expect(files).toContain('policy/policy.ts');
  expect(files.filter((name) => LANGUAGE.test(readFileSync(`${PROJECT}/src/${name}`, 'utf8')))).toEqual([]);
});
