import { type ParseArgsConfig, parseArgs } from 'node:util';
import type { Command, Invocation } from './command.js';
import type { Arguments } from './options.js';

/**
 * Reads a plain, correct command line from the same tables as yargs, which takes longer to load than a script takes
 * to analyse. Undefined for anything else: help, errors and unusual spellings are yargs's.
 */
export function parseQuickly(
  [name, ...rest]: readonly string[],
  commands: readonly Command[],
): Invocation | undefined {
  const command = commands.find((candidate) => candidate.name === name);
  if (!command) return undefined;
  const options: NonNullable<ParseArgsConfig['options']> = {};
  for (const [long, { type, alias }] of Object.entries(command.options)) {
    const isFlag = type === 'boolean' || type === 'count';
    options[long] = {
      type: isFlag ? 'boolean' : 'string',
      multiple: true,
      ...(typeof alias === 'string' ? { short: alias } : {}),
    };
  }
  try {
    const { values, positionals } = parseArgs({ args: rest, options, allowPositionals: true });
    const args: Arguments = { ...values };
    for (const [long, { type, choices }] of Object.entries(command.options)) {
      const given = (values[long] ?? []) as string[];
      if (type === 'count') args[long] = given.length;
      if (choices && !given.every((value) => choices.includes(value))) return undefined;
    }
    return { command, operands: positionals, args };
  } catch {
    return undefined;
  }
}
