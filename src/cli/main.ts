#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { UsageError, causeOf } from '../model/errors.js';
import { baseName } from '../model/paths.js';
import { fromBytes } from '../model/text.js';
import { runCommand } from './command.js';
import { COMMANDS } from './commands.js';
import { parseQuickly } from './quick-parser.js';
import { clearProgress, printLines, say } from './terminal.js';

/** Node replaces the bytes of an argument that are not UTF-8. On Linux the originals can still be read. */
function rawArguments(): string[] {
  const args = process.argv.slice(2);
  if (!args.some((arg) => arg.includes('\ufffd'))) return args;
  try {
    return fromBytes(readFileSync('/proc/self/cmdline'))
      .split('\0')
      .slice(-args.length - 1, -1);
  } catch {
    return args;
  }
}

/** In `reqprov -v scan`, the flag is the command's, and unknown until the command is. */
function commandFirst(argv: string[]): string[] {
  const at = argv.findIndex((word) => !word.startsWith('-'));
  return COMMANDS.some(({ name }) => name === argv[at]) ? [argv[at]!, ...argv.toSpliced(at, 1)] : argv;
}

async function main(): Promise<number> {
  // A link to the program that is named like a method runs that method.
  const program = baseName(process.argv[1] ?? '');
  const argv = /^[\w-]+\.(?![cm]?js$)[\w-]+$/.test(program)
    ? ['run', program, ...rawArguments()]
    : commandFirst(rawArguments());
  const invocation =
    parseQuickly(argv, COMMANDS) ?? (await import('./parser.js')).parseCommandLine(argv, COMMANDS);
  if ('command' in invocation) return runCommand(invocation);
  printLines([invocation.text]);
  return 0;
}

function fail(error: unknown): never {
  say(`reqprov: error: ${causeOf(error)}`);
  process.exit(error instanceof UsageError ? 2 : 1);
}

process.on('uncaughtException', fail);
const status = await main().catch(fail);
clearProgress();
process.exit(status);
