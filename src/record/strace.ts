/** Runs a command under strace, and leaves no process of it behind. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { UsageError } from '../model/errors.js';
import { atExit } from '../system/cleanup.js';
import { describeFailure, runProcess } from '../system/process.js';

/** A `?` marks a call that some architectures lack. */
const WATCH = [
  '-y',
  '-s',
  '4096',
  '-e',
  'trace=execve,?execveat,?open,openat,?openat2,clone,?clone3,?fork,?vfork,chdir,fchdir',
];
/** strace waits for every daemon that a test has left. So a shell tells when the command itself has ended. */
const REPORTER = ['/bin/sh', '-c', '"$@" 3>&-; echo $? >&3', 'reqprov'];
const GRACE_MILLISECONDS = 500;

export interface Run {
  /** Where the trace goes. */
  trace: string;
  seconds: number | undefined;
  /** The paths that do not exist for this run. With them, the command's output is discarded. */
  hidden?: readonly string[];
  isQuiet?: boolean;
}

export async function checkStrace(): Promise<void> {
  const result = await runProcess([
    'strace',
    '-f',
    '--seccomp-bpf',
    '-o',
    '/dev/null',
    '-e',
    'trace=execve',
    '/bin/sh',
    '-c',
    ':',
  ]);
  if (result.failure === undefined) return;
  if (result.failure.startsWith('could not be started')) {
    throw new UsageError('record needs strace: install the package strace');
  }
  const advice = /ptrace|permitted/i.test(result.stderr)
    ? 'Allow ptrace: give a container --cap-add SYS_PTRACE, or set kernel.yama.ptrace_scope to 0 or 1'
    : 'record needs strace 5.3 or newer';
  throw new UsageError(`strace ${describeFailure(result)}. ${advice}`);
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It is gone already.
  }
}

/** A daemon leaves the process group, but not its tracer. */
function killTracees(tracer: number): void {
  const isTraced = (pid: string): boolean => {
    try {
      return readFileSync(`/proc/${pid}/status`, 'latin1').includes(`\nTracerPid:\t${tracer}\n`);
    } catch {
      return false;
    }
  };
  // One of them may have forked meanwhile.
  for (let killed = new Set<string>(), count = -1; count < killed.size;) {
    count = killed.size;
    for (const pid of readdirSync('/proc')) {
      if (/^\d+$/.test(pid) && !killed.has(pid) && isTraced(pid) && killed.add(pid)) kill(Number(pid));
    }
  }
}

/** Resolves to the command's exit status, or to undefined if it was ended for its time. */
export async function traced(
  command: readonly string[],
  { trace, seconds, hidden, isQuiet }: Run,
): Promise<number | undefined> {
  const calls = hidden
    ? [...hidden.flatMap((path) => ['-P', path]), '-e', 'trace=%file', '-e', 'inject=%file:error=ENOENT']
    : WATCH;
  const output = hidden || isQuiet ? 'ignore' : 'inherit';
  const cleanUp = atExit(
    () => child.pid && child.exitCode === null && (killTracees(child.pid), kill(-child.pid)),
  );
  const child = spawn(
    'strace',
    ['-f', '-q', '--seccomp-bpf', '-e', 'signal=none', ...calls, '-o', trace, ...REPORTER, ...command],
    {
      detached: true,
      stdio: ['ignore', output, output, 'pipe'],
    },
  );
  let [said, isLate] = ['', false];
  const end = (): void => killTracees(child.pid!);
  let timer = seconds === undefined ? undefined : setTimeout(() => ((isLate = true), end()), seconds * 1000);
  child.stdio[3]!.on('data', (chunk: Buffer) => {
    said += chunk.toString();
    clearTimeout(timer);
    timer = setTimeout(end, GRACE_MILLISECONDS);
  });
  try {
    await once(child, 'close');
  } finally {
    clearTimeout(timer);
    cleanUp();
  }
  if (isLate) return undefined;
  if (said === '') throw new Error('strace ended before the command did');
  return Number(said);
}
