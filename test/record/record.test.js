import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { deb, sh } from '../support/checking.js';
import { pluginArguments, rpmbuild, specFor } from '../support/databases.js';
import { blocksOf, page } from '../support/pages.js';
import { CLI, indexOf, cleanEnv, describeWith, exec, file, must, reqprov, tree } from '../support/tools.js';

/** A machine with a few packages, which a contents index describes. `inner` is what `outer` runs. */
const machine = tree({
  ...Object.fromEntries(
    ['tool', 'sibling', 'extra', 'inner', 'harness'].map((name) => [`bin/${name}`, sh('true')]),
  ),
  'bin/outer': sh('inner'),
  'share/words': 'a\n',
  'share/looked-at': 'a\n',
  'a.c': 'int unused;',
});
const OWNERS = {
  'bin/tool': 'kit',
  'bin/sibling': 'kit',
  'bin/extra': 'extra',
  'share/words': 'words',
  'share/looked-at': 'words',
  'bin/harness': 'harness',
};
const index = file(
  Object.entries(OWNERS)
    .map(([path, name]) => `${machine}/${path}\t${name}\n`)
    .join(''),
);

function setUp(files, { flags = [], old } = {}) {
  const root = tree(typeof files === 'string' ? { 'usr/bin/demo': sh(files) } : files);
  const output = old === undefined ? `${tree()}/demo.recording` : file(old);
  const env = { PATH: `${root}/usr/bin:${machine}/bin:/usr/bin:/bin`, LD_LIBRARY_PATH: `${machine}/lib` };
  return {
    root,
    output,
    env,
    args: ['record', root, '-o', output, '--index', index, '--index', 'auto', ...flags, '--', 'sh', '-c'],
  };
}

function record(files, code = 'demo', options = {}) {
  const { output, env, args } = setUp(files, options);
  const { status, stderr } = reqprov([...args, code], { env, cwd: tree() });
  const text = existsSync(output) ? readFileSync(output, 'utf8') : undefined;
  return {
    status,
    stderr,
    text,
    entries: text
      ?.split('\n')
      .slice(1, -1)
      .map((line) => line.replace('/usr/bin/demo ', '').replace(machine, '')),
  };
}
const prove = (files, code, ...flags) => record(files, code, { flags: ['--prove', ...flags] });
const isRunning = (pid) => /^[^Z]/.test(exec(['ps', '-o', 'stat=', '-p', pid.trim()]).stdout);

describeWith(['strace', 'gcc', 'ps'], 'record', () => {
  test.each([
    ['a computed name', 'a=to; "${a}ol"', 'demo', ['uses tool']],
    [
      'sh -c and wrappers',
      'sh -c "env timeout 9 tool"',
      'demo',
      ['uses env', 'uses sh', 'uses timeout', 'uses tool'],
    ],
    [
      'a working folder',
      `cd ${machine}/share; read a < words; ../bin/tool`,
      'demo',
      ['uses /share/words', 'uses tool'],
    ],
    [
      'a file that is named to a dependency',
      `cat ${machine}/share/words`,
      'demo',
      ['uses /share/words', 'uses cat'],
    ],
    ['a script that its interpreter is given', 'tool', 'sh -e "$(command -v demo)"', ['uses tool']],
    ['not what the harness uses', 'tool', `harness; cat ${machine}/share/words; demo`, ['uses tool']],
    ['not what a dependency runs', 'outer', 'demo', ['uses outer']],
    [
      'not a look, nor a file of no package',
      `test -r ${machine}/share/looked-at; command -v extra; echo > a; . ./a; read a < /proc/uptime`,
      'demo',
      [],
    ],
  ])('keeps %s', (_, script, code, entries) =>
    expect(record(script, code)).toMatchObject({ status: 0, entries }),
  );

  test('keeps what a compiled program links, loads and runs from a thread, and not what its library does', () => {
    const source = `#include <dlfcn.h>\n#include <pthread.h>\n#include <unistd.h>
      void *run(void *a) { execlp("tool", "tool", NULL); return a; }
      int main(void) { pthread_t t; dlopen("libloaded.so.2", RTLD_NOW); pthread_create(&t, 0, run, 0); pthread_join(t, 0); return 1; }`;
    writeFileSync(`${machine}/main.c`, source);
    const library = (name, ...more) =>
      `gcc -shared -o lib/${name} -Wl,-soname,${name},--no-as-needed a.c ${more}`;
    const steps = [
      'mkdir lib',
      library('libdeep.so.1'),
      library('libloaded.so.2'),
      library('liblinked.so.1', 'lib/libdeep.so.1'),
      'gcc -o main main.c -Wl,--no-as-needed,-rpath-link,lib lib/liblinked.so.1 -pthread -ldl',
    ];
    must(['sh', '-ec', steps.join('\n')], { cwd: machine });
    const { entries } = prove({ 'usr/bin/demo': { content: readFileSync(`${machine}/main`), mode: 0o755 } });
    expect(entries.filter((line) => !/lib(?:c|dl|pthread)\.so/.test(line))).toEqual([
      'needs liblinked.so.1',
      'copes-without libloaded.so.2',
      'needs tool',
    ]);
  });

  test("leaves out an interpreter's start-up", () =>
    expect(record({ 'usr/bin/demo': '#!/usr/bin/env perl\nuse strict;\nsystem "tool";\n' }).entries).toEqual([
      'uses tool',
    ]));

  test('takes a built package that is installed', () => {
    const installed = tree({ demo: sh('tool') });
    const { output, env } = setUp('');
    reqprov(
      [
        'record',
        deb({ [`${installed.slice(1)}/demo`]: sh('tool') }),
        '-o',
        output,
        '--',
        `${installed}/demo`,
      ],
      { env },
    );
    expect(readFileSync(output, 'utf8')).toBe(`reqprov recording 1\n${installed}/demo uses tool\n`);
  });

  test('names the commands that never ran, and fails if none did', () => {
    const files = { 'usr/bin/demo': sh(''), 'usr/bin/idle': sh('') };
    expect(record(files)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('never ran /usr/bin/idle\n'),
    });
    expect(record(files, 'tool')).toMatchObject({
      status: 1,
      text: undefined,
      stderr: expect.stringContaining('ran none'),
    });
  });

  test('a name may hold any bytes, and the second run writes the same', () => {
    const { root, output, env, args } = setUp('');
    writeFileSync(Buffer.from(`${root}/usr/bin/a #>"\n\xff`, 'latin1'), sh('tool'), { mode: 0o755 });
    const texts = [0, 1].map(
      () => (reqprov([...args, `${root}/usr/bin/a*`], { env }), readFileSync(output, 'latin1')),
    );
    expect(texts).toEqual(Array(2).fill('reqprov recording 1\n/usr/bin/a\\x20\\x23>"\\x0a\\xff uses tool\n'));
    expect(
      reqprov(['scan', root, '--index', index, '--path', `${machine}/bin`, '--recording', output]),
    ).toMatchObject({ stderr: '', stdout: expect.stringContaining('Requires: kit') });
  });

  test('keeps comments and typed lines, and takes no proof back', () => {
    const old =
      '# Ours\nreqprov recording 1\n# By hand\n/usr/bin/demo needs zip  # for -z\n/usr/bin/demo needs tool\n# The end\n';
    expect(record('tool; extra', 'demo', { old }).text).toBe(
      '# Ours\nreqprov recording 1\n/usr/bin/demo uses extra\n/usr/bin/demo needs tool\n# By hand\n/usr/bin/demo needs zip  # for -z\n# The end\n',
    );
  });

  test('leaves the old file if the command fails', () => {
    const old = 'reqprov recording 1\n';
    expect(record('tool; exit 3', 'demo', { old })).toMatchObject({
      status: 1,
      text: old,
      stderr: expect.stringContaining('status 3'),
    });
  });

  test.each([
    ['a need and an extra', 'set -e; tool; extra || true', ['copes-without extra', 'needs tool']],
    ['the commands of one package together', 'tool || sibling', ['needs tool']],
    ['a file', `read a < ${machine}/share/words`, ['needs /share/words']],
    ['nothing that every system has', 'cat /dev/null', ['uses cat']],
  ])('--prove hides %s', (_, script, entries) =>
    expect(prove(script, 'demo')).toMatchObject({ status: 0, entries }),
  );

  test.each([
    ['that the harness uses too', 'tool || true', 'tool && demo', 'uses that package itself'],
    ['without which the test hangs', 'tool || while :; do :; done', 'demo', '--timeout'],
  ])('--prove concludes nothing of a thing %s', (_, script, code, warning) =>
    expect(prove(script, code, '--timeout', '3')).toMatchObject({
      entries: ['uses tool'],
      stderr: expect.stringContaining(warning),
    }),
  );

  test.each(['test ! -e mark && : > mark', 'test ! -e mark && : > mark || { rm mark; false; }'])(
    '--prove refuses a test that is not stable: %s',
    (code) =>
      expect(prove('tool || true', `demo; ${code}`)).toMatchObject({
        status: 1,
        text: undefined,
        stderr: expect.stringContaining('not stable'),
      }),
  );

  test('does not wait for a daemon, and ends it', () => {
    const pid = `${tree()}/pid`;
    expect(record('tool', `setsid sleep 600 >&- 2>&- & echo $! > ${pid}; demo`).status).toBe(0);
    expect(isRunning(readFileSync(pid, 'utf8'))).toBe(false);
  });

  test.each(['SIGINT', 'SIGTERM'])('%s ends the whole process tree', async (signal) => {
    const [pid, { env, args }] = [`${tree()}/pid`, setUp('')];
    const child = spawn(process.execPath, [CLI, ...args, `setsid sleep 600 & echo $! > ${pid}; wait`], {
      env: { ...cleanEnv, ...env },
      stdio: 'ignore',
    });
    await vi.waitFor(() => expect(readFileSync(pid, 'utf8')).toMatch(/\n/), { timeout: 30_000 });
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    await vi.waitFor(() => expect(isRunning(readFileSync(pid, 'utf8'))).toBe(false));
  });

  test('says what to install or to allow', () => {
    const { env, args } = setUp('');
    expect(reqprov([...args, ':'], { env: { PATH: tree() } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('install the package strace'),
    });
    // A process can have only one tracer.
    expect(
      exec(['strace', '-f', '-e', 'trace=none', '-o', '/dev/null', process.execPath, CLI, ...args, ':'], {
        env,
      }).stderr,
    ).toContain('Allow ptrace');
  });
});

describeWith(['strace', 'rpmbuild', 'make'], "the manual's spec", () => {
  test('requires what its %check has proved', () => {
    const [head, section] = blocksOf(page('docs/record.md'), 'spec')[0].split('\n\n');
    const options = head.replace('--recording', `--index ${indexOf('tool')} --recording`);
    const prepared = section.replace(
      '\n',
      `\nprintf 'check:\\n\\tdemo\\n' > Makefile\nreqprov() { ${process.execPath} ${CLI} "$@"; }\n`,
    );
    const spec = specFor('demo', { 'usr/bin/demo': sh('"$(echo loot | rev)"') }, options) + prepared;
    const { rpms, stderr } = rpmbuild(spec, pluginArguments(undefined, '--policy', 'safe'), {
      env: { PATH: `${machine}/bin:${process.env.PATH}` },
    });
    expect(rpms.demo && must(['rpm', '-qp', '--requires', rpms.demo]).lines, stderr).toContain('tool');
  }, 60_000);
});
