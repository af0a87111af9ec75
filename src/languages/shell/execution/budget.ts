/** Beyond it, no call is followed again, and a warning says so. */
const LIMIT = { base: 50_000, perCommand: 60 };
/** Beyond it, a long loop gets one pass for all its other words. A short one may be a search for programs. */
const AMPLE = { base: 2_000, perCommand: 2 };
const SHORT_PASS = 300;
/** Calls, strings and sourced files this deep in each other are not entered, which the stack would not allow. */
const MAX_DEPTH = 300;

/** How much may be followed. It grows with the size of the code, which keeps the time linear. */
export class Budget {
  /** The commands followed so far. */
  steps = 0;
  limit = LIMIT.base;
  /** The commands that are being followed, one inside the other. */
  depth = 0;
  private ample = AMPLE.base;

  /** Whether there is time to follow a call once more. */
  hasSteps(): boolean {
    return this.steps < this.limit;
  }

  /** Whether there is time for another pass of a loop, if the last began at that step. */
  hasPass(since: number): boolean {
    return this.steps < (this.steps - since > SHORT_PASS ? this.ample : this.limit);
  }

  hasDepth(): boolean {
    return this.depth < MAX_DEPTH;
  }

  /** Adds to it, for code that is newly met. */
  allow(commands: number): void {
    this.limit += commands * LIMIT.perCommand;
    this.ample += commands * AMPLE.perCommand;
  }
}
