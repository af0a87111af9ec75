import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { UsageError } from '../model/errors.js';
import { ownFile } from '../system/installation.js';
import type { Command } from './command.js';
import type { Arguments } from './options.js';

export type Invocation = { command: Command; operands: string[]; args: Arguments } | { text: string };

function checkOperands({ name, operands: usage }: Command, operands: readonly string[]): void {
  const words = usage.split(' ').filter(Boolean);
  const needed = words.filter((word) => !word.startsWith('['));
  if (operands.length < needed.length)
    throw new UsageError(`${name} needs ${needed.slice(operands.length).join(' and ')}`);
  if (operands.length > words.length && !usage.includes('...')) {
    throw new UsageError(`${name} does not take the argument '${operands[words.length]}'`);
  }
}

function describe(parser: Argv, command: Command): Argv {
  const usage = `Usage: $0 ${command.name} [OPTION...] ${command.operands}\n\n${command.summary}`;
  return parser
    .usage(usage)
    .options(command.options)
    .example(command.examples)
    .strictCommands(false)
    .strictOptions();
}

/** Reads a command line. --help and --version give a text to print. */
export function parseCommandLine(argv: readonly string[], commands: readonly Command[]): Invocation {
  const parser = yargs()
    .scriptName('reqprov')
    .detectLocale(false)
    // Operands are file names: they stay strings, and are never parsed again as options.
    .parserConfiguration({
      'parse-positional-numbers': false,
      'camel-case-expansion': false,
      'dot-notation': false,
    })
    .usage('Usage: $0 COMMAND [OPTION...]\n\nSays what the files of a package require and provide, and why.')
    .version((JSON.parse(readFileSync(ownFile('package.json'), 'utf8')) as { version: string }).version)
    .alias('help', 'h')
    .wrap(argv.some((word) => /^(?:--)?help$|^-h$/.test(word)) ? 110 : null)
    .epilogue("Run 'reqprov COMMAND --help' for its options.");

  let chosen: Command | undefined;
  for (const command of commands) {
    const builder = (inner: Argv): Argv => describe(inner, (chosen = command));
    if (command.hidden) parser.command(command.name, false, builder);
    else parser.command(command.name, command.summary, builder);
  }
  if (!commands.some(({ name }) => argv.includes(name))) {
    parser.example(commands.flatMap(({ examples }) => examples.slice(0, 1)));
  }

  let [text, failure]: [string, Error | undefined] = ['', undefined];
  const args = parser.parseSync(argv, {}, (error, _, output) => void ([text, failure] = [output, error]));
  if (failure) throw new UsageError((failure as Error).message.replace(/\s*\n\s*/g, ' '));
  if (text) return { text };
  const [name, ...operands] = args._.map(String);
  if (!chosen)
    throw new UsageError(name === undefined ? 'a command is needed' : `there is no command '${name}'`);
  checkOperands(chosen, operands);
  return { command: chosen, operands, args };
}
