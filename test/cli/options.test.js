import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { apt, deb } from '../support/checking.js';
import { CLI, describeWith, exec, file, indexOf, reqprov, tree } from '../support/tools.js';

const index = indexOf('a b');
const root = tree({ 'usr/bin/x': '#!/bin/sh\nif type a; then a; else b; fi\n' });

test('the help of run begins with the few options that its user needs', () => {
  const [, first] = /\n\nMost used:\n(.*?)\n\n/s.exec(reqprov(['run', '--help']).stdout.split('Files:')[0]);
  expect(first.match(/(?<=^ +(?:-\w, )?--)[\w-]+/gm)).toEqual([
    'verbose',
    'buildroot',
    'index',
    'force',
    'format',
  ]);
});

test('help shows which options take a value, and their choices and defaults', () => {
  const help = reqprov(['check', '--help']).stdout.replace(/\s+/g, ' ');
  expect(help).toContain('[string] [choices: "error", "warning", "never"] [default: error]');
  expect(help).toMatch(/--unused [^[]*\[boolean]/);
  expect(help).toMatch(/--timeout [^[]*\[number] \[default: 300]/);
});

test.each([
  [['scna', root], 2, "did you mean 'scan'?"],
  [['scan', root, '--polcy', 'lean'], 2, "did you mean '--policy'?"],
  [['scan', root, '--policy', 'laen'], 2, "did you mean 'lean'?"],
  [['run', 'shel.req'], 2, "did you mean 'shell.req'?"],
  [['scan', root, '--index', index, '--distro', 'fedroa'], 0, /warning: .*did you mean 'fedora'\?/],
  [['scan', root, '--index', index, '--distro', 'homemade'], 0, /^$/],
  [
    ['scan', root, '--index', index, '--main', 'x', '--main', 'y*'],
    0,
    /^reqprov: warning: --main 'y\*' matches.*\n$/,
  ],
])('%j gives the status %d and %s', (args, status, message) => {
  const result = reqprov(args);
  expect(result.stderr).toMatch(message);
  expect(result.status).toBe(status);
});

test('check warns only of a --main that matches in none of its packages', () => {
  const packages = [deb(''), deb({ 'usr/bin/other': '' }, '', { name: 'other' })];
  const { stderr } = reqprov(['check', ...packages, '--root', apt.root, '--main', 'demo', '--main', 'gone']);
  expect(stderr.match(/--main '\w+'/g)).toEqual(["--main 'gone'"]);
});

describe('--config', () => {
  const scan = (settings, ...args) =>
    reqprov([
      'scan',
      root,
      '--config',
      file(typeof settings === 'string' ? settings : JSON.stringify(settings), 'c.json'),
      ...args,
    ]);
  const settings = { index: [index], methods: 'no,shell', 'rich-deps': false, jobs: 1 };

  test('gives long options, and the command line wins', () => {
    expect(scan(settings).lines).toEqual(['Recommends: a', 'Recommends: b']);
    expect(scan(settings, '--rich-deps', '--index', indexOf('a:c b:d')).lines).toEqual([
      'Requires: (c or d)',
    ]);
    expect(scan({ index, 'no-rich-deps': true, verbose: 2 }).stderr).toMatch(/taken[^]*\(recommends\)/);
  });

  test('may come from Windows', () => {
    const text = `\ufeff${JSON.stringify(settings, null, 2).replaceAll('\n', '\r\n')}`;
    expect(scan(text).lines).toEqual(['Recommends: a', 'Recommends: b']);
  });

  test('sets the status of check', () => {
    const check = (...args) => reqprov(['check', deb('tool'), '--root', apt.root, ...args]).status;
    const config = file('{ "fail-on": "never" }');
    expect([check('--config', config), check('--config', config, '--fail-on', 'error')]).toEqual([0, 1]);
  });

  test.each([
    [{ polcy: 'lean' }, "c.json: scan has no option 'polcy'; did you mean 'policy'?"],
    [{ extends: './other.json' }, "no option 'extends'"],
    ['{ "__proto__": {} }', "no option '__proto__'"],
    [{ policy: 'thin' }, "c.json: 'policy' takes one of strict, lean"],
    [{ 'rich-deps': 'no' }, 'takes true or false'],
    [{ skip: [1] }, 'takes a string or a list of strings'],
    ['[]', 'expected an object'],
    ['{ index: 1 }', 'c.json: not JSON'],
  ])('%j is wrong usage', (given, message) => {
    expect(scan(given)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('no file is read unasked', () => {
    const cwd = tree({ 'package.json': '{', '.reqprovrc': '{', 'reqprov.json': '{' });
    expect(reqprov(['scan', root, '--index', index], { cwd })).toMatchObject({ status: 0, stderr: '' });
  });
});

const OFFERS = [
  ['r', ['record', 'requires', 'recommends', 'run', 'rpm-setup']],
  ['scan --no-ri', ['--no-rich-deps']],
  ['check --format ', ['text', 'json', 'sarif', 'markdown']],
  ['scan --format ', ['text', 'json', 'deb']],
  ['run shell', ['shell.req', 'shell.prov']],
  [`run --methods-dir ${tree({ 'tcl.req.mjs': '' })} tc`, ['tcl.req']],
  ['scan --methods yes,nop', ['yes,nopam', 'yes,noperl', 'yes,nophp', 'yes,nopkgconfig', 'yes,nopython']],
  ['completion ', ['bash', 'zsh']],
  ['scan ', []],
  ['scan --config ', []],
  ['run shell.req ', []],
];
const SHELLS = {
  bash: 'COMP_WORDS=(reqprov "$@"); COMP_CWORD=$#; _reqprov_yargs_completions; printf "%s\\n" "${COMPREPLY[@]}"',
  zsh: '_describe() { print -rl -- ${(M)${reply%%:*}:#$words[-1]*}; }; words=(reqprov "$@"); CURRENT=$#words; _reqprov_yargs_completions',
};
for (const [shell, press] of Object.entries(SHELLS)) {
  describeWith([shell], `completion in ${shell}`, () => {
    // The login shell is the other one.
    const env = {
      PATH: `${dirname(file({ link: CLI }, 'reqprov'))}:${process.env.PATH}`,
      SHELL: shell === 'zsh' ? '/bin/bash' : '/bin/zsh',
    };
    test.each(OFFERS)('after %j offers %j', (line, offers) => {
      const script = `compdef() { :; }; source <(reqprov completion ${shell}); ${press}`;
      expect(exec([shell, '-c', script, shell, ...line.split(' ')], { env })).toMatchObject({
        lines: offers,
        stderr: '',
      });
    });
  });
}
