import { describe, expect, test } from 'vitest';
import { file, reqprov, tree } from '../support/tools.js';

/** A system whose macro file shows its release of rpm. */
const systems = {
  none: tree(),
  4.18: tree({ 'usr/lib/rpm/macros': '%nil %{!?nil}\n' }),
  6: tree({
    'usr/lib/rpm/macros': '%nil %{!?nil}\n%_rpmformat 6\n',
    'usr/lib/rpm/lua/vendor/common.lua': 'return { word = "found" }',
  }),
};
const evaluate = (system, text, options) => reqprov(['eval', '--root', systems[system], text], options);

describe("macros, with the results of rpm's releases", () => {
  test.each([
    ['%{dirname:dir}', 'dir', '.'],
    ['%{dirname:/a}', '', '/'],
    ['%{basename:a/}', '', 'a'],
    ["%{shescape a b'c}", "'a'", "'a' 'b'\\''c'"],
  ])('%s is %j in 4.18, and %j in 6 and without rpm', (text, old, newest) => {
    expect([4.18, 6, 'none'].map((system) => evaluate(system, `<${text}>`).stdout)).toEqual(
      [old, newest, newest].map((result) => `<${result}>\n`),
    );
  });

  test.each([
    ['%{span:a b}', /^a b$/],
    ['%{getncpus:proc}', /^[1-9]\d*$/],
    ['%{rpmversion}', /^6\.0\./],
    ['%{xdg:cache} %{xdg:data}', /^\/cache \/home\/x\/.local\/share$/],
    ['%[lua:string.rep("ab", 2)]', /^abab$/],
    ['%{lua:print(rpm.b64encode("u foo", 0), rpm.b64decode("dSBmb28="))}', /^dSBmb28=\su foo$/],
    ['%{lua:print(require("vendor.common").word)}', /^found$/],
  ])('%s', (text, expected) => {
    const env = { HOME: '/home/x', XDG_CACHE_HOME: '/cache', XDG_DATA_HOME: '' };
    expect(evaluate(6, text, { env }).stdout.trimEnd()).toMatch(expected);
  });

  test('a name that only a later release has built in is free', () => {
    expect(evaluate(4.18, '%{define span mine}%span').stdout).toBe('mine\n');
    expect(evaluate(6, '%{define span mine}')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('built in'),
    });
  });
});

test('a generator whose Lua fails, or cannot run, is an error', () => {
  const root = tree({ 'usr/share/x': 'x' });
  for (const code of ['rpm.nothing("x")', 'error("no")', 'print(io.popen("echo x"):read())']) {
    const folder = tree({ 'odd.attr': `%__odd_path ^/usr/share/\n%__odd_provides() %{lua:${code}}\n` });
    expect(reqprov(['scan', root, '--fileattrs', folder])).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('/usr/share/x: error'),
    });
  }
});

test('--multifile answers in the order in which the files were given', () => {
  const paths = ['b', 'c', 'a'].map((name) => file('#!/bin/sh\n', name)).sort();
  const given = [paths[1], paths[2], paths[0]];
  expect(reqprov(['requires', '--multifile'], { input: `${given.join('\n')}\n` }).lines).toEqual(
    given.flatMap((path) => [`;${path}`, '/bin/sh']),
  );
});
