/** Gives the commands to yargs, which parses, validates, and prints help. */
import type { ArgumentsCamelCase, Argv } from 'yargs';
import yargs from 'yargs/yargs';
import { UsageError } from '../model/errors.js';
import { suggestion } from '../model/suggestion.js';
import { ownVersion } from '../system/installation.js';
import type { Command } from './command.js';
import { readConfig } from './config-file.js';
import { type OptionTable, type Values, flag, text } from './option-types.js';
import { printLines } from './terminal.js';

export interface Request {
  command: Command;
  operands: string[];
  args: Values<OptionTable>;
}

const HELP_WIDTH = 110;

/** yargs's own --help would take an operand `help` for itself. */
const GLOBAL_OPTIONS = { help: flag('Show help', { alias: 'h' }), version: flag('Show the version') };

export const CONFIG = text('A JSON file of long options; the command line wins');

const PARSING = {
  'boolean-negation': true,
  'camel-case-expansion': false,
  'dot-notation': false,
  'parse-numbers': false,
  'parse-positional-numbers': false,
};

/** yargs reads `-D'a b'` as a group of flags, and `-v true` as a flag with its value. getopt(3) does neither. */
function respelled(argv: readonly string[]): string[] {
  const end = argv.includes('--') ? argv.indexOf('--') : Infinity;
  return argv.flatMap((word, at) => {
    if (at > end) return word;
    const [, flags, letter, value] = /^-([v0]*)([Dj])=?(.+)/s.exec(word) ?? [];
    if (letter) return [...(flags ? [`-${flags}`] : []), `--${letter}=${value}`];
    const isBeforeBoolean = /^(?:true|false)$/.test(argv[at + 1] ?? '') && /^-v+$|^--verbose$/.test(word);
    return isBeforeBoolean ? word.match(/v/g)!.map(() => '--verbose=') : word;
  });
}

/** yargs's complaint in one line, with what was probably meant. */
function reworded(message: string, { options }: Pick<Command, 'options'>): string {
  const [, unknown] = /^Unknown arguments?: ([^,]*)/.exec(message) ?? [];
  const [, bare] = /^Not enough arguments following: (.*)/.exec(message) ?? [];
  const [, name, given] = /Argument: (\S+), Given: "(.*?)", /s.exec(message) ?? [];
  const dashed = (key: string): string => (key.length === 1 ? `-${key}` : `--${key}`);
  if (unknown !== undefined) {
    return `there is no option ${dashed(unknown)}${suggestion(unknown, Object.keys(options), '--')}`;
  }
  if (bare !== undefined) return `${dashed(bare)} needs a value`;
  if (given === undefined) return message;
  const choices = options[name!]!.choices as string[];
  return `--${name} takes ${choices.join(', ')}, not '${given}'${suggestion(given, choices)}`;
}

function usageError(message: string, command?: Command): UsageError {
  const help = `'reqprov ${command ? `${command.name} ` : ''}--help'`;
  return new UsageError(message.endsWith('?') ? message : `${message}; see ${help}`);
}

export function valuesOf(argv: ArgumentsCamelCase, { options }: Command): Values<OptionTable> {
  return Object.fromEntries(
    Object.entries(options).flatMap(([name, { read }]) => {
      const value = argv[name];
      return value === undefined ? [] : [[name, read ? read([value].flat().map(String)) : value]];
    }),
  );
}

function check(argv: ArgumentsCamelCase, command: Command): void {
  const { name, options, operands: form } = command;
  const negated = Object.keys(options).find((key) => !options[key]!.boolean && argv[key] === false);
  if (negated) throw usageError(`there is no option --no-${negated}`, command);
  const [words, operands] = [form.split(' ').filter(Boolean), argv._.slice(1)];
  const missing = words.filter((word) => !word.startsWith('[')).slice(operands.length);
  if (missing.length > 0) throw usageError(`${name} needs ${missing.join(' and ')}`, command);
  if (operands.length > words.length && !form.includes('...')) {
    throw usageError(`${name} does not take the argument '${operands[words.length]}'`, command);
  }
}

function describe(parser: Argv, command: Command): void {
  const { name, operands, summary, options, examples } = command;
  parser
    .usage(`${`Usage: $0 ${name} [OPTION...] ${operands}`.trimEnd()}\n\n${summary}`)
    .options(options)
    .example(examples);
  if (Object.keys(options).length === 0) return;
  parser.option('config', {
    ...CONFIG,
    config: true,
    // yargs reports an error that is returned, and hides the cause of one that is thrown.
    configParser(path) {
      try {
        return readConfig(path, command);
      } catch (error) {
        return error as Error;
      }
    },
  });
}

/** `chosen` is told the command that the arguments name. */
export function parserOf(commands: readonly Command[], chosen?: (command: Command) => void): Argv {
  const parser = yargs()
    .locale('en')
    .scriptName('reqprov')
    .usage('Usage: $0 COMMAND [OPTION...]\n\nSays what the files of a package require and provide, and why.')
    .epilogue("Run 'reqprov COMMAND --help' for its options.")
    .parserConfiguration(PARSING)
    .help(false)
    .version(false)
    .exitProcess(false)
    .strictOptions()
    .options(GLOBAL_OPTIONS);
  for (const command of commands) {
    parser.command(command.name, (command.hidden ? false : command.summary) as string, (inner) => {
      chosen?.(command);
      describe(inner, command);
    });
    parser.example(command.examples.slice(0, 1));
  }
  // Options may stand before the command. To find it, yargs must know which of them take no value.
  const all = Object.assign({}, ...commands.map(({ options }) => options)) as OptionTable;
  for (const [name, { nargs, alias }] of Object.entries(all)) {
    if (!nargs) parser.option(name, { boolean: true, alias, hidden: true, global: false });
  }
  return parser;
}

/** Ends yargs's work as soon as the arguments are known to be good. It would go on to lay out a help text. */
class Parsed {
  constructor(readonly request?: Request) {}
}

/** Undefined if help or the version was asked for, and has been printed. */
export function readCommandLine(words: readonly string[], commands: readonly Command[]): Request | undefined {
  let command: Command | undefined;
  const parser = parserOf(commands, (named) => (command = named));
  const answerOrCheck = (argv: ArgumentsCamelCase): void => {
    const first = argv._[0] as string | undefined;
    if (first === 'help') {
      throw new Parsed(readCommandLine([...argv._.slice(1, 2), '-h'].map(String), commands));
    }
    if (argv.help) {
      parser.wrap(Math.min(process.stdout.columns || HELP_WIDTH, HELP_WIDTH));
      parser.showHelp((help) => printLines([help]));
    } else if (argv.version) printLines([ownVersion()]);
    else if (command) return;
    else if (first === undefined) throw usageError('a command is needed');
    else {
      const names = commands.flatMap(({ name, hidden }) => (hidden ? [] : name));
      throw usageError(`there is no command '${first}'${suggestion(first, names)}`);
    }
    throw new Parsed();
  };
  const accept = (argv: ArgumentsCamelCase): never => {
    check(argv, command!);
    throw new Parsed({
      command: command!,
      operands: argv._.slice(1).map(String),
      args: valuesOf(argv, command!),
    });
  };
  try {
    parser
      .middleware(answerOrCheck, true)
      .middleware(accept)
      .fail((message) => {
        throw usageError(reworded(message, command ?? { options: {} }), command);
      })
      .parseSync(respelled(words));
  } catch (error) {
    if (error instanceof Parsed) return error.request;
    throw error;
  }
  return undefined;
}
