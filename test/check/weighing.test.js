import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { check, scan } from '../../dist/index.js';
import { apt, deb, problems, sh } from '../support/checking.js';
import { PROJECT, indexOf, reqprov, tree } from '../support/tools.js';

const SITE = 'usr/lib/python3/dist-packages';
const PC = 'Name: demo\nDescription: x\nVersion: 1\nRequires: a\n';
const python = (code) =>
  `#!/usr/bin/python3\nimport os, sys, subprocess\n${code.replaceAll('TOOL', 'subprocess.run(["tool"])')}\n`;
const perl = (code) => `#!/usr/bin/perl\n${code.replaceAll('TOOL', 'system("tool")')}\n`;
const nested = (depth, code) => `${'if read -r x; then '.repeat(depth)}${code}${'; fi'.repeat(depth)}`;

async function problemOf(files) {
  const { checked } = await check(deb(files, 'Depends: python3'), apt);
  return checked[0].problems.find(({ dependency }) => /^(?:tool|python3-yaml)/.test(dependency));
}

describe.each([
  [
    'shell',
    sh,
    [
      [nested(6, 'tool'), 'main-command'],
      [`f() { ${nested(3, 'tool')}; }; ${nested(3, 'f')}`, 'main-command'],
      ['x=$( (tool --folder) 2>/dev/null )', 'silenced'],
      ['for t in cat tool; do $t "" && T=$t && break; done', 'fallback'],
      [
        'find_it() { for d in /sbin /usr/bin; do [ -x $d/$1 ] && echo $d/$1 && return; done; }; T=$(find_it tool); $T -d',
        'main-command',
      ],
      [
        'do_a() { tool; }; do_b() { tool; }; do_version() { :; }; case $1 in a|b|version) do_$1 ;; esac',
        'most-subcommands',
      ],
      ['[ "$(uname)" = Darwin ] && w=fetch; for t in $w; do type $t; done; tool', 'main-command'],
    ],
  ],
  [
    'Python',
    python,
    [
      [
        'def a():\n  TOOL\ndef main():\n  for x in sys.argv:\n    if os.path.isfile(x):\n      a()\nif __name__ == "__main__":\n  main()',
        'main-command',
      ],
      [
        'class A:\n  def go(self):\n    self.do()\n  def do(self):\n    TOOL\napp = A()\napp.go()',
        'main-command',
      ],
      ['def a():\n  TOOL', 'uncalled'],
      ['def usage():\n  TOOL\nusage()', 'help'],
      ['if "--help" in sys.argv:\n  TOOL', 'help'],
      ['if args.sync:\n  TOOL', 'option'],
      ['def a():\n  if not args.sync:\n    return\n  TOOL\na()', 'option'],
      ['if args.local:\n  pass\nelse:\n  TOOL', 'main-command'],
      ['if len(sys.argv) < 2:\n  TOOL\n  sys.exit(1)', 'error-path'],
      ['def stop(a, b):\n  TOOL\nsignal.signal(15, stop)', 'signal'],
      ['try:\n  work()\nexcept ValueError:\n  TOOL', 'fallback'],
      ['if os.path.isdir(".git"):\n  TOOL', 'checkout'],
      ['if os.environ.get("XDG_CURRENT_DESKTOP") == "KDE":\n  TOOL', 'environment-choice'],
      ['match sys.argv[1]:\n  case "a": TOOL\n  case "b": pass\n  case "c": pass', 'one-subcommand'],
      ['if cmd == "a":\n  TOOL\nelif cmd == "b":\n  TOOL', 'most-subcommands'],
      ['match sys.platform:\n  case "darwin" | "win32":\n    TOOL', undefined],
      ['MAC = sys.argv[1]\nif MAC:\n  TOOL', 'condition'],
      ['mac = sys.platform == "darwin"\nif mac:\n  TOOL', undefined],
      ['print(f"{"#" * 3} {x:\'>9} {{")\nimport yaml', 'main-command'],
    ],
  ],
  [
    'Perl',
    perl,
    [
      ['main(); sub a { TOOL } sub main { for (@ARGV) { if (-f $_) { a() } } }', 'main-command'],
      ['sub a { TOOL }', 'uncalled'],
      ['sub usage { TOOL } usage();', 'help'],
      ['TOOL if $opt{sync};', 'option'],
      ['unless (-d $dir) { TOOL; die "no" }', 'error-path'],
      ['$SIG{INT} = sub { TOOL };', 'signal'],
      ['$SIG{INT} = \\&stop; sub stop { TOOL }', 'signal'],
      ['system("cp a b") == 0 or TOOL;', 'fallback'],
      ['if (-d ".git") { TOOL }', 'checkout'],
      ['if ($cmd eq "a") { TOOL } elsif ($cmd eq "b") { } elsif ($cmd eq "c") { }', 'one-subcommand'],
    ],
  ],
])('in %s', (_, script, cases) => {
  test.each(cases)('%j is weighed by %s', async (code, rule) => {
    expect((await problemOf({ 'usr/bin/demo': script(code) }))?.rule).toBe(rule);
  });
});

test.each([
  ['eval { require A; 1 } or die "no";', 'requires'],
  ['eval { require A }; if ($@) { warn "no"; exit 1; }', 'requires'],
  ['unless (eval { require A }) { die "no" }', 'requires'],
  ['eval { require A } or warn "no";', 'recommends'],
  ['if (eval { require A }) { die "no" }', 'recommends'],
])('Perl: %j %s the module', async (code, type) => {
  const { packages } = await scan(tree({ 'usr/bin/demo': perl(code) }), {
    methods: 'no,perl',
    indexes: [indexOf('a')],
  });
  expect(packages[0][type]).toEqual(['perl(A)']);
});

test('the path leads from the entry to the use, in the JSON and in the text', async () => {
  const files = {
    'usr/bin/demo': sh('f() { /usr/lib/demo/h; }\n[ -n "$SYNC" ] && f'),
    'usr/lib/demo/h': sh('tool'),
  };
  expect(await problemOf(files)).toMatchObject({
    rule: 'option',
    path: [
      { file: '/usr/bin/demo', line: 3 },
      { file: '/usr/bin/demo', line: 2 },
      { file: '/usr/lib/demo/h', line: 2 },
    ],
  });
  expect(reqprov(['check', deb(files), '--root', apt.root, '--index', 'apt']).lines).toContain(
    '  Path: /usr/bin/demo:3 -> /usr/bin/demo:2 -> /usr/lib/demo/h:2',
  );
});

test.each(['aaa', 'zzz'])('a minor command named %s does not weaken the main one', async (name) => {
  const files = {
    'usr/bin/demo': sh('. /usr/share/demo/lib; f'),
    [`usr/bin/${name}`]: sh('. /usr/share/demo/lib; [ -n "$X" ] && f'),
    'usr/share/demo/lib': 'f() { tool; }',
  };
  expect((await problemOf(files)).rule).toBe('main-command');
});

test('a copy of the cron method, loaded as a plug-in, gives the same results', async () => {
  const folder = tree({ 'copy.json': readFileSync(`${PROJECT}/attrs/cron.json`, 'utf8') });
  buildSync({
    entryPoints: [`${PROJECT}/methods/cron.req.ts`],
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile: `${folder}/copy.req.mjs`,
  });
  const root = tree({ 'usr/bin/demo': sh(':'), 'etc/cron.d/demo': '@daily root a; type b && b\n' });
  const found = async (name) => {
    const { findings } = await scan(root, {
      methods: `no,${name}`,
      methodsDirs: [folder],
      indexes: [indexOf('a b')],
      distro: 'debian',
    });
    return findings.map((finding) => ({ ...finding, method: undefined }));
  };
  expect((await found('cron')).map(({ need }) => need)).toEqual(['feature', 'feature', 'optional']);
  expect(await found('copy')).toEqual(await found('cron'));
});

describe('the shape of a package', () => {
  test.each([
    [
      'the module behind its command',
      { 'usr/bin/x': python('import demo.cli'), [`${SITE}/demo/cli.py`]: 'import yaml' },
    ],
    ['an adapter beside it', { [`${SITE}/other_demo.py`]: 'import yaml' }],
  ])('a library can do without %s', async (_, files) => {
    const modules = ['__init__', 'a', 'b', 'c', 'd'].map((name) => [`${SITE}/demo/${name}.py`, '']);
    const built = deb({ ...Object.fromEntries(modules), ...files }, 'Depends: python3', {
      name: 'python3-demo',
    });
    expect(await problems(built, apt)).toEqual(['warning missing python3-yaml']);
  });

  test.each([
    ['', 'x', 'warning'],
    ['Requires-Dist: PyYAML', 'x', 'error'],
    ['Requires-Dist: PyYAML; extra == "y"', 'x', 'warning'],
    ['Requires-Dist: PyYAML; extra == "y"', '__init__', 'error'],
  ])('the metadata %j, with the import in %s.py, gives a %s', async (metadata, module, level) => {
    const files = {
      [`${SITE}/demo-1.dist-info/METADATA`]: `Name: demo\nVersion: 1\n${metadata}\n`,
      [`${SITE}/demo/__init__.py`]: '',
      [`${SITE}/demo/${module}.py`]: 'import yaml',
    };
    const built = deb(files, 'Depends: python3', { name: 'python3-demo' });
    expect(await problems(built, apt)).toEqual([`${level} missing python3-yaml`]);
  });

  test('a development package needs what its .pc file does, more than what its command does', async () => {
    const files = { 'usr/bin/demo-config': sh('tool'), 'usr/share/pkgconfig/demo.pc': PC };
    expect(await problems(deb(files, '', { name: 'libdemo-dev' }), apt)).toEqual([
      'error missing liba-dev',
      'warning missing tool',
    ]);
  });

  test('but one plain use is enough for an error', async () => {
    expect(await problems(deb('tool 2>/dev/null\n[ -x /usr/bin/demo ] && tool'), apt)).toEqual([
      'error missing tool',
    ]);
  });
});
