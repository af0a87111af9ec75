import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, scan } from '../../dist/index.js';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { describeWith, file, indexOf, must, tree } from '../support/tools.js';

const LIB = '/usr/lib/x86_64-linux-gnu';
const apt = {
  indexes: ['apt'],
  root: aptRoot({
    ...ARCHIVE,
    'python3-minimal': { files: ['/usr/bin/python3'], version: '3.11.2-1' },
    libc6: { files: [`${LIB}/libc.so.6`], version: '2.36-9' },
    'libstdc++6': { files: [`${LIB}/libstdc++.so.6`], version: '8.3.0-6' },
    libssl3: { files: [`${LIB}/libssl.so.3`, `${LIB}/libcrypto.so.3`], version: '3.0.9' },
    'libssl-dev': [`${LIB}/libssl.so`],
    vendor: ['/etc/ld.so.conf.d/vendor.conf', '/usr/lib/vendor/libvendor.so.1'],
    nodejs: ['/usr/bin/node'],
    'lua5.4': ['/usr/bin/lua5.4'],
    daemon: ['/usr/sbin/daemon'],
  }),
};
const program = (needed, more) => buildElf({ interpreter: true, needed: needed.split(' '), ...more });
const library = (soname, more) => buildElf({ soname, ...more });
const members = (files) =>
  Object.entries(files).map(([name, content]) =>
    typeof content.link === 'string' ? { name, type: '2', target: content.link } : { name, content },
  );
const packageOf = (files, fields, scripts) => deb(members(files), fields, { architecture: 'amd64', scripts });
const shown = async (...args) =>
  (await problems(packageOf(...args), apt)).filter((line) => !line.startsWith('note'));
const unit = (lines) => ({ 'lib/systemd/system/demo.service': `[Service]\n${lines}\n` });

describe('libraries', () => {
  const APP = { 'opt/demo/app': program('libown.so.1'), 'opt/demo/lib/libown.so.1': library('libown.so.1') };
  const OFF_PATH = ['error unloadable libown.so.1'];

  test.each([
    [
      'one that the release lacks',
      { 'usr/bin/demo': program('libssl.so.1.1') },
      '',
      ['error unloadable libssl.so.1.1'],
    ],
    [
      'one whose name rpm would not write',
      { 'usr/bin/demo': program('core.so') },
      '',
      ['error unloadable core.so'],
    ],
    [
      'a path of the build machine',
      { 'usr/bin/demo': program('/build/liba.so') },
      '',
      ['error unloadable /build/liba.so'],
    ],
    ['a relative path', { 'usr/bin/demo': program('lib/liba.so') }, '', ['error unloadable lib/liba.so']],
    ['a private one off the path', { ...APP, 'usr/bin/demo': { link: '/opt/demo/app' } }, '', OFF_PATH],
    [
      'ld.so.conf.d, without ldconfig',
      { ...APP, ...unit('ExecStart=/opt/demo/app'), 'etc/ld.so.conf.d/demo.conf': '/opt/demo/lib/\n' },
      '',
      OFF_PATH,
    ],
    [
      "a unit's environment",
      { ...APP, ...unit('Environment="A=b" LD_LIBRARY_PATH=/opt/demo/lib\nExecStart=/opt/demo/app') },
      '',
      [],
    ],
    [
      "a unit's file",
      {
        ...APP,
        ...unit('EnvironmentFile=-/etc/demo\nExecStart=/opt/demo/app'),
        'etc/demo': 'LD_LIBRARY_PATH="/opt/demo/lib"',
      },
      '',
      [],
    ],
    [
      'env in a launcher',
      { ...APP, 'usr/bin/demo': sh('exec env LD_LIBRARY_PATH=/opt/demo/lib /opt/demo/app') },
      '',
      [],
    ],
    [
      'a folder that is computed',
      { ...APP, 'usr/bin/demo': sh('LD_LIBRARY_PATH=$(where)/lib /opt/demo/app') },
      '',
      [],
    ],
    [
      'a launcher that names another folder',
      {
        ...APP,
        'usr/bin/demo': sh('cd /opt/demo\nexport LD_LIBRARY_PATH=/opt/demo:$LD_LIBRARY_PATH\n./app'),
      },
      '',
      OFF_PATH,
    ],
    [
      'a unit that goes past the launcher',
      {
        ...APP,
        'usr/bin/demo': sh('LD_LIBRARY_PATH=/opt/demo/lib /opt/demo/app'),
        ...unit('ExecStart=/opt/demo/app'),
      },
      '',
      OFF_PATH,
    ],
    [
      "a dependency's folder",
      { 'usr/bin/demo': program('libvendor.so.1') },
      'Depends: vendor',
      ['warning unloadable libvendor.so.1'],
    ],
    [
      'a minor command',
      { 'usr/bin/demo': sh(''), 'usr/bin/extra': program('libssl.so.3 libcrypto.so.3') },
      '',
      ['error missing libssl3'],
    ],
    [
      'a program under /opt',
      { 'opt/demo/demo': program('libssl.so.3'), 'opt/demo/a': sh('true'), 'opt/demo/b': sh('true') },
      '',
      ['error missing libssl3'],
    ],
    [
      'add-ons for other systems',
      {
        'usr/bin/demo': sh(''),
        'opt/demo/a.node': library('a', { needed: ['libc.musl-x86_64.so.1'] }),
        'opt/demo/b.node': library('b', { machine: 183, needed: ['libc.so.6'] }),
      },
      '',
      [],
    ],
    [
      'a command for another machine',
      { 'usr/bin/demo': program('libc.so.6', { machine: 183 }) },
      'Depends: libc6',
      ['error unloadable libc.so.6'],
    ],
    [
      'an own library that is too old',
      {
        'usr/bin/demo': program('libown.so.1', { runPath: '/opt/demo', needs: { 'libown.so.1': ['V2'] } }),
        'opt/demo/libown.so.1': library('libown.so.1', { defines: ['V1'] }),
      },
      '',
      OFF_PATH,
    ],
  ])('%s', async (_, files, fields, expected) => expect(await shown(files, fields)).toEqual(expected));

  test.each([
    ['libc.so.6', 'GLIBC_2.39', 'libc6 (>= 2.39)', ['error unloadable libc.so.6']],
    ['libc.so.6', 'GLIBC_2.34', 'libc6 (>= 2.17)', ['warning too-low libc6 (>= 2.34)']],
    ['libc.so.6', 'GLIBC_2.34', 'libc6', ['warning too-low libc6 (>= 2.34)']],
    ['libc.so.6', 'GLIBC_2.34', 'libc6 (>= 2.35)', []],
    ['libc.so.6', 'GLIBC_2.2.5', 'libc6', []],
    ['libstdc++.so.6', 'GLIBCXX_3.4.23', 'libstdc++6 (>= 8)', ['warning too-low libstdc++6 (>= 10.2)']],
    ['libstdc++.so.6', 'GLIBCXX_3.4.29', 'libstdc++6 (>= 8)', ['error unloadable libstdc++.so.6']],
  ])('%s %s with Depends: %s', async (soname, version, depends, expected) => {
    const files = { 'usr/bin/demo': program(soname, { needs: { [soname]: [version] } }) };
    expect(await shown(files, `Depends: ${depends}`)).toEqual(expected);
  });

  test('a problem shows each soname with its file, and the line has the minimum', async () => {
    const files = {
      'usr/bin/demo': program('libssl.so.3 libcrypto.so.3', { needs: { 'libssl.so.3': ['OPENSSL_3.0.3'] } }),
    };
    const [problem] = (await check(packageOf(files), apt)).checked[0].problems;
    expect(problem.uses.map(({ file, command }) => `${file} ${command}`)).toEqual([
      '/usr/bin/demo libcrypto.so.3',
      '/usr/bin/demo libssl.so.3',
    ]);
    expect(problem.fix).toEqual(['Depends: libssl3 (>= 3.0.3)']);
  });

  test('without a repository the level is lower, and the reason says why', async () => {
    const { checked } = await check(packageOf({ 'usr/bin/demo': program('libgone.so.1') }), {
      indexes: [indexOf('ls')],
    });
    expect(checked[0].problems.find(({ kind }) => kind === 'unloadable')).toMatchObject({
      level: 'warning',
      rule: 'no-repository',
    });
  });

  test('--unused reports libraries that nothing links', async () => {
    const found = await problems(
      packageOf({ 'usr/bin/demo': program('libc.so.6') }, 'Depends: libc6, libssl3, libssl-dev'),
      { ...apt, unused: true },
    );
    expect(found).toEqual(['note unused libssl-dev', 'note unused libssl3']);
  });

  test("an rpm's sonames and versions are one problem, and an add-on's requirement names its file", async () => {
    const provides = ['libc.so.6()(64bit)', 'libc.so.6(GLIBC_2.4)(64bit)', 'libm.so.6()(64bit)'];
    const indexes = [
      tree(
        repodata({
          'c-libs': { files: ['/usr/lib64/libc.so.6', '/usr/lib64/libm.so.6'], provides },
          bash: ['/bin/sh'],
        }),
      ),
    ];
    const musl = 'libc.musl-x86_64.so.1';
    const rpm = buildRpm(
      {
        '/usr/bin/demo': program('libc.so.6 libm.so.6', {
          needs: { 'libc.so.6': ['GLIBC_2.4', 'GLIBC_2.39'] },
        }),
        '/opt/demo/a.node': library('a', { needed: [musl] }),
      },
      { requires: [`${musl}()(64bit)`] },
    );
    const found = (await check(file(rpm, 'demo.rpm'), { indexes })).checked[0].problems;
    const errors = found.filter(({ level }) => level === 'error');
    expect(errors.map(({ kind, dependency, uses }) => `${kind} ${dependency} ${uses[0].file}`)).toEqual([
      `unsatisfiable ${musl}()(64bit) /opt/demo/a.node`,
      'unloadable libc.so.6 /usr/bin/demo',
      'missing libc.so.6()(64bit) /usr/bin/demo',
    ]);
  });
});

describeWith(['gcc'], 'compiled programs', () => {
  const compiled = (code, ...flags) => {
    const cwd = tree({ 'a.c': code });
    must(['gcc', 'a.c', ...flags], { cwd });
    return { 'usr/bin/demo': readFileSync(`${cwd}/a.out`) };
  };

  test('a soname is a note if the file imports dlopen', async () => {
    const code = (call) => `#include <dlfcn.h>\n#include <stdio.h>\nint main(void) { return !${call}; }`;
    const found = (call) => problems(packageOf(compiled(code(call), '-ldl')), apt);
    expect(await found('dlopen("libssl.so.3", 1)')).toContain('note missing libssl3');
    expect(await found('puts("libssl.so.3")')).not.toContain('note missing libssl3');
  });

  test("the build machine's loader is a broken path", async () => {
    const files = compiled('int main(void) { return 0; }', '-Wl,--dynamic-linker=/nix/store/x/ld.so');
    expect(await shown(files)).toContain('error broken-path /nix/store/x/ld.so');
  });
});

describe('paths', () => {
  const RUN = { 'usr/bin/demo': sh('exec /opt/demo/env/bin/run'), 'opt/demo/data': 'x' };
  const BROKEN = ['error broken-path /opt/demo/env/bin/run'];

  test.each([
    [
      'an interpreter in /tmp',
      { 'usr/bin/demo': '#!/tmp/build/bin/python3\n' },
      ['error broken-path /tmp/build/bin/python3'],
    ],
    ['a unit with another folder', unit('ExecStart=/usr/bin/daemon'), ['error broken-path /usr/bin/daemon']],
    [
      'a dangling command',
      { 'usr/bin/demo': { link: '../../opt/demo/run' } },
      ['error broken-path /opt/demo/run'],
    ],
    [
      "an interpreter's script",
      { 'usr/bin/demo': sh('cd /opt/demo && sh start.sh') },
      ['error broken-path /opt/demo/start.sh'],
    ],
    ['a dangling link to data', { 'usr/bin/demo': sh(''), 'usr/share/demo/a': { link: '/opt/a' } }, []],
    ['an alternative', { 'usr/bin/demo': sh('/usr/bin/lua') }, []],
    ['configuration', { 'usr/bin/demo': sh('. /etc/demo/site\n. /opt/demo/site.conf') }, []],
    ['what the script makes', { 'usr/bin/demo': sh('cat > /tmp/a/b\n/tmp/a/b') }, []],
    [
      'one of several values',
      {
        'usr/bin/demo': sh('d=/usr/bin\n[ -f $d/data ] || d=/opt/demo\n. $d/lib.sh'),
        'opt/demo/lib.sh': ':',
      },
      [],
    ],
    [
      "behind the package's link",
      { 'usr/bin/demo': sh('/opt/demo/jre/bin/java'), 'opt/demo/jre': { link: '/usr/lib/jvm/default' } },
      [],
    ],
  ])('%s', async (_, files, expected) => expect(await shown(files)).toEqual(expected));

  test.each([
    ['make-env /opt/demo/env', []],
    ['home=/opt/demo\ncd "$home"\nmake-env env', []],
    ['tar -xf /opt/demo/data -C /opt/demo', []],
    ['ln -s /usr/lib/demo /opt/demo/env', []],
    ['chown -R demo /opt/demo\nchmod +x /opt/demo/env/bin/run', BROKEN],
    ['ln -s /opt/demo/env/bin/run /usr/bin/run', BROKEN],
  ])('the postinst %j', async (code, expected) =>
    expect(await shown(RUN, '', { postinst: sh(code) })).toEqual(expected),
  );
});

describe('runtimes', () => {
  const NODE = {
    'opt/demo/bin/node': sh(''),
    'opt/demo/cli': '#!/usr/bin/env node\n',
    'opt/demo/node_modules/a/bin/a': sh('tool'),
  };
  const venv = (version, settings = '', site = `opt/demo/env/lib/python${version}/site-packages`) => ({
    'opt/demo/env/pyvenv.cfg': `home = /usr/bin\nversion = ${version}.2\n${settings}`,
    'opt/demo/env/bin/python': { link: 'python3' },
    'opt/demo/env/bin/python3': { link: '/usr/bin/python3' },
    'opt/demo/env/bin/pip': '#!/build/env/bin/python\n',
    [`${site}/lib/__init__.py`]: 'from lib import part\nimport _multibytecodec\ndef f():\n  import absent\n',
    [`${site}/lib/part.py`]: '',
    [`${site}/idle.py`]: 'import yaml\n',
  });
  const script = (code) => ({ 'usr/bin/demo': `#!/opt/demo/env/bin/python\n${code}\n` });

  test('PATH holds for all that the launcher starts, in scan too', async () => {
    const launcher = (code) => ({
      ...NODE,
      'usr/bin/demo': sh(`${code}\n/opt/demo/cli`),
      'usr/bin/env': sh(''),
    });
    expect(await shown(launcher('PATH=/opt/demo/bin:$PATH'))).toEqual([]);
    expect(await shown(launcher(''))).toEqual(['error missing nodejs']);
    expect((await scan(tree(launcher('PATH=/opt/demo/bin:$PATH')), apt)).packages[0].requires).toEqual([
      '/bin/sh',
    ]);
  });

  test.each([
    ['its own modules', { ...venv('3.11'), ...script('import lib') }, []],
    ["the system's", { ...venv('3.11'), ...script('import yaml') }, ['error unloadable yaml']],
    [
      'an open one',
      { ...venv('3.11', 'include-system-site-packages = true'), ...script('import yaml') },
      ['error missing python3-yaml'],
    ],
    ['another version', { ...venv('3.9'), ...script('import lib') }, ['error unloadable lib']],
    [
      '-m in a launcher',
      { ...venv('3.11'), 'usr/bin/demo': sh('exec /opt/demo/env/bin/python -m idle') },
      ['error unloadable yaml'],
    ],
    [
      "a unit's script",
      {
        ...venv('3.11'),
        ...unit('WorkingDirectory=/opt/demo\nExecStart=/opt/demo/env/bin/python app.py'),
        'opt/demo/app.py': 'import lib, gone',
      },
      ['error unloadable gone'],
    ],
    [
      "a command for the system's Python beside it",
      { ...venv('3.11'), 'usr/bin/demo': '#!/usr/bin/python3\nimport yaml\n' },
      ['error missing python3-yaml'],
    ],
    [
      'a whole Python',
      {
        'opt/demo/env/bin/python': sh(''),
        'opt/demo/env/lib/python3.12/os.py': 'import java',
        ...script('import os, yaml'),
      },
      ['error unloadable yaml'],
    ],
  ])('an environment: %s', async (_, files, expected) =>
    expect(await shown(files, 'Depends: python3')).toEqual(expected),
  );

  test("jpackage's launcher needs its runtime and its jars", async () => {
    const runtime = ['libjli.so', 'server/libjvm.so', 'libjava.so', 'modules'].map((name) => [
      `opt/demo/lib/runtime/lib/${name}`,
      'x',
    ]);
    const files = {
      'opt/demo/bin/demo': buildElf({ interpreter: true }),
      'opt/demo/lib/app/demo.cfg': '[Application]\napp.classpath=$APPDIR/a.jar\n',
    };
    expect(await shown({ ...files, ...Object.fromEntries(runtime), 'opt/demo/lib/app/a.jar': 'x' })).toEqual(
      [],
    );
    expect(await shown({ ...files, ...Object.fromEntries(runtime.slice(1)) })).toEqual([
      'error broken-path /opt/demo/lib/app/a.jar',
      'error broken-path /opt/demo/lib/runtime/lib/libjli.so',
    ]);
  });
});
