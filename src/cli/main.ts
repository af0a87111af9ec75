import { readFileSync } from 'node:fs';
import { UsageError, causeOf } from '../model/errors.js';
import { baseName } from '../model/paths.js';
import { fromBytes } from '../model/text.js';
import { readCommandLine } from './command-line.js';
import { COMMANDS } from './commands.js';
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

async function main(): Promise<number> {
  // A link to the program that is named like a method runs that method.
  const program = baseName(process.argv[1] ?? '');
  const argv = /^[\w-]+\.(?![cm]?js$)[\w-]+$/.test(program)
    ? ['run', program, ...rawArguments()]
    : rawArguments();
  if (argv[0] === '--get-yargs-completions') {
    printLines(await (await import('./completion.js')).completions(argv.slice(1), COMMANDS));
    return 0;
  }
  if (argv[0] === '--check-worker' && process.send) return (await import('../check/worker.js')).serve();
  const request = readCommandLine(argv, COMMANDS);
  return request ? request.command.run(request.operands, request.args) : 0;
}

function fail(error: unknown): never {
  say(`reqprov: error: ${causeOf(error)}`);
  process.exit(error instanceof UsageError ? 2 : 1);
}

process.on('uncaughtException', fail);
main().then((status) => {
  clearProgress();
  process.exit(status);
}, fail);
