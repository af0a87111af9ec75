import { writeSync } from 'node:fs';
import { causeOf } from '../model/errors.js';
import { printable, toBytes } from '../model/text.js';

const CHUNK = 1 << 16;
const PROGRESS_DELAY = 500;
const PROGRESS_INTERVAL = 100;
/** What a shell reports for a program that SIGPIPE ended. */
const CLOSED_PIPE = 141;

let progressShown = false;
let nextProgress = Date.now() + PROGRESS_DELAY;

/** Writes at once and in full. Node's streams would queue a whole report in memory, and cost start-up time. */
function write(descriptor: 1 | 2, text: string): void {
  const bytes = Buffer.from(toBytes(text));
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      else if (descriptor === 2) return;
      else if (code === 'EPIPE') process.exit(CLOSED_PIPE);
      else throw new Error(`cannot write the results: ${causeOf(error)}`, { cause: error });
    }
  }
}

export function clearProgress(): void {
  if (progressShown) write(2, '\r\x1b[K');
  progressShown = false;
}

export function printLines(lines: Iterable<string>): void {
  clearProgress();
  let pending = '';
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < CHUNK) continue;
    write(1, pending);
    pending = '';
  }
  write(1, pending);
}

/** One line on standard error, whatever a file or its name holds. */
export function say(message: string): void {
  clearProgress();
  write(2, `${printable(message)}\n`);
}

/** Node's tty module takes milliseconds to load, so it is only asked when the answer matters. */
function isTerminal(descriptor: 1 | 2): boolean {
  return process.env.TERM !== 'dumb' && process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** Shows how far a long run is, if standard error is a terminal. */
export function showProgress(describe: () => string): void {
  if (nextProgress === Infinity || Date.now() < nextProgress) return;
  progressShown = isTerminal(2);
  nextProgress = progressShown ? Date.now() + PROGRESS_INTERVAL : Infinity;
  if (progressShown) {
    write(2, `\r\x1b[Kreqprov: ${describe()}`);
  }
}

/** The same for a step that takes long, which is shown at once. */
export function showStep(message: string): void {
  if (nextProgress !== Infinity) nextProgress = 0;
  showProgress(() => printable(message).slice(0, 70));
}

export function wantsColour(): boolean {
  return !process.env.NO_COLOR && isTerminal(1);
}
