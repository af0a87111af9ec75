/** V8's settings for long runs. Changing one discards Node's own code cache, so short runs are spared. */
const STAGES: readonly { files: number; flag: string }[] = [
  // The analysis is many functions that are each only warm. Left alone, V8 optimises them all, which on two cores
  // costs more than it saves. Later versions have a cheaper middle tier, and no such flag.
  {
    files: 100,
    flag: process.versions.v8.startsWith('11.')
      ? '--interrupt-budget=300000 --no-turbo-inlining --no-baseline-batch-compilation'
      : '',
  },
  // The young generation starts small, and each collection of it copies the syntax tree that is being followed.
  { files: 100, flag: '--semi-space-growth-factor=16' },
  // On a machine with much memory, V8 lets the heap grow to four times what is in use.
  { files: 10_000, flag: '--heap-growing-percent=20' },
];

/** Returns a function that is told how many files there are so far. */
export function tuner(): (files: number) => void {
  let next = 0;
  return (files) => {
    for (; next < STAGES.length && files >= STAGES[next]!.files; next++) {
      const { flag } = STAGES[next]!;
      if (flag) process.getBuiltinModule('node:v8').setFlagsFromString(flag);
    }
  };
}

/** For a process that will go through many packages. */
export function tuneForLongRun(): void {
  tuner()(STAGES[0]!.files);
}
