// What a program's own runtime would find, and nothing else.
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { describeWith, exec, file, must, tree } from '../support/tools.js';

const LIB = '/usr/lib/x86_64-linux-gnu';
const apt = {
  indexes: ['apt'],
  root: aptRoot({
    ...ARCHIVE,
    nodejs: { files: ['/usr/bin/node'], version: '18.19.0+dfsg-6' },
    'node-a': ['/usr/share/nodejs/a/package.json'],
    'npm-global': ['/usr/lib/node_modules/global/package.json'],
    python3: { fields: 'Depends: python3-minimal, libpython3.11-stdlib\n' },
    'libpython3.11-stdlib': ['/usr/lib/python3.11/sqlite3/__init__.py'],
    php: ['/usr/bin/php'],
    'php-common': [],
    'php8.2-common': { files: ['/usr/lib/php/20220829/ctype.so'], fields: 'Provides: php-ctype\n' },
    'php8.2-sqlite3': ['/usr/lib/php/20220829/pdo_sqlite.so'],
    'php-sqlite3': { fields: 'Depends: php8.2-sqlite3\n' },
    libvips: [`${LIB}/libvips.so.42`],
  }),
};
const shown = async (files, depends, options) =>
  (
    await problems(deb(files, depends && `Depends: ${depends}`, { architecture: 'amd64', ...options }), apt)
  ).filter((line) => !line.startsWith('note'));
const program = buildElf({ interpreter: true });

describe('a Node.js application with its own node', () => {
  const MODULES = {
    'package.json':
      '{ "imports": { "#util": "./util.mjs", "#gone": "./gone.mjs", "#lacking": "./lacking.mjs", "#b": "b" } }',
    'util.mjs': '',
    'plain.js': '',
    'lacking.mjs': 'import "a";',
    'node_modules/b/package.json': '{}',
    'node_modules/b/index.js': '',
    'node_modules/b/more.js': '',
  };
  const application = (name, code) => ({
    'usr/bin/demo': sh(`exec /opt/demo/bin/node /opt/demo/${name}`),
    'opt/demo/bin/node': program,
    ...Object.fromEntries(
      Object.entries({ ...MODULES, [name]: code }).map(([path, text]) => [`opt/demo/${path}`, text]),
    ),
  });

  test.each([
    ['a.js', 'require("b"); require("b/more"); require("./plain"); require("#b")'],
    ['a.js', 'require("a")', 'a'],
    ['a.js', 'require("b/gone")', 'b/gone'],
    ['a.mjs', 'import "./plain.js"; import "#util"; import "b"'],
    ['a.mjs', 'import "./plain"', './plain'],
    ['a.mjs', 'import "#gone"', '#gone'],
    ['a.mjs', 'import "#lacking"', 'a'],
  ])('fails just when node does: %s: %s', async (name, code, lacking) => {
    const files = application(name, code);
    expect(await shown(files, 'node-a')).toEqual(lacking ? [`error unloadable ${lacking}`] : []);
    expect(exec([process.execPath, `${tree(files)}/opt/demo/${name}`]).status).toBe(lacking ? 1 : 0);
  });

  test('needs the libraries of an add-on that a module loads by a computed name', async () => {
    const addOn = (name, ...needed) => ({
      [`opt/demo/node_modules/${name}/package.json`]: '{}',
      [`opt/demo/node_modules/${name}/a.node`]: buildElf({ needed }),
    });
    const files = {
      ...application('a.js', 'require("b")'),
      'opt/demo/node_modules/b/package.json':
        '{ "optionalDependencies": { "b-linux-x64": "1", "b-linuxmusl-x64": "1" } }',
      ...addOn('b-linux-x64', 'libvips.so.42'),
      ...addOn('b-linuxmusl-x64', 'libc.musl-x86_64.so.1'),
    };
    expect(await shown(files, '')).toEqual(['error missing libvips']);
  });

  test('cannot run a node of mode 644', async () => {
    const root = tree({
      'DEBIAN/control': 'Package: demo\nVersion: 1\nArchitecture: amd64\n',
      'usr/bin/demo': sh('/opt/demo/bin/node'),
      'opt/demo/bin/node': { content: program, mode: 0o644 },
    });
    must(['dpkg-deb', '--nocheck', '-b', root, `${root}.deb`]);
    expect(await problems(`${root}.deb`, apt)).toEqual(['error unloadable /opt/demo/bin/node']);
  });
});

describe("the system's node", () => {
  const script = (path, code, more) => ({ 'usr/bin/demo': sh(`exec node /${path}`), [path]: code, ...more });
  test.each([
    ['usr/share/demo/a.mjs', 'import "a"', []],
    ['usr/lib/demo/a.mjs', 'import "a"', ['error unloadable a']],
    ['usr/lib/demo/a.js', 'require("a"); require("global")', []],
    ['usr/share/demo/a.js', 'require("node:sqlite")', ['error unloadable Node.js 22.13']],
    [
      'usr/share/demo/a.js',
      'const { execa, $ } = require("execa"); execa("tool"); $`other -a`',
      ['error missing other', 'error missing tool'],
    ],
  ])('%s: %s', async (path, code, expected) =>
    expect(await shown(script(path, code), 'nodejs, node-a, npm-global')).toEqual(expected),
  );

  test('does not search /usr/lib/node_modules', async () =>
    expect(
      await shown(
        script('opt/demo/a.js', 'require("global")', { 'opt/demo/node_modules/b/a.js': '' }),
        'nodejs, npm-global',
      ),
    ).toEqual(['error unloadable global']));

  test.each([
    ['^16.14 || >=20', []],
    ['>= 20.0.0', ['warning unloadable Node.js 20']],
  ])('is held against the engines %s', async (node, expected) => {
    const files = script('opt/demo/a.js', '#!/usr/bin/node\n', {
      'opt/demo/package.json': JSON.stringify({ engines: { node } }),
    });
    expect(await shown(files, 'nodejs')).toEqual(expected);
  });
});

describeWith(['python3'], 'a Python environment', () => {
  const SITE = 'opt/demo/lib/python3.11/site-packages';
  const MODULES = {
    'app/__init__.py': 'name = 1',
    'app/core.py': '',
    'app/space/a.py': '',
    'lazy/__init__.py': 'import sys\nsys.modules["lazy.made"] = sys',
  };
  const environment = (code, more) => ({
    'usr/bin/demo': `#!/opt/demo/bin/python3\n${code}\n`,
    'opt/demo/bin/python3': program,
    'opt/demo/pyvenv.cfg': '',
    ...Object.fromEntries(Object.entries(MODULES).map(([path, text]) => [`${SITE}/${path}`, text])),
    ...more,
  });

  test.each([
    ['from app import name, core\nimport app.space.a, lazy.made'],
    ['from app.cli import main', 'app.cli'],
    ['try:\n  import app.cli\nexcept ImportError:\n  pass'],
  ])('fails just when Python does: %s', async (code, lacking) => {
    expect(await shown(environment(code), '')).toEqual(lacking ? [`error unloadable ${lacking}`] : []);
    expect(exec(['python3', '-Bc', code], { cwd: `${tree(environment(code))}/${SITE}` }).status).toBe(
      lacking ? 1 : 0,
    );
  });

  test('that is a whole Python has each extension module built in or as a file', async () => {
    const files = environment('import math, sqlite3, zlib', {
      'opt/demo/lib/python3.11/os.py': '',
      'opt/demo/lib/python3.11/sqlite3/__init__.py': 'from _sqlite3 import *',
      'opt/demo/lib/python3.11/lib-dynload/zlib.cpython-311-x86_64-linux-gnu.so': buildElf({}),
      'opt/demo/lib/python3.11/_sysconfigdata_a.py':
        "a = {'MODBUILT_NAMES': 'zlib  '\n 'math  _sqlite3',\n 'MODSHARED_NAMES': 'zlib _sqlite3'}",
    });
    expect(await shown(files, '')).toEqual(['error unloadable _sqlite3']);
  });
});

test.each([
  ['#!/usr/bin/python3\nimport sqlite3', 'python3-minimal', ['error missing python3']],
  ['#!/usr/bin/python3\nimport sqlite3', 'python3', []],
  ['#!/usr/bin/php\n<?php new PDO("sqlite:" . $path);', 'php', ['error missing php-sqlite3']],
  ['#!/usr/bin/php\n<?php ctype_digit("1");', 'php, php-common', ['error missing php8.2-common | php-ctype']],
])('%s with Depends: %s', async (code, depends, expected) =>
  expect(await shown({ 'usr/bin/demo': code }, depends)).toEqual(expected),
);

test("Fedora's Ruby comes without json", async () => {
  const indexes = [
    tree(
      repodata({
        bash: ['/bin/sh'],
        ruby: ['/usr/bin/ruby'],
        'rubygem-json': { provides: ['rubygem(json)'] },
      }),
    ),
  ];
  const rpm = buildRpm(
    { '/usr/bin/demo': '#!/usr/bin/ruby\nrequire "json"\nrequire "csv"\n' },
    { requires: ['/usr/bin/ruby'] },
  );
  expect(await problems(file(rpm, 'a.rpm'), { indexes })).toEqual(['error missing rubygem-json']);
});

describeWith(['gcc', 'ldconfig', 'chroot'], "the loader's folders", () => {
  test.each([
    ['usr/lib64', true, false],
    ['usr/lib', false, true],
    ['usr/local/lib', false, false],
    ['usr/local/lib', true, true],
    ['usr/local/lib/x86_64-linux-gnu', true, true],
    ['usr/lib/x86_64-linux-gnu/glibc-hwcaps/x86-64-v2', false, true],
    ['opt/demo/lib', false, false],
    ['opt/demo/lib', true, true],
  ])('%s, with ldconfig: %s', async (folder, runsLdconfig, starts) => {
    const files = (main, library) => ({
      'usr/bin/demo': main,
      [`${folder}/libown.so.1`]: library,
      'etc/ld.so.conf.d/demo.conf': '/opt/demo/lib\n',
    });
    const built = files(
      buildElf({ interpreter: true, needed: ['libown.so.1'] }),
      buildElf({ soname: 'libown.so.1' }),
    );
    const scripts = runsLdconfig ? { triggers: 'activate-noawait ldconfig\n' } : {};
    expect(await shown(built, '', { scripts })).toEqual(starts ? [] : ['error unloadable libown.so.1']);
    // Only root can ask the real loader, and only Debian's has these folders.
    if (process.getuid() !== 0 || !existsSync(`${LIB}/libc.so.6`)) return;
    const root = tree({ ...files('', ''), 'a.c': 'int main(void) { return 0; }' });
    const steps = [
      `gcc -shared -Wl,-soname,libown.so.1 -o ${folder}/libown.so.1 a.c`,
      `gcc -o usr/bin/demo a.c -Wl,--no-as-needed ${folder}/libown.so.1`,
      `cp -L --parents ${LIB}/libc.so.6 /lib64/ld-linux-x86-64.so.2 /etc/ld.so.conf /etc/ld.so.conf.d/* .`,
      ...(runsLdconfig ? ['ldconfig -r .'] : []),
    ];
    must(['sh', '-ec', steps.join('\n')], { cwd: root });
    expect(exec(['chroot', root, '/usr/bin/demo']).status).toBe(starts ? 0 : 127);
  });
});
