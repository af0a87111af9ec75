import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PROJECT, 'dist/cli.cjs');

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'reqprov-test-')));
chmodSync(scratch, 0o755);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Makes a folder. A file is its text, `{ content, mode }` or `{ link }`. Text that begins with #! is executable. */
export function tree(files = {}) {
  const root = mkdtempSync(join(scratch, 'tree-'));
  chmodSync(root, 0o755);
  for (const [path, given] of Object.entries(files)) {
    const { content, mode, link } =
      typeof given === 'string' || Buffer.isBuffer(given) ? { content: given } : given;
    const target = join(root, path);
    mkdirSync(dirname(target), { recursive: true });
    if (link !== undefined) {
      symlinkSync(link, target);
      continue;
    }
    writeFileSync(target, content);
    chmodSync(target, mode ?? (/^(#!|\x7fELF)/.test(content.toString('latin1', 0, 4)) ? 0o755 : 0o644));
  }
  return root;
}

export const file = (content, name = 'file') => join(tree({ [name]: content }), name);
export const executable = (content) => ({ content, mode: 0o755 });

/** A contents index in which each command is a package of its own name, unless it is given as `command:package`. */
export function indexOf(commands) {
  const entries = commands.split(/\s+/).map((entry) => entry.split(':'));
  return file(
    entries
      .map(([name, owner = name]) => `${name.startsWith('/') ? '' : '/usr/bin/'}${name}\t${owner}\n`)
      .join(''),
  );
}

export const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(RPM_|REQPROV_|NO_COLOR|NODE_EXTRA_CA|\w+_proxy$)/i.test(name),
  ),
);

export function exec(argv, { env, ...options } = {}) {
  const settings = {
    encoding: 'utf8',
    input: '',
    maxBuffer: 1 << 28,
    timeout: 100_000,
    env: { ...cleanEnv, ...env },
    ...options,
  };
  const { stdout, stderr, status, error } = spawnSync(argv[0], argv.slice(1), settings);
  if (error && error.code !== 'EPIPE') throw error;
  return { stdout, stderr, status, lines: stdout.split('\n').filter(Boolean) };
}

/** Runs a tool that sets a test up, and so must succeed. */
export function must(argv, options) {
  const result = exec(argv, options);
  if (result.status !== 0) throw new Error(`${argv.join(' ')} failed:\n${result.stdout}${result.stderr}`);
  return result;
}

export const reqprov = (args, options) => exec([process.execPath, CLI, ...args], options);

export function json(args, options) {
  const { stdout, ...rest } = reqprov([...args, '--format', 'json'], options);
  return { ...JSON.parse(stdout), ...rest };
}

/** Tests that need real tools are skipped without them, and say so. In CI that is a failure. */
export function describeWith(tools, title, body) {
  const missing = tools.filter((tool) => spawnSync('sh', ['-c', 'command -v "$0"', tool]).status !== 0);
  if (missing.length === 0) return describe(title, body);
  if (process.env.CI) throw new Error(`CI needs ${missing.join(', ')}`);
  console.warn(`Skipping "${title}": ${missing.join(', ')} not installed`);
  return describe.skip(title, body);
}

/** Returns a function that pipes bytes through a program, such as a compressor. */
export const through =
  (...argv) =>
  (input) =>
    execFileSync(argv[0], argv.slice(1), { input, maxBuffer: 1 << 28, stdio: 'pipe' });
