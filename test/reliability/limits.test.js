import { expect, test } from 'vitest';
import { preamble } from '../support/databases.js';
import { CLI, exec, file, indexOf, tree } from '../support/tools.js';

const index = indexOf('last');
const times = (count, line, separator = '\n') =>
  Array.from({ length: count }, (_, i) => line(i)).join(separator);

/** The caps are far above what is needed: they catch exponential work, not a slow machine. */
function capped(files, ...args) {
  const root = tree({ 'usr/bin/good': '#!/bin/sh\nlast\n', ...files });
  const result = exec(
    [process.execPath, '--max-old-space-size=400', CLI, 'scan', root, '--index', index, ...args],
    { timeout: 60_000 },
  );
  expect(result.stderr).not.toMatch(/^\s+at /m);
  return result;
}

test.each([
  [
    'calls that double',
    `f0() { "$@"; }\n${times(60, (i) => `f${i + 1}() { f${i} a "$@"; f${i} b "$@"; }`)}\nf60`,
  ],
  ['values that double', `x=a\n${times(200, () => 'x=$x$x; [ "$1" ] && x=$x.b')}\n$x`],
  ['nested loops', `${times(30, (i) => `for v${i} in a b c d; do $v${i}`)}\n${times(30, () => 'done')}`],
  ['nested while loops', `${times(40, (i) => `while $w${i}; do w${i}=a`)}\n${times(40, () => 'done')}`],
  [
    'strings that run themselves',
    `x='eval "$x"; eval "$x "; trap "$x" 0; sh -c "$x"'; export x; eval "$x"; alias a='b;b' b='a;a'; a`,
  ],
  ['prefixes with several values', `[ "$1" ] && s=sudo; [ "$2" ] && s=env\n${'$s '.repeat(100)} x`],
  ['a long chain of wrappers', `${'sudo '.repeat(5000)} x`],
  [
    'thousands of probes',
    times(5000, (i) => `if type p${i}; then f${i % 7}=1; elif type q${i}; then exit; fi`),
  ],
  ['a long elif chain', `if type p; then :\n${times(3000, (i) => `elif type p${i}; then v=p${i}`)}\nfi; $v`],
  ['a long case', `case $1 in\n${times(5000, (i) => `p${i}) v${i}=1 ;;`)}\nesac`],
  ['a long list of tests', times(5000, (i) => `type p${i}`, ' || ')],
  ['thousands of traps', times(20_000, (i) => `v${i}=1; trap 'rm $v${i}' EXIT`)],
  ['the most commands allowed', times(190_000, (i) => `p${i % 1000} "$x"`)],
  ['a long list of demands', times(3000, (i) => `type p${i}`, ' && ')],
  [
    'a pattern that backtracks',
    `x=${'a'.repeat(200)}; y=\${x##${'*a'.repeat(30)}b}; case $x in ${'*a'.repeat(30)}b) ;; esac`,
  ],
])('a script with %s is analysed to its end', (_, body) => {
  const { stdout, status } = capped({ 'usr/bin/x': `#!/bin/bash\n${body}\n/opt/end\n` });
  expect([stdout, status]).toEqual([expect.stringContaining('Requires: /opt/end'), 0]);
});

test.each([
  [
    'shell nesting',
    { x: `#!/bin/sh\n${'$('.repeat(5000)}a${')'.repeat(5000)}\n` },
    /\/x:2: error: nested deeper than the limit/,
  ],
  ['shell code', { x: `#!/bin/sh\n${'a\n'.repeat(5 << 20)}` }, /\/x: error: .*limit of 8 MiB/],
  ['shell commands', { x: `#!/bin/sh\n${'a\n'.repeat(400_000)}` }, /\/x: error: .*limit of 200000 commands/],
  ['a dependency', { 'M.pm': `use A${'::b'.repeat(2000)};` }, /M.pm:1: error: .*limit of 4096 characters/],
  [
    'source depth',
    {
      x: '#!/bin/sh\n. /l/0\n',
      ...Object.fromEntries(Array.from({ length: 80 }, (_, i) => [`l/${i}`, `. /l/${i + 1}\n`])),
    },
    /\/l\/\d+:1: error: .*64 deep/,
  ],
  [
    '.pc variables',
    { 'lib/pkgconfig/x.pc': `v0=aaaa\n${times(60, (i) => `v${i + 1}=\${v${i}}\${v${i}}`)}` },
    /x.pc:\d+: error: .*1 MiB/,
  ],
])('beyond the limit of %s, an error names the file and the rest is kept', (_, files, message) => {
  expect(capped(files)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
    stdout: expect.stringContaining('Requires: last'),
  });
});

test.each([980, 981, 982, 983])('JavaScript that outgrows a stack of %i KiB does not end the run', (size) => {
  const deep = `${'`${'.repeat(20_000)}a${'}`'.repeat(20_000)}`;
  const root = tree({ good: '#!/bin/sh\nlast\n', deep: `#!/usr/bin/node\nrequire('a');\n${deep}\n` });
  expect(exec([process.execPath, `--stack-size=${size}`, CLI, 'scan', root, '--index', index])).toMatchObject(
    {
      stderr: expect.stringMatching(/\/deep:3: warning: nested deeper than the limit/),
      stdout: expect.stringContaining('Requires: last'),
    },
  );
});

test('Perl that never closes anything is read to its end', () => {
  expect(capped({ 'M.pm': `use A;\n${'{ use parent ( require B; <<'.repeat(30_000)}` }).stdout).toContain(
    'perl(A)',
  );
});

test.each([
  ['a macro that calls itself', '%define a %a%a\nGroup: %a', /:7: error: .*64 deep/],
  ['a macro that doubles', `%global m xxxxxxxx\n${times(40, () => '%global m %m%m')}`, /error: .*16 MiB/],
  ['an include of itself', '%include test.spec', /:6: error: .*circles/],
  ['an include of a device', '%include /dev/zero', /:6: error: .*not a regular file/],
])('a spec with %s gets an error with its line', (_, text, message) => {
  const spec = file(`${preamble('n')}${text}\n%files\n/usr\n`, 'test.spec');
  expect(capped({}, '--spec', spec)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
    stdout: expect.stringContaining('Requires: last'),
  });
});

test("a spec's regular expression cannot backtrack for ever", () => {
  const spec = file(`${preamble('n')}%global __requires_exclude_from ^/(a+)+$\n%files\n/*\n`);
  expect(capped({ [`${'a'.repeat(60)}b`]: '#!/bin/zsh\n' }, '--spec', spec).stdout).toContain('/bin/zsh');
});
