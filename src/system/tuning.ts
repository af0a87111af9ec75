/** V8's settings for long runs. Changing one discards Node's own code cache, so short runs are spared. */
import type { FileKind } from '../method.js';

const LONG_RUN = 100;
const HUGE_RUN = 30_000;
const MANY_TEXTS = 10;
const LONG_SCRIPTS = 40_000;

/** Is told of the files of a run, as they are classified. */
export interface Tuner {
  add(kind: FileKind, size: number): void;
  finish(): void;
}

const setFlags = (flags: string): void => process.getBuiltinModule('node:v8').setFlagsFromString(flags);
let hasInlining = true;

/**
 * The analysis is many functions that are each only warm. Left alone, V8 optimises them all, which on two cores
 * costs more than it saves. Later versions have a cheaper middle tier, and no such flag.
 */
function optimiseLess(budget = 300_000): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlags(`--interrupt-budget=${budget} --no-turbo-inlining --no-baseline-batch-compilation`);
  hasInlining = false;
}

/** For a process that will parse much. Each collection of the young generation copies the tree that is being followed. */
export function tuneForLongRun(): void {
  optimiseLess();
  setFlags('--semi-space-growth-factor=16');
}

/** Unlike the analysis, reading a repository's lists is a few hot loops, which gain much from inlining. */
export function tuneForLists(): void {
  if (!hasInlining) setFlags('--turbo-inlining');
  hasInlining = true;
}

export function tuner(): Tuner {
  let [files, texts, scriptBytes] = [0, 0, 0];
  return {
    add(kind, size) {
      if (kind === 'script') scriptBytes += size;
      if (kind === 'script' || kind === 'text') texts++;
      if (++files === LONG_RUN) {
        optimiseLess();
        // What is read of a binary is garbage at once: a small young generation uses the same memory again.
        setFlags('--semi-space-growth-factor=1');
      }
      // On a machine with much memory, V8 lets the heap grow to four times what is in use.
      if (files === HUGE_RUN) setFlags('--heap-growing-percent=10');
    },
    finish() {
      const parsesMuch = scriptBytes >= LONG_SCRIPTS || (files >= LONG_RUN && texts >= MANY_TEXTS);
      // In a huge run, memory counts more.
      if (parsesMuch && files < HUGE_RUN) tuneForLongRun();
      // A few long scripts are done before most optimising would pay.
      if (parsesMuch && files < LONG_RUN) optimiseLess(900_000);
    },
  };
}
