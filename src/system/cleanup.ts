import type { EventEmitter } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, rmdirSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Script } from 'node:vm';
import { causeOf } from '../model/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const pending = new Set<() => void>();

function runAll(): void {
  [...pending].reverse().forEach((cleanUp) => cleanUp());
}

function onSignal(signal: NodeJS.Signals): void {
  runAll();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** Only while there is something to clean up: at other times a signal must end the process at once, even when it is busy. */
function listen(action: 'on' | 'off'): void {
  process[action]('exit', runAll);
  for (const signal of SIGNALS) process[action](signal, onSignal);
}

/** Runs `action` once: when the returned function is called, or else when the process ends or is interrupted. */
export function atExit(action: () => unknown): () => void {
  const cleanUp = (): void => {
    if (!pending.delete(cleanUp)) return;
    action();
    if (pending.size === 0) listen('off');
  };
  if (pending.size === 0) listen('on');
  pending.add(cleanUp);
  return cleanUp;
}

/** It takes half the time of `rmSync`, to which it leaves any trouble, such as a name that is not UTF-8. */
function removeFolder(folder: string): void {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      (entry.isDirectory() ? removeFolder : unlinkSync)(`${folder}/${entry.name}`);
    }
    rmdirSync(folder);
  } catch {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Lends `use` a private, empty folder. */
export async function withScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), 'reqprov-'));
  } catch (error) {
    throw new Error(`cannot make a folder in ${tmpdir()}: ${causeOf(error)}; set TMPDIR`, { cause: error });
  }
  const cleanUp = atExit(() => removeFolder(folder));
  try {
    return await use(folder);
  } finally {
    // A signal that came during work that never waits is delivered only now, and only while its listener is there.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    cleanUp();
  }
}

/** For a child that may be too busy to see that its parent was killed. A thread of its own watches. */
export function dieWithParent(): EventEmitter {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const watch = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 500)`;
  const thread = new Worker(watch, { eval: true, resourceLimits: { maxYoungGenerationSizeMb: 1 } });
  thread.unref();
  return thread;
}

let sandbox: { work?: () => unknown } | undefined;
let call: Script | undefined;

/** For long work that never waits. A listener would hear of Ctrl-C only after its end. */
export function interruptibly<T>(work: () => T): T {
  if (pending.size === 0) return work();
  const { createContext, Script } = process.getBuiltinModule('node:vm');
  (sandbox ??= createContext()).work = work;
  try {
    return (call ??= new Script('work()')).runInContext(sandbox, { breakOnSigint: true }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') {
      process.emit('SIGINT', 'SIGINT');
    }
    throw error;
  } finally {
    sandbox.work = undefined;
  }
}
