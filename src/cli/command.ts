import type { Options } from 'yargs';
import type { Arguments } from './options.js';

export interface Command {
  name: string;
  /** Such as `DEPENDENCY BUILDROOT` or `[FILE...]`. It also says how many may be given. */
  operands: string;
  summary: string;
  options: Record<string, Options>;
  examples: [command: string, effect: string][];
  /** Kept out of --help and completion. */
  hidden?: boolean;
  /** Resolves to the exit status. */
  run(operands: string[], args: Arguments): Promise<number>;
}
