// The build's code cache fits one Node.js. Any other keeps its own.
import { chmodSync, cpSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PROJECT, exec, file, reqprov, tree } from '../support/tools.js';

const copy = tree();
for (const name of ['dist', 'attrs', 'package.json']) {
  cpSync(`${PROJECT}/${name}`, `${copy}/${name}`, {
    recursive: true,
    filter: (path) => !/\.cache$|\/types$/.test(path),
  });
}
const expected = { status: 0, stdout: reqprov(['methods']).stdout, stderr: '' };
const start = (XDG_CACHE_HOME) =>
  exec([process.execPath, `${copy}/dist/cli.cjs`, 'methods'], { env: { XDG_CACHE_HOME } });

function afterFirstStart() {
  const home = tree();
  expect(start(home)).toMatchObject(expected);
  const [name] = readdirSync(`${home}/reqprov`);
  return [home, `${home}/reqprov/${name}`];
}

test('the first start writes it for the user alone, and the second leaves it', () => {
  const [home, path] = afterFirstStart();
  const { ino, mode } = statSync(path);
  expect(start(home)).toMatchObject(expected);
  expect([mode & 0o777, statSync(path).ino]).toEqual([0o600, ino]);
});

test.each([
  ['damaged', (path) => writeFileSync(path, readFileSync(path).fill(0, 5000, 90_000))],
  ['empty', (path) => writeFileSync(path, '')],
  ['open to others', (path) => chmodSync(path, 0o666)],
])('one that is %s is replaced', (_, spoil) => {
  const [home, path] = afterFirstStart();
  spoil(path);
  const { ino } = statSync(path);
  expect(start(home)).toMatchObject(expected);
  expect(statSync(path).ino).not.toBe(ino);
});

test('a start does without it where it cannot be written', () => {
  expect(start(file(''))).toMatchObject(expected);
});

test("the build's own Node.js writes none", () => {
  const XDG_CACHE_HOME = tree();
  expect(reqprov(['methods'], { env: { XDG_CACHE_HOME } }).status).toBe(0);
  expect(readdirSync(XDG_CACHE_HOME)).toEqual([]);
});
