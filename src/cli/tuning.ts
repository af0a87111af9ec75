/** V8's settings for long runs. Changing one discards Node's own code cache, so short runs are spared. */
const STAGES = [
  // The analysis is many functions that are each only warm. Left alone, V8 optimises them all, which on two cores
  // costs more than it saves. Later versions have a cheaper middle tier, and no such flag.
  { files: 100, flag: process.versions.v8.startsWith('11.') ? '--interrupt-budget=1000000' : '' },
  // On a machine with much memory, V8 lets the heap grow to four times what is in use.
  { files: 10_000, flag: '--heap-growing-percent=20' },
];

export function tuneForFiles(count: number): void {
  while (STAGES[0] && count >= STAGES[0].files) {
    const { flag } = STAGES.shift()!;
    if (flag) process.getBuiltinModule('node:v8').setFlagsFromString(flag);
  }
}
