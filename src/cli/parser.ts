import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { UsageError } from '../model/errors.js';
import { ownFile } from '../system/installation.js';
import type { Command, Invocation } from './command.js';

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
export function parseCommandLine(
  argv: readonly string[],
  commands: readonly Command[],
): Invocation | { text: string } {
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

  const misuse = (cause: string): UsageError =>
    new UsageError(`${cause}; see 'reqprov ${chosen ? `${chosen.name} ` : ''}--help'`);
  let [text, failure]: [string, Error | undefined] = ['', undefined];
  const args = parser.parseSync(argv, {}, (error, _, output) => void ([text, failure] = [output, error]));
  if (failure) throw misuse((failure as Error).message.replace(/\s*\n\s*/g, ' '));
  if (text) return { text };
  const [name, ...operands] = args._.map(String);
  if (!chosen) throw misuse(name === undefined ? 'a command is needed' : `there is no command '${name}'`);
  return { command: chosen, operands, args };
}
