import { expect, test, vi } from 'vitest';
import { installedMethodsDirs, scan } from '../../dist/index.js';
import { PROJECT, executable, file, indexOf, json, reqprov, tree } from '../support/tools.js';

const index = indexOf('gzip sed nice:coreutils');
const printing = (...lines) => `#!/bin/sh\ncat >/dev/null\ncat <<'END'\n${lines.join('\n')}\nEND\n`;
const installed = (name) => tree({ 'reqprov/methods/extra.req': printing(name) });
const root = tree({ 'usr/share/demo/a': 'text\n' });

test('the first absolute folder of XDG_DATA_DIRS wins, and a named folder wins over all', () => {
  const [first, second] = [installed('first'), installed('second')];
  const env = { XDG_DATA_DIRS: `.:/nowhere:${first}:${second}` };
  const options = { env, cwd: installed('relative') };
  expect(reqprov(['scan', root], options).lines).toEqual(['Requires: first']);
  expect(reqprov(['methods'], options).stdout).toContain(`${first}/reqprov/methods/extra.req`);
  const named = ['--methods-dir', `${second}/reqprov/methods`];
  expect(reqprov(['scan', root, ...named], options).lines).toEqual(['Requires: second']);
});

test('the library looks there only when asked', async () => {
  vi.stubEnv('XDG_DATA_DIRS', installed('extra'));
  expect((await scan(root)).packages[0].requires).toEqual([]);
  expect((await scan(root, { methodsDirs: installedMethodsDirs() })).packages[0].requires).toEqual(['extra']);
  vi.unstubAllEnvs();
});

const run = (...lines) =>
  json(['run', `${tree({ 'extra.req': printing(...lines) })}/extra.req`, file('text\n'), '--index', index]);

test('a line that is a JSON object is a call', () => {
  const { packages, findings, diagnostics, status } = run(
    '{"command": "gzip", "line": 3, "weak": true}',
    '{"shell": "nice sed p", "line": 4}',
    '{"warn": "odd", "line": 5}',
    'plain >= 1',
  );
  expect(packages[0]).toMatchObject({ requires: ['coreutils', 'plain >= 1', 'sed'], recommends: ['gzip'] });
  expect(findings.find(({ command }) => command === 'sed').line).toBe(4);
  expect([status, diagnostics]).toMatchObject([0, [{ level: 'warning', line: 5, message: 'odd' }]]);
});

test.each([
  ['{"command": ', 'JSON'],
  ['{"comand": "gzip"}', 'names none of the calls'],
  ['{"command": 1}', "'command' must be a string"],
  ['{"command": "gzip", "line": "3"}', "'line' must be"],
  ['{"command": "gzip", "circumstances": ["often"]}', 'no circumstance'],
  ['{"module": [{"name": "a"}]}', "'module' must be"],
  ['{"code": "1"}', "needs 'interpreter'"],
])('%s is an error, and the other lines still count', (line, cause) => {
  const { packages, diagnostics, status } = run(line, '{"command": "sed"}');
  expect([status, packages[0].requires]).toEqual([1, ['sed']]);
  expect(diagnostics[0].message).toContain(cause);
});

test.each(['module/tcl.req.mjs', 'program/tcl.req'])('the example %s reads Tcl', (method) => {
  const { findings } = json(['run', `./${method}`, 'report.tcl', '--index', index], {
    cwd: `${PROJECT}/examples/tcl`,
  });
  expect(findings.map(({ line, type, dependency }) => `${line} ${type} ${dependency}`)).toEqual([
    '2 requires tcl(json)',
    '3 recommends tcl(tls)',
    '5 requires gzip',
  ]);
});

test("run takes a method's bare name, and says why a file is no method", () => {
  expect(reqprov(['run', 'shell', file('#!/bin/sh\ngzip\n'), '--index', index]).lines).toEqual(['gzip']);
  const folder = tree({ 'shell.req': 'not executable\n', odd: executable('#!/bin/sh\n') });
  expect(reqprov(['run', `${folder}/shell.req`, root]).stderr).toContain('it is not executable');
  expect(reqprov(['run', `${folder}/odd`, root]).stderr).toContain('is no method');
  expect(reqprov(['run', './gone.req', root]).status).toBe(2);
});

test.each([
  ['A=x; prog=gzip; env A="$A" "$prog"', 'env -> $prog -> gzip'],
  ['prog=gzip; nice -n "$1" "$prog" "$2"', 'nice -> $prog -> gzip'],
])('%s is traced through the variable that names the program', (code, trace) => {
  expect(reqprov(['run', 'shell', '-v', file(`#!/bin/sh\n${code}\n`), '--index', index]).stderr).toContain(
    trace,
  );
});

test('a trace ends in what is printed', () => {
  const { lines, stderr } = reqprov([
    'run',
    'shell',
    '-v',
    file('#!/bin/sh\nawk 1\n'),
    '--index',
    indexOf('awk:gawk awk:mawk'),
  ]);
  expect(lines).toEqual(['/usr/bin/awk']);
  expect(stderr).toContain('awk -> /usr/bin/awk (provided by gawk | mawk) (via');
});
