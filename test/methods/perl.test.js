import { expect, test } from 'vitest';
import { analyze, scan } from '../../dist/index.js';
import { file, indexOf, tree } from '../support/tools.js';

const read = async (text) => (await analyze([file(text, 'M.pm')])).packages[0];
const short = (list, mark = '') =>
  list.map((name) => mark + name.replace(/^perl\((.*)\)/, '$1').replaceAll(' ', ''));

test.each([
  ['use A; use B::C qw(x); use D (); no E; no warnings; use\n F;', 'A B::C D E F'],
  [
    'use A 1.10 qw(x); use A 1.9; use B v1.2.3; use C 1.01, "x"; use constant 1 => 2;',
    'A>=1.9 B>=1.2.3 C>=1.01 constant',
  ],
  ['use 5.006; use v5.10; require 5.008001;', 'perl>=1:5.10'],
  ['use 5.006; require 5.008001;', 'perl>=0:5.008001'],
  [`use if 1, 'A';`, '?A if'],
  [
    `use parent qw(A B); use base 'C', "D"; use parent -norequire, 'E'; use base "F" . $x;`,
    'A B C D base parent',
  ],
  [
    `require A; require "B/C.pm"; require(D); require E or die; require $x; require "F/$y.pm"; use G'H;`,
    'A B::C D E G::H',
  ],
  ['BEGIN { require A } { require B; } package P { require C; } sub f { use D; }', 'A B C D'],
  [
    'eval { require A }; eval { require B; 1 } or f(); sub g { require C } my $h = sub { require D };',
    '?A ?B ?C ?D',
  ],
  [
    'if ($x) { require A } else { require B } require C if $x; $x and require D; $x ? require E : 0; do { require F } unless $x; require G;',
    '?A ?B ?C ?D ?E ?F G',
  ],
  ['sub f { require A } use A;', 'A'],
  [`use if $^O eq 'VMS', 'A'; use if f(1, 2), B => 'x'; require 'lib.pl';`, '?A ?B ?lib.pl if'],
  ['=head1 X\n\nuse A;\n\n=cut\nuse B; # use C;\n__END__\nuse D;', 'B'],
  [
    `print <<A, <<'B';\nuse A;\nA\nuse B;\nB\nprint $fh <<~C;\n  use C;\n  C\nuse D; $x = 1<<BITS;\nuse E;`,
    'D E',
  ],
  [
    `$x = "\nuse A;"; q{ { } ;use B; }; eval 'use C'; s{;use D;}\n{;use E;}x; m#;use F;#; tr/'/"/; use G;`,
    'G',
  ],
  [
    `$x = $a / 2; use A; $y = $b{s} / 3; split /'/; use B; $c = $#{$d}; $e = $'; %h = (y => 1, require => 2); -s $f; use C;`,
    'A B C',
  ],
  ['$x->require(A); $h{use} = 1; sub p($;$) { } use B;\nformat STDOUT =\nuse C; "\n.\nuse D;', 'B D'],
])('%j needs %s', async (text, expected) => {
  const { requires, recommends } = await read(text);
  expect([...short(requires), ...short(recommends, '?')].sort()).toEqual(expected.split(' ').sort());
});

test.each([
  [
    `package A; our $VERSION = '1.02'; $VERSION = eval $VERSION; package B::C; $B::C::VERSION = 2.10;`,
    'A=1.02 B::C=2.10',
  ],
  [
    'package A 1.2; package B v2.0.1 { } package C { our $VERSION = 3 } package D; our ($VERSION) = "4";',
    'A=1.2 B=2.0.1 C=3 D=4',
  ],
  [
    `package A; our $VERSION = qv('1.2.3'); package B; $VERSION = sprintf '%s', q$Revision: 1.5 $; package C; $VERSION = $A::VERSION;`,
    'A=1.2.3 B=1.5 C',
  ],
  ['package main; package\n Hidden; package A; my $VERSION = 1; $B::VERSION = 2; $x = "package C;";', 'A'],
])('%j provides %s', async (text, expected) => {
  expect(short((await read(text)).provides)).toEqual(expected.split(' '));
});

test('a script requires, but provides nothing and does not need its own packages', async () => {
  const root = tree({
    'usr/bin/x': "#!/usr/bin/perl -w\npackage Inner;\npackage main;\nuse base 'Inner';\nuse Own;\n",
    'usr/share/perl5/Own.pm': 'package Own;',
  });
  expect((await scan(root)).packages[0]).toMatchObject({
    requires: ['/usr/bin/perl', 'perl(base)'],
    provides: ['perl(Own)'],
  });
  expect((await scan(root, { methods: 'yes, noperl' })).packages[0]).toMatchObject({
    requires: ['/usr/bin/perl'],
    provides: [],
  });
});

test.each([
  ['has no package line', { 'usr/share/x/A/B.pm': 'sub f {} 1;' }, ''],
  ['has a line break after package', { 'usr/share/perl5/A/B.pm': 'package\n  A::B;' }, ''],
  ['is packed into the script', {}, `BEGIN { $fatpacked{"A/B.pm"} = <<'E';\npackage A::B;\nE\n}`],
])('a module of the package is not required if it %s', async (_, files, head) => {
  const root = tree({ ...files, 'usr/bin/x': `#!/usr/bin/perl\n${head}\nuse A::B; use C;` });
  expect((await scan(root)).packages[0].requires).toEqual(['/usr/bin/perl', 'perl(C)']);
});

test.each([
  ['usr/share/perl5/Own/JSON.pm', 'sub f {} 1;'],
  ['usr/share/x/Own/JSON.pm', 'package Own::JSON;'],
  ['usr/share/x/Own/JSON.pm', 'package\n Own::JSON;'],
])('%s with %j is not the module that its path ends like', async (path, text) => {
  const root = tree({ [path]: text, 'usr/bin/x': '#!/usr/bin/perl\nuse JSON;' });
  expect((await scan(root)).packages[0].requires).toContain('perl(JSON)');
});

test.each([
  [`system('a', '-x', $y); system "b $x | c"; exec 'sudo', 'd'`, 'a b c d sudo'],
  ['my $x = `a -l $y`; my @y = qx{b};', 'a b'],
  [`open F, "a $x |"; open(my $f, '|-', 'b', $x); open G, '<', 'c'; open H, 'd';`, 'a b'],
  [`system($x); system("$x a"); $o->system('b'); print "system('c')"; sub system { }`, ''],
  [`eval { system 'a' }; if ($^O eq 'darwin') { system 'b' }`, '?a ?b'],
])('%j runs %s', async (text, expected) => {
  const settings = { methods: 'no,perl', indexes: [indexOf('a b c d sudo')] };
  const [{ requires, recommends }] = (await scan(tree({ 'usr/bin/x': `#!/usr/bin/perl\n${text}` }), settings))
    .packages;
  expect([...requires, ...short(recommends, '?')].join(' ')).toBe(expected);
});

test('a here-document that is never closed gets a warning', async () => {
  expect((await analyze([file('use A;\nprint <<END;\nuse B;\n', 'M.pm')])).diagnostics).toMatchObject([
    { level: 'warning', line: 2, message: expect.stringContaining("never closed by 'END'") },
  ]);
});

test.each([
  ['fedora', 'use 5.010;', 'perl(:VERSION) >= 5.10.0'],
  ['rocky', 'require 5.006_001;', 'perl(:VERSION) >= 5.6.1'],
  ['fedora', 'use v5.6.1;', 'perl(:VERSION) >= 5.6.1'],
  ['fedora', 'use v5.36;', 'perl(:VERSION) >= 5.36.0'],
  ['opensuse', 'use 5.010;', 'perl >= 1:5.010'],
])('for %s, %s is %s', async (distro, code, expected) => {
  expect((await scan(tree({ 'a.pm': code }), { distro })).packages[0].requires).toEqual([expected]);
});
