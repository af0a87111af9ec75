import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const scratch = mkdtempSync(join(tmpdir(), 'reqprov-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

// Node reads extra certificates at start-up, which would blur every timing.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, XDG_CACHE_HOME: scratch };
const TIME = '/usr/bin/time';

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

const CACHE = join(scratch, 'reqprov');

export const cacheMegabytes = () =>
  readdirSync(CACHE).reduce((sum, name) => sum + statSync(join(CACHE, name)).size, 0) / 2 ** 20;

/** Seconds of wall time, and the peak resident memory in MB where GNU time is installed. */
export function measure(argv, input = '', emptiesCache = false) {
  if (emptiesCache) rmSync(CACHE, { recursive: true, force: true });
  const report = join(scratch, 'memory');
  const command = existsSync(TIME) ? [TIME, '--format=%M', `--output=${report}`, ...argv] : argv;
  const started = performance.now();
  const { stdout, error } = spawnSync(command[0], command.slice(1), { input, env, maxBuffer: 1 << 30 });
  const seconds = (performance.now() - started) / 1000;
  if (error && error.code !== 'EPIPE') throw error;
  const megabytes =
    command === argv ? NaN : Number(readFileSync(report, 'utf8').trim().split('\n').at(-1)) / 1024;
  return { seconds, megabytes, printed: stdout.length > 0 };
}
