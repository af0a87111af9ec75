import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { describe, expect, test, vi } from 'vitest';
import { CLI, PROJECT, cleanEnv, exec, reqprov, tree } from '../support/tools.js';

const root = tree({ a: '#!/bin/zsh\n', b: '#!/bin/zsh\n' });
const module = (body) => ({
  'bad.req.mjs': `export default { files: {}, async run(file, out) { ${body} } };`,
});
const program = (body) => ({ 'bad.req': `#!/bin/sh\n${body}\n` });

/** A zombie has ended, even if nobody has collected it yet. */
function isRunning(pidFile) {
  return /^[^Z]/.test(exec(['ps', '-o', 'stat=', '-p', readFileSync(pidFile, 'utf8').trim()]).stdout);
}

describe('a plug-in that misbehaves fails the run, and the other results are kept', () => {
  test.each([
    ['throws', module('throw new Error("boom")'), 'boom'],
    [
      'throws later',
      module(
        'setTimeout(() => { throw new Error("late") }); await new Promise((done) => setTimeout(done, 500))',
      ),
      'late',
    ],
    ['cannot be loaded', { 'bad.req.mjs': 'export default {' }, 'Unexpected'],
    ['exports no method', { 'bad.req.mjs': 'export default 1' }, 'default-export'],
    ['loops', module('for (;;);'), 'timed out', '2'],
    ['never settles', module('await new Promise(() => {})'), 'never settle'],
    ['exits early', module('process.exit(0)'), 'exited before'],
    ['floods its results', module('for (let i = 0; ; i++) out.capability("x".repeat(4000) + i)'), '64 MiB'],
    ['reports rubbish', module('out.capability("a b c")'), 'no valid dependency'],
    ['reports no string', module('out.command(5)'), 'must be a string'],
    ['is a program that fails', program('echo sorry >&2; exit 3'), 'status 3: sorry'],
    ['is a program that hangs', program('sleep 100'), 'timed out', '2'],
    ['is a program that floods', program('yes'), '64 MiB'],
    ['is a program that is killed', program('kill -9 $$'), 'SIGKILL'],
    [
      'is a program that prints rubbish',
      program("printf '%%{evil}\\n\\033[2J\\n(a or\\n;/etc/passwd\\n'"),
      'no valid dependency',
    ],
    ['is a program that cannot start', { 'bad.req': '#!/no/such\n' }, 'could not be started'],
  ])('it %s', (_, files, message, timeout = '60') => {
    const { lines, stderr, status } = reqprov([
      'scan',
      root,
      '--methods-dir',
      tree(files),
      '--timeout',
      timeout,
      '--exclude',
      '^xxx',
    ]);
    expect(stderr).toMatch(new RegExp(`^bad.req: .*error: .*${message}`));
    expect(stderr).not.toMatch(/^\s+at |\x1b/m);
    expect([lines, status]).toEqual([['Requires: /bin/zsh'], 1]);
  });

  test('what it prints does not reach the results, and what it found before a fault does', () => {
    const folder = tree(
      module('console.log("noise"); if (file.path === "/b") process.exit(1); out.capability("found")'),
    );
    expect(reqprov(['scan', root, '--methods-dir', folder]).lines).toEqual([
      'Requires: /bin/zsh',
      'Requires: found',
    ]);
  });

  test.each(['wait', 'exit 0'])('no child of it is left behind when it does %s', async (ending) => {
    const folder = tree(program(`sleep 100 & echo $! > "$0.pid"; ${ending}`));
    reqprov(['scan', root, '--methods-dir', folder, '--timeout', '2']);
    await vi.waitFor(() => expect(isRunning(`${folder}/bad.req.pid`)).toBe(false), 10_000);
  });
});

test.each(['SIGINT', 'SIGTERM'])('%s ends the run and its plug-ins, quietly', async (signal) => {
  const folder = tree(program('sleep 100 & echo $! > "$0.pid"; wait'));
  const child = spawn(process.execPath, [CLI, 'scan', root, '--methods-dir', folder], { env: cleanEnv });
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (printed += chunk));
  await vi.waitFor(() => expect(isRunning(`${folder}/bad.req.pid`)).toBe(true), 30_000);
  child.kill(signal);
  expect([await once(child, 'close'), printed]).toEqual([[null, signal], '']);
  await vi.waitFor(() => expect(isRunning(`${folder}/bad.req.pid`)).toBe(false), 10_000);
});

test('SIGINT ends a method that never waits, and leaves no files', async () => {
  const scratch = tree();
  const code = `import { interruptibly, withScratchFolder } from './src/system/cleanup.ts';
    withScratchFolder(async () => interruptibly(() => { process.stdout.write('busy'); for (;;); }));`;
  const [{ text }] = buildSync({
    stdin: { contents: code, resolveDir: PROJECT },
    bundle: true,
    platform: 'node',
    write: false,
  }).outputFiles;
  const child = spawn(process.execPath, ['-e', text], { env: { TMPDIR: scratch } });
  await once(child.stdout, 'data');
  expect(readdirSync(scratch)).toHaveLength(1);
  child.kill('SIGINT');
  expect([await once(child, 'close'), readdirSync(scratch)]).toEqual([[null, 'SIGINT'], []]);
});

describe('output that cannot be written', () => {
  const many = tree({ 'M.pm': Array.from({ length: 20_000 }, (_, i) => `use M${i};`).join('\n') });
  const into = (sink) =>
    exec([
      'bash',
      '-c',
      `"$0" "$1" scan "$2" ${sink}; exit "\${PIPESTATUS[0]}"`,
      process.execPath,
      CLI,
      many,
    ]);

  test('a closed pipe ends the run as SIGPIPE would', () => {
    expect(into('| head -1')).toMatchObject({ lines: ['Requires: perl(M0)'], stderr: '', status: 141 });
  });

  test('a slow reader gets everything', () => {
    expect(into('| (sleep 1; wc -l)')).toMatchObject({ lines: ['20000'], status: 0 });
  });

  test('a full disk is an error', () => {
    expect(into('> /dev/full')).toMatchObject({
      stderr: expect.stringContaining('no space left'),
      status: 1,
    });
  });
});
