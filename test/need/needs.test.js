import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { LIBRARY, buildElf } from '../support/elf.js';
import { scanScript } from '../support/shell.js';
import { indexOf, json, reqprov, tree } from '../support/tools.js';

const sh = (text) => `#!/bin/sh\n${text}\n`;
const index = indexOf('a b c d e');
/** `core ~feature ?optional` */
const summary = ({ requires, recommends, suggests = [] }) =>
  [...requires, ...recommends.map((name) => `~${name}`), ...suggests.map((name) => `?${name}`)].join(' ');

/** Scans the files as the package demo. */
async function lean(files, options) {
  const root = tree(
    Object.fromEntries(Object.entries(files).map(([path, content]) => [`demo/${path}`, content])),
  );
  return scan(join(root, 'demo'), { methods: 'no,shell', indexes: [index], policy: 'lean', ...options });
}

describe('within a script', () => {
  test.each([
    ['case $1 in push) a ;; pull) b ;; esac', 'a b'],
    ['a; type b && b; type c || exit 1', 'a c ?b'],
    ['a; for o; do case $o in -x | --extra) b ;; esac; done', 'a ~b'],
    ['x=0; while getopts x o; do case $o in x) x=1 ;; esac; done; [ $x -eq 1 ] && b; a', 'a ~b'],
    ['[ "$1" = --gui ] && b; a', 'a ~b'],
    ['if [ -n "$DEMO_DEBUG" ]; then b; else a; fi', 'a ~b'],
    ['[ "${USE_B:-no}" = yes ] && b; [ "${USE_A:-yes}" = yes ] && a', 'a ~b'],
    ['USE=no; [ -r /etc/default/demo ] && . /etc/default/demo; [ $USE = no ] || b', '~b'],
    ['f() { [ -n "$TRACE" ] || return 0; b; }; f; a', 'a ~b'],
    ['f() { a; }; [ -n "$X" ] && f; f', 'a'],
    ['[ -n "$X" ] && { type b || exit 1; }', '~b'],
    ['case $1 in -f) file=$2 ;; esac; [ -n "$file" ] || exit 2; a', 'a'],
    ['[ -n "$HOME" ] && a; [ -d /sys/firmware/efi ] && b', 'a b'],
    ['b 2>/dev/null || true; f() { c; }; f >/dev/null 2>&1 || :; a', 'a ~b ~c'],
  ])('%s', async (script, expected) => {
    expect(summary((await scanScript(script, { policy: 'lean' })).packages[0])).toBe(expected);
  });
});

describe('within a package', () => {
  const three = { 'usr/bin/demo': sh('a'), 'usr/bin/demo-x': sh('b'), 'usr/bin/demo-y': sh('c') };
  test.each([
    ['the command of its name is the main one', three, 'a ~b ~c'],
    ['--main names others', three, 'b ~a ~c', { main: ['*-x'] }],
    ['the name comes from DEBIAN/control', { ...three, 'DEBIAN/control': 'Package: demo-y\n' }, 'c ~a ~b'],
    [
      'half of the commands count',
      { 'usr/bin/x': sh('a; b'), 'usr/bin/y': sh('a'), 'usr/bin/z': sh('c') },
      'a ~b ~c',
    ],
    [
      'a link leads to the main command',
      { 'usr/bin/demo': { link: '../lib/d/run' }, 'usr/lib/d/run': sh('a'), 'usr/lib/d/other': sh('b') },
      'a ~b',
    ],
    [
      'of a library, what the main command calls',
      {
        'usr/bin/demo': sh('. /usr/lib/d/lib; f'),
        'usr/bin/x': sh('. /usr/lib/d/lib; g'),
        'usr/lib/d/lib': 'f() { a; }\ng() { b; }\nh() { c; }\n',
      },
      'a ~b ~c',
    ],
    [
      'a helper, unless an option runs it',
      {
        'usr/bin/demo': sh('/usr/lib/d/x; [ "$1" = -y ] && /usr/lib/d/y'),
        'usr/lib/d/x': sh('a'),
        'usr/lib/d/y': sh('b'),
      },
      'a ~b',
    ],
    [
      'subcommands in files of their own',
      { 'usr/bin/demo': sh('exec "/usr/lib/d/cmd-$1"'), 'usr/lib/d/cmd-x': sh('a'), 'usr/lib/d/y': sh('b') },
      'a ~b',
    ],
    [
      'but not plug-ins',
      {
        'usr/bin/demo': sh('for p in /usr/lib/d/plugins/*; do "$p"; . "$p"; done; a'),
        'usr/lib/d/plugins/x': sh('b'),
      },
      'a ~b',
    ],
    [
      'services and scriptlets',
      { ...three, 'etc/init.d/d': sh('demo-x'), 'DEBIAN/postinst': sh('demo-y') },
      'a b c',
    ],
    ['a package of one hook', { 'etc/cron.daily/d': sh('a') }, 'a'],
    [
      'no optional shell',
      { 'usr/bin/x': sh(':'), 'usr/bin/y': '#!/bin/csh\n', 'etc/profile.d/z.fish': '#!/bin/fish\n' },
      '/bin/sh ~/bin/csh ~/bin/fish',
      { methods: 'no,shebang' },
    ],
  ])('%s', async (_, files, expected, options) => {
    expect(summary((await lean(files, options)).packages[0])).toBe(expected);
  });

  test('a public library is core, and a private one that nothing links is not', async () => {
    const needs = async (path) =>
      new Set(
        (
          await lean({ 'usr/bin/demo': sh(':'), [path]: buildElf(LIBRARY) }, { methods: 'no,elf' })
        ).findings.flatMap(({ need }) => need ?? []),
      );
    expect(await needs('usr/lib64/libdemo.so.1')).toEqual(new Set(['core']));
    expect(await needs('usr/lib64/demo/libdemo.so.1')).toEqual(new Set(['feature']));
  });

  test('a plug-in method may state the need', async () => {
    const methods = tree({
      'x.req.mjs':
        "export default { files: 'shell', run(file, out) { for (const need of ['core', 'feature', 'optional']) out.capability(need, { need }); } }",
    });
    const { packages } = await lean(
      { 'usr/bin/demo': '#!/bin/zsh\n', 'usr/lib/x': sh(':') },
      { methods: 'no,x', methodsDirs: [methods] },
    );
    expect(summary(packages[0])).toBe('core ~feature ?optional');
  });
});

describe('templates and examples', () => {
  test('give nothing unless they are run, and cannot fail a scan', async () => {
    const { packages, skipped, diagnostics } = await lean(
      {
        'usr/bin/demo': sh('/usr/share/d/examples/used'),
        'usr/share/d/examples/used': sh('a'),
        'usr/share/d/examples/x': sh('b'),
        'usr/share/d/y.in': sh('c; if @X@'),
      },
      { policy: 'strict' },
    );
    expect(packages[0].requires).toEqual(['a']);
    expect(skipped.filter(({ reason }) => reason === 'template').map(({ command }) => command)).toEqual([
      'b',
      'c',
    ]);
    expect(diagnostics.filter(({ level }) => level === 'error')).toEqual([]);
  });

  test.each([
    ['lib/D/Templates/X.pm', ['perl(D::Templates::X)']],
    ['examples/D/Templates/X.pm', []],
  ])('a private Perl module at %s provides %j', async (path, provides) => {
    const files = { 'usr/bin/demo': sh(':'), [`usr/share/d/${path}`]: 'package D::Templates::X;\n1;\n' };
    expect((await lean(files, { methods: 'no,perl' })).packages[0].provides).toEqual(provides);
  });

  test.each([
    [':', 'warning'],
    ['/usr/share/d/x; /usr/share/d/y', 'error'],
  ])('a broken script behind "%s" gives a %s', async (script, level) => {
    const files = { 'usr/bin/demo': sh(script), 'usr/share/d/x': '#!/bin/sh\r\n', 'usr/share/d/y': sh('if') };
    expect((await lean(files, { methods: 'yes' })).diagnostics).toMatchObject([{ level }, { level }]);
  });
});

describe('the policy', () => {
  const root = tree({ 'usr/bin/demo': sh('aa\n[ "$X" ] && bb\ntype cc && cc') });
  const common = ['--methods', 'no,shell', '--index', indexOf('aa bb cc')];

  test('strict keeps the types, and tells the needs', () => {
    expect(json(['scan', root, ...common]).findings.map(({ type, need }) => `${type} ${need}`)).toEqual([
      'requires core',
      'requires feature',
      'recommends optional',
    ]);
  });

  test('lean works in every format', () => {
    const run = (...args) => reqprov([...args, ...common, '--policy', 'lean']).lines;
    expect(run('scan', root)).toEqual(['Requires: aa', 'Recommends: bb', 'Suggests: cc']);
    expect(run('scan', root, '--format', 'deb')).toEqual([
      'reqprov:Depends=aa',
      'reqprov:Recommends=bb',
      'reqprov:Suggests=cc',
    ]);
    expect(run('suggests', `${root}/usr/bin/demo`)).toEqual(['cc']);
    expect(run('why', 'bb', root).at(-1)).toMatch(/^ {2}feature: only an option/);
  });
});
