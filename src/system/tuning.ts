import type { FileKind } from '../method.js';

interface Counts {
  files: number;
  /** Those that may be parsed into a syntax tree. */
  texts: number;
  scriptBytes: number;
}

const LONG_RUN = 100;
const LONG_SCRIPTS = 40_000;
const HUGE_RUN = 10_000;

const isLong = ({ files, scriptBytes }: Counts): boolean => files >= LONG_RUN || scriptBytes >= LONG_SCRIPTS;

/** V8's settings for long runs, in order. Changing one discards Node's own code cache, so short runs are spared. */
const STAGES: readonly { isDue(counts: Counts): boolean; flag: string }[] = [
  // The analysis is many functions that are each only warm. Left alone, V8 optimises them all, which on two cores
  // costs more than it saves. Later versions have a cheaper middle tier, and no such flag.
  {
    isDue: isLong,
    flag: process.versions.v8.startsWith('11.')
      ? '--interrupt-budget=300000 --no-turbo-inlining --no-baseline-batch-compilation'
      : '',
  },
  // What is read of a binary is garbage at once: a small young generation uses the same memory again.
  { isDue: isLong, flag: '--semi-space-growth-factor=1' },
  // But each collection of it copies the syntax tree that is being followed.
  {
    isDue: ({ files, texts, scriptBytes }) => texts >= 10 || scriptBytes >= LONG_SCRIPTS || files >= HUGE_RUN,
    flag: '--semi-space-growth-factor=16',
  },
  // On a machine with much memory, V8 lets the heap grow to four times what is in use.
  { isDue: ({ files }) => files >= HUGE_RUN, flag: '--heap-growing-percent=20' },
];

let hasInlining = true;

function setFlags(flags: string): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(flags);
  if (flags.includes('turbo-inlining')) hasInlining = !flags.includes('--no-turbo-inlining');
}

/** Applies the stages that are due, from `first` on, and returns the next. */
function advance(first: number, counts: Counts): number {
  let next = first;
  for (; STAGES[next]?.isDue(counts); next++) if (STAGES[next]!.flag) setFlags(STAGES[next]!.flag);
  return next;
}

/** Unlike the analysis, reading a repository's lists is a few hot loops, which gain much from inlining. */
export function tuneForLists(): void {
  if (!hasInlining) setFlags('--turbo-inlining');
}

/** Returns a function that is told the kind and the size of each file of a run. */
export function tuner(): (kind: FileKind, size: number) => void {
  const counts: Counts = { files: 0, texts: 0, scriptBytes: 0 };
  let next = 0;
  return (kind, size) => {
    if (kind === 'script') counts.scriptBytes += size;
    counts.files++;
    if (kind === 'script' || kind === 'text') counts.texts++;
    next = advance(next, counts);
  };
}

/** For a process that will go through many packages. */
export function tuneForLongRun(): void {
  advance(0, { files: LONG_RUN, texts: LONG_RUN, scriptBytes: 0 });
}
