import type { Readable } from 'node:stream';
import { LIMITS } from '../model/limits.js';
import { fromBytes, toBytes } from '../model/text.js';
import { atExit } from './cleanup.js';

export interface ProcessOptions {
  input?: string;
  /** Added to this process's environment. */
  env?: Record<string, string>;
  cwd?: string;
  seconds?: number;
  maxOutput?: number;
  /** Takes the lines written to descriptor 3. Each restarts the clock, so a busy program is not timed out. */
  onMessage?: (line: string) => void;
}

export interface ProcessResult {
  stdout: string;
  /** The end of what it wrote to standard error. */
  stderr: string;
  status: number | null;
  /** Why it did not succeed, as the end of a sentence: "exited with status 3". */
  failure?: string;
}

const STDERR_TAIL = 8192;

function killGroup(pid: number): void {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It is gone already.
  }
}

function readLines(stream: Readable, onLine: (line: string) => void): void {
  let rest = '';
  stream.setEncoding('utf8').on('data', (chunk: string) => {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0]!;
    rest = lines.pop()!;
    lines.forEach((line) => onLine(line));
  });
}

/** Runs a program, without a shell, within limits of time and output. It leaves no process behind. */
export async function runProcess(
  argv: readonly string[],
  options: ProcessOptions = {},
): Promise<ProcessResult> {
  const { spawn } = await import('node:child_process');
  const { seconds = LIMITS.methodSeconds, maxOutput = LIMITS.outputSize, onMessage } = options;
  // The child leads a process group, so that its own children can be ended with it.
  let pid: number | undefined = undefined;
  const cleanUp = atExit(() => pid !== undefined && killGroup(pid));
  const child = spawn(argv[0]!, argv.slice(1), {
    detached: true,
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: Array<'pipe'>(onMessage ? 4 : 3).fill('pipe'),
  });
  pid = child.pid;

  const chunks: Buffer[] = [];
  let [stderr, size] = ['', 0];
  let failure: string | undefined;
  const stop = (reason?: string): void => {
    failure ??= reason;
    if (pid !== undefined) killGroup(pid);
    for (const stream of child.stdio) stream?.destroy();
  };
  const withinLimit = (length: number): boolean => {
    if ((size += length) > maxOutput) stop(`printed more than ${maxOutput >> 20} MiB`);
    return size <= maxOutput;
  };
  const timer = setTimeout(() => stop(`timed out after ${seconds} s (see --timeout)`), seconds * 1000);

  child.stdout.on('data', (chunk: Buffer) => withinLimit(chunk.length) && chunks.push(chunk));
  child.stderr.on('data', (chunk: Buffer) => {
    if (withinLimit(chunk.length)) stderr = (stderr + chunk.toString()).slice(-STDERR_TAIL);
  });
  if (onMessage) {
    readLines(child.stdio[3] as Readable, (line) => {
      timer.refresh();
      if (withinLimit(line.length)) onMessage(line);
    });
  }
  child.stdin.on('error', () => {}); // A program need not read all of its input.
  child.stdin.end(toBytes(options.input ?? ''));
  child.on('error', (error: NodeJS.ErrnoException) => {
    failure ??= `could not be started: ${error.code === 'ENOENT' ? 'no such program or interpreter' : error.code}`;
  });
  // A background process that the child left would hold the pipes open. Closing waits until they are drained.
  let grace: NodeJS.Timeout | undefined;
  child.on('exit', () => (grace = setTimeout(() => killGroup(pid!), 1000)));

  const [status, signal] = await new Promise<[number | null, string | null]>((resolve) =>
    child.on('close', (...ending) => resolve(ending)),
  );
  clearTimeout(timer);
  clearTimeout(grace);
  cleanUp();

  if (status !== 0) failure ??= signal ? `was killed by ${signal}` : `exited with status ${status}`;
  // A program that was cut off may have printed half a line.
  const stdout = status === null || size > maxOutput ? '' : fromBytes(Buffer.concat(chunks));
  return { stdout, stderr, status, failure };
}

/** The failure, with the program's own last words. */
export function describeFailure({ failure, stderr }: ProcessResult): string {
  const lastWords = stderr.trim().split('\n').slice(-3).join('; ').slice(-400);
  return lastWords ? `${failure}: ${lastWords}` : `${failure}`;
}
