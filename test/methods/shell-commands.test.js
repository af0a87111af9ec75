import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { scanScript, shellCases } from '../support/shell.js';
import { indexOf, tree } from '../support/tools.js';

describe('a command counts wherever it stands', () => {
  shellCases([
    [
      'in lists, pipelines and the background',
      'a | b && c || d; ! e; time f; g & coproc h',
      'a b c d e f g h',
    ],
    [
      'in every compound command',
      'if a; then b; elif c; then d; else e; fi; while f; do g; done; until h; do i; done; (j); { k; }; select x in y; do l; done',
      'a b c d e f g h i j k l',
    ],
    [
      'in substitutions of every kind',
      'x=$(a) y=`b \\`c\\``; echo ${z:-$(d)} $(($(e))) <(f) >"$(g)" ${z/$(h)/$(i)}; l=($(j)); l[$(k)]=1',
      'a b c d e f g h i j k',
    ],
    [
      'in tests, patterns and loop words',
      '[[ $(a) == x ]]; [ -n "$(b)" ]; case $(c) in $(d)) ;; esac; for x in $(e); do :; done; (( $(f) )); for ((i=$(g);;)); do break; done',
      'a b c d e f g',
    ],
    ['in unquoted here-documents only', 'a <<E\n$(b) c\nE\nd <<\'E\'\n$(e)\nE\nf <<<"$(g)"', 'a b d f g'],
    ['after exec and command', 'command -p a; (exec -a name b); exec 3>log; command echo c; exec d', 'a b d'],
    ['however it is quoted', `\\a; "b"; 'c'; d"e"f; $'g'`, 'a b c def g', { index: 'def' }],
    ['in a branch that is never taken', 'if false; then a; fi; true || b; while false; do c; done', 'a b c'],
    ['in a function that nothing calls', 'f() { a; }', 'a'],
    [
      'as an absolute path',
      '/sbin/ldconfig; //opt/./x/../y/z; /dev/fd/3; /tmp/x; /run/y',
      '/opt/y/z /sbin/ldconfig',
    ],
    [
      'but not as a builtin',
      'echo a; printf b; test c; kill d; true; pwd; read e; declare f; builtin cd g; wait',
      '',
    ],
    ['but not as a relative path or an argument', './a; b/c; echo d "e; f" # g', ''],
    ['time with options is the program', '#!/bin/sh\ntime -f fmt a\n', 'a time'],
  ]);
});

describe('functions', () => {
  shellCases([
    ['are never looked up once they are defined', 'f() { g; }; function g { a; }; f; g', 'a'],
    ['hide nothing before they are defined', 'f() { g; }; f; a; g() { :; }; a() { :; }', 'a g'],
    ['hide nothing where they may be undefined', '[ "$1" ] && a() { b; }; a', 'a b'],
    [
      'hide the program if every branch defines them',
      'if [ "$1" ]; then f() { a; }; else f() { b; }; fi; f',
      'a b',
    ],
    ['end with their subshell', '(a() { :; }); x=$(b() { :; }); c() { :; } | :; a; b; c', 'a b c'],
    ['end with unset', 'a() { :; }; b() { :; }; f() { :; }; f=1; unset -f a; unset b f; a; b; f', 'a b'],
    ['are replaced by a later definition', 'f() { echo; }; f a; f() { "$@"; }; f b', 'b'],
    ['are defined by a function that has run', 'init() { f() { :; }; }; init; f', ''],
    ['behind an include guard know each other', '[ -n "$L" ] && return; f() { g; }; g() { a; }; f', 'a'],
    [
      'of a library that may not be loaded hide the program',
      '[ "$1" ] && . /l/x; f',
      'a',
      { files: { '/l/x': 'f() { a; }\n' } },
    ],
    ['that are aliases end with unalias', 'alias a=b c=d; unalias a; a; [ "$1" ] && alias e=d; e', 'a b d e'],
    [
      'hide a command, except from command, exec and wrappers',
      'a() { :; }; b() { :; }; c() { :; }; d() { :; }; a; command b; env c; exec d',
      'b c d env',
    ],
    ['may call themselves', 'f() { f; g; }; g() { f; a; }; f', 'a'],
    ['may be defined in a string', "eval 'f() { a; }'; f", 'a'],
  ]);
});

describe('which files are read', () => {
  shellCases([
    ...[
      '/bin/sh',
      '/bin/ash',
      '/bin/dash',
      '/usr/bin/bash -e',
      '/usr/bin/env bash',
      '/usr/bin/env -S bash -e',
      '/bin/busybox sh',
    ].map((line) => [`#!${line}`, `#!${line}\na\n`, 'a']),
    ...['/bin/csh', '/bin/ksh', '/usr/bin/fish'].map((line) => [`not #!${line}`, `#!${line}\na\n`, '']),
    [
      '*.sh without a #! line',
      ':',
      'a',
      { files: { '/usr/lib/x.sh': 'a\n', '/usr/lib/y.txt': 'b\n', '/usr/lib/z.sh': '#!/bin/ksh\nc\n' } },
    ],
  ]);
});

describe('what follows the end of a script', () => {
  shellCases([
    ['is not read after exec', '#!/bin/sh\n# \\\nexec wish "$0"\nproc f {x} { puts (x) }\n', 'wish'],
    ['is not read after exit', '#!/bin/sh\na\nexit 0\nb ) ( ;; "\0\x01', 'a'],
    [
      "is not read after perl's eval",
      '#!/bin/sh\neval \'exec perl -x "$0"\'\n  if 0;\nprint(1) or die;\n',
      'perl',
    ],
    [
      'is not read after an if whose branches all end it',
      '#!/bin/sh\nif [ "$1" ]; then exec a; else exit 1; fi\n) b (\n',
      'a',
    ],
    ['is read after a conditional exit', '[ "$1" ] && exit; a', 'a'],
  ]);
});

describe('a syntax error', () => {
  const broken = 'a\nif b; then\n  c )\nfi\n';

  test('in an executable file is an error with its line, and the rest is kept', async () => {
    const { diagnostics, packages } = await scanScript(`#!/bin/sh\n${broken}`);
    expect(diagnostics).toMatchObject([
      { level: 'error', file: '/usr/bin/demo', line: 4, message: expect.stringContaining('syntax error') },
    ]);
    expect(packages[0].requires).toEqual(expect.arrayContaining(['a', 'b', 'c']));
  });

  test('in any other file is a warning', async () => {
    const { diagnostics } = await scanScript(':', { files: { '/usr/lib/x.sh': broken } });
    expect(diagnostics).toMatchObject([{ level: 'warning', file: '/usr/lib/x.sh', line: 3 }]);
  });

  test('is found inside a substitution', async () => {
    expect((await scanScript('\nx=$(if a)')).diagnostics).toMatchObject([{ level: 'error', line: 3 }]);
  });
});

describe('what bash accepts is a warning at most', () => {
  test.each([
    ['a here-document that is never closed', 'a <<END\nb\n END', /never closed by 'END'/],
    ['a fault inside backticks', 'a; x=`echo "y`', /substitution will fail.*quote/],
  ])('%s', async (_, script, message) => {
    expect(await scanScript(script)).toMatchObject({
      packages: [{ requires: ['a'] }],
      diagnostics: [{ level: 'warning', line: 2, message: expect.stringMatching(message) }],
    });
  });
});

test('a name that may be a function is not missed when no index knows it', async () => {
  const root = tree({ 'usr/bin/x': '#!/bin/sh\n[ "$1" ] && helper() { :; }\nhelper\n' });
  expect(
    await scan(root, { methods: 'no,shell', indexes: [indexOf('a')], unresolved: 'require' }),
  ).toMatchObject({
    packages: [{ requires: [] }],
    diagnostics: [],
  });
});

test('beyond the limit on work, the warning names what is uncertain, and no guarded command is hard', async () => {
  const calls = (i) => Array.from({ length: 8 }, (_, n) => `f${i} "$1"${n}`).join('; ');
  const functions = Array.from({ length: 8 }, (_, i) => `f${i + 1}() { type "$1" && echo; ${calls(i)}; }`);
  const { packages, diagnostics } = await scanScript(
    `f0() { ${'echo; '.repeat(40)} type "$1"; }\n${functions.join('\n')}\nf8 x\nif f0 a; then a; fi; b`,
  );
  expect(packages[0]).toMatchObject({ requires: ['b'], recommends: ['a'] });
  expect(diagnostics).toMatchObject([
    { level: 'warning', message: expect.stringMatching(/limit on work.*f0.*a may be needed/) },
  ]);
});

describe('in a script that takes many steps', () => {
  const busy = `f() { a=1; b=2; c=3; }; ${'f; '.repeat(1500)}`;
  const long = 'echo; '.repeat(600);
  shellCases([
    ['a search for programs keeps its passes', `${busy}\nfor t in p q; do type $t || exit 1; done`, 'p q'],
    ['a long loop still gives each of its words', `${busy}\nfor t in p q r; do ${long} $t; done`, 'p ?q ?r'],
    [
      'a long function runs each argument, under the guards of all its calls',
      `run() { ${long} "$@"; }\ntype p && run p\nrun q\nrun p\ntype r && run r\ntype r && run r`,
      'p q ?r',
    ],
    [
      "a local variable may begin as the caller's",
      `g() { local t=$t; ${long} $t; }\nt=p; g; t=q; g; t=r; g; t=s; g`,
      'p q r s',
    ],
  ]);
});

describe('.provides.sh', () => {
  const list = '# shell functions provides list\n# a comment\nlisted\n\nown\n';
  const caller = '#!/bin/sh\nown() { :; }\nown; listed; other\n';

  test('provides each function, which a caller in the same package then has', async () => {
    const { packages, skipped } = await scanScript(':', {
      files: { '/usr/lib/d/.provides.sh': list, '/usr/lib/d/run': caller },
    });
    expect(packages[0]).toMatchObject({
      provides: ['/usr/lib/d(listed)', '/usr/lib/d(own)'],
      requires: ['other'],
    });
    expect(skipped).toContainEqual(
      expect.objectContaining({ dependency: '/usr/lib/d(listed)', reason: 'self' }),
    );
  });

  test('on the host is required by scripts of its folder only', async () => {
    const root = tree({ '/usr/lib/d/.provides.sh': list });
    const { packages } = await scanScript('listed', { root, files: { '/usr/lib/d/run': caller } });
    expect(packages[0].requires).toEqual(['/usr/lib/d(listed)', 'listed', 'other']);
  });

  test('without its first line provides nothing, and says so', async () => {
    const { packages, diagnostics } = await scanScript(':', {
      files: { '/usr/lib/d/.provides.sh': 'listed\n' },
    });
    expect(packages[0].provides).toEqual([]);
    expect(diagnostics).toMatchObject([{ level: 'warning', method: 'shell.prov' }]);
  });
});

test('a list may begin on the line after its =', async () => {
  const report = await scan(tree({ 'usr/bin/x': '#!/bin/bash\nlist=\\\n(\n x y\n)\n' }), {
    methods: 'no,shell',
  });
  expect(report).toMatchObject({ diagnostics: [], skipped: [] });
});
