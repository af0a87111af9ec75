import type { Option, OptionTable, Values } from './option-types.js';

export interface Command<Table extends OptionTable = OptionTable> {
  name: string;
  /** Such as `DEPENDENCY BUILDROOT` or `[FILE...]`. It also says how many may be given. */
  operands: string;
  summary: string;
  options: Table;
  /** What Tab offers for the first operand, in place of file names. */
  completions?: Option['completions'];
  examples: [command: string, effect: string][];
  /** Kept out of --help and completion. */
  hidden?: boolean;
  /** Resolves to the exit status. */
  run(operands: string[], args: Values<Table>): Promise<number>;
}

/** Gives `run` the types of the options. */
export function defineCommand<Table extends OptionTable>(command: Command<Table>): Command {
  return command as Command;
}
