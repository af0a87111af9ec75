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

/** How much a function must run before V8 optimises it. */
const BUDGET = { spareCore: 130_000, usual: 300_000, busyCores: 600_000, fewScripts: 900_000 };
/** The passes of the optimiser that cost the analysis more than they save. */
const COSTLY = ['turbo-inlining', 'turbo-inline-array-builtins', 'turbo-loop-peeling'];

const setFlags = (flags: string): void => process.getBuiltinModule('node:v8').setFlagsFromString(flags);
let hasCostlyPasses = true;

/**
 * The analysis is many long functions that are each only warm. So they are optimised cheaply, and length is not held
 * against them. Later versions have a cheaper middle tier, and no such flags.
 */
function optimiseLess(budget: number, more = ''): void {
  if (!process.versions.v8.startsWith('11.')) return;
  const passes = COSTLY.map((name) => `--no-${name}`).join(' ');
  setFlags(`--interrupt-budget=${budget} --bytecode-size-allowance-per-tick=5000 ${passes} ${more}`);
  hasCostlyPasses = false;
}

/**
 * For a process that will parse much. Each collection of the young generation copies the tree that is being followed.
 * Pretenuring would spare that, but V8 drops optimised code whenever it changes its mind.
 */
export function tuneForLongRun(budget = BUDGET.usual): void {
  optimiseLess(budget, '--no-allocation-site-pretenuring');
  setFlags('--semi-space-growth-factor=16');
}

/** For one of several such processes, which leave no core to V8's helpers. */
export function tuneForWorker(): void {
  tuneForLongRun(BUDGET.busyCores);
  setFlags('--no-parallel-scavenge');
}

/** Unlike the analysis, reading a repository's lists is a few hot loops, which gain much from every pass. */
export function tuneForLists(): void {
  if (!hasCostlyPasses) setFlags(COSTLY.map((name) => `--${name}`).join(' '));
  hasCostlyPasses = true;
}

export function tuner(): Tuner {
  let [files, texts, scriptBytes] = [0, 0, 0];
  return {
    add(kind, size) {
      if (kind === 'script') scriptBytes += size;
      if (kind === 'script' || kind === 'text') texts++;
      if (++files === LONG_RUN) {
        optimiseLess(BUDGET.usual);
        // What is read of a binary is garbage at once: a small young generation uses the same memory again.
        setFlags('--semi-space-growth-factor=1');
      }
      // On a machine with much memory, V8 lets the heap grow to four times what is in use.
      if (files === HUGE_RUN) setFlags('--heap-growing-percent=10');
    },
    finish() {
      const parsesMuch = scriptBytes >= LONG_SCRIPTS || (files >= LONG_RUN && texts >= MANY_TEXTS);
      // In a huge run, memory counts more. A few long scripts are done before most optimising would pay.
      if (parsesMuch && files < HUGE_RUN) {
        tuneForLongRun(files < LONG_RUN ? BUDGET.fewScripts : BUDGET.spareCore);
      }
    },
  };
}
