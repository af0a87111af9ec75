const BASE_STEPS = 50_000;
const STEPS_PER_COMMAND = 60;
/** Calls, strings and sourced files this deep in each other are not entered, which the stack would not allow. */
const MAX_DEPTH = 300;

/** How much may be followed. It grows with the size of the code, which keeps the time linear. */
export class Budget {
  /** The commands followed so far. */
  steps = 0;
  limit = BASE_STEPS;
  /** The commands that are being followed, one inside the other. */
  depth = 0;

  /** Whether there is time to follow a call or loop once more. */
  hasSteps(): boolean {
    return this.steps < this.limit;
  }

  hasDepth(): boolean {
    return this.depth < MAX_DEPTH;
  }

  /** Adds to it, for code that is newly met. */
  allow(commands: number): void {
    this.limit += commands * STEPS_PER_COMMAND;
  }
}
