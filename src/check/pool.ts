/** Shares packages out among processes. One that dies costs only the package that it had. */
import { type ChildProcess, fork } from 'node:child_process';
import { UsageError } from '../model/errors.js';
import type { ScanOptions } from '../pipeline/options.js';
import { atExit } from '../system/cleanup.js';
import { stat } from '../system/files.js';
import { ownFile } from '../system/installation.js';
import { type Outcome, inspect } from './inspect.js';
import type { ReleaseLink } from './releases.js';
import type { FromWorker, ToWorker } from './worker.js';

export interface PoolSettings {
  options: ScanOptions;
  link: ReleaseLink;
  jobs: number;
  /** The workers unpack below it, so that nothing of a dead one is left behind. */
  folder: string;
}

class Worker {
  private child: ChildProcess | undefined;
  private readonly stopped: () => void;

  constructor(private readonly settings: PoolSettings) {
    this.stopped = atExit(() => this.child?.kill('SIGKILL'));
  }

  inspect(path: string): Promise<Outcome> {
    const { link } = this.settings;
    const child = (this.child ??= fork(ownFile('dist/cli.cjs'), ['--check-worker'], {
      serialization: 'advanced',
      // The workers fill the cores, so more helper threads of V8 would only take turns with them.
      execArgv: ['--v8-pool-size=1'],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      env: { ...process.env, TMPDIR: this.settings.folder },
    }));
    // If it cannot be sent, the worker has died, which `exit` tells.
    const send = (message: ToWorker): boolean => child.send(message, () => {});
    return new Promise<Outcome>((resolve, reject) => {
      child.on('error', reject);
      child.on('exit', (status, signal) => {
        this.child = undefined;
        resolve({
          failure: `its analysis ended with ${signal ?? `the status ${status}`}, perhaps for lack of memory`,
        });
      });
      child.on('message', (message: FromWorker) => {
        if ('outcome' in message) resolve(message.outcome);
        else if ('usageError' in message) reject(new UsageError(message.usageError));
        else {
          (Reflect.apply(link[message.call], link, message.args) as Promise<unknown>).then(
            (answer) => send({ answer }),
            reject,
          );
        }
      });
      const options = Object.entries(this.settings.options).filter(
        ([name, value]) => typeof value !== 'function' && name !== 'tuner',
      );
      send({ path, options: Object.fromEntries(options) });
    }).finally(() => ['error', 'exit', 'message'].forEach((event) => child.removeAllListeners(event)));
  }

  stop(): void {
    this.stopped();
  }
}

/** `take` gets the outcomes in any order. */
export async function inspectAll(
  paths: readonly string[],
  settings: PoolSettings,
  take: (position: number, outcome: Outcome) => void,
): Promise<void> {
  const { options, link, jobs } = settings;
  // A log is a function, which only this process can call.
  if (paths.length === 1 || options.log) {
    for (const [position, path] of paths.entries()) {
      take(position, await inspect(path, options, link));
    }
    return;
  }
  const workers = paths.slice(0, jobs).map(() => new Worker(settings));
  // The largest go first, so that none of them keeps the others waiting at the end.
  const sizes = paths.map((path) => stat(path)?.size ?? 0);
  const queue = [...paths.entries()].sort(([a], [b]) => sizes[a]! - sizes[b]!);
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (let next; (next = queue.pop());) take(next[0], await worker.inspect(next[1]));
      }),
    );
  } finally {
    queue.length = 0;
    workers.forEach((worker) => worker.stop());
  }
}
