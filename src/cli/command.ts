import type { Options } from 'yargs';
import { UsageError } from '../model/errors.js';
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

export interface Invocation {
  command: Command;
  operands: string[];
  args: Arguments;
}

export function runCommand({ command, operands, args }: Invocation): Promise<number> {
  const words = command.operands.split(' ').filter(Boolean);
  const missing = words.filter((word) => !word.startsWith('[')).slice(operands.length);
  if (missing.length > 0) throw new UsageError(`${command.name} needs ${missing.join(' and ')}`);
  if (operands.length > words.length && !command.operands.includes('...')) {
    throw new UsageError(`${command.name} does not take the argument '${operands[words.length]}'`);
  }
  return command.run(operands, args);
}
