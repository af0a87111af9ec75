/** Completion. yargs makes the scripts, which call reqprov again at each Tab. */
import type { ArgumentsCamelCase } from 'yargs';
import { parserOf, valuesOf } from './command-line.js';
import type { Command } from './command.js';

export type Shell = 'bash' | 'zsh';

/** yargs goes by the login shell, which need not be the one that asks. */
function writeFor(shell: Shell): void {
  process.env.SHELL = shell;
  delete process.env.ZSH_NAME;
}

export function completionScript(shell: Shell): string {
  writeFor(shell);
  const parser = parserOf([]);
  let script = '';
  const print = (): void => void parser.showCompletionScript();
  parser.command('$0', false, {}, print).parseSync([], {}, (_error, _argv, output) => void (script = output));
  // Where there is nothing to offer, zsh should complete file names, as bash does.
  return script.replace(/_describe .*/, '$& || _default');
}

/** What may follow the words. The last is the one that is being typed. */
export async function completions(words: readonly string[], commands: readonly Command[]): Promise<string[]> {
  // Only zsh's script exports this.
  writeFor(process.env.COMP_CWORD === undefined ? 'bash' : 'zsh');
  const [current = '', previous = ''] = words.toReversed();
  let command: Command | undefined;
  let argv: ArgumentsCamelCase | undefined;
  let offered: string[] = [];
  // A file that --config names is not read for a Tab.
  const harmless = words.map((word) => (/^--config(?:=|$)/.test(word) && word !== current ? '--root' : word));
  parserOf(commands, (named) => (command = named)).parseSync(
    ['--get-yargs-completions', ...harmless],
    {},
    (_error, parsed, output) => {
      [argv, offered] = [parsed, output.split('\n').filter((word) => word && !/^--.(?::|$)/.test(word))];
    },
  );
  if (!command || !argv || current.startsWith('-')) return offered;
  const args = valuesOf(argv, command);
  const option = Object.entries(command.options).find(
    ([name, { alias }]) => previous === `--${name}` || previous === `-${String(alias)}`,
  )?.[1];
  if (option?.choices) return offered;
  const isFirstOperand = argv._.length === 2 && previous !== '--config';
  const complete = option?.nargs ? option.completions : isFirstOperand ? command.completions : undefined;
  // With nothing offered, the shell completes file names.
  return (await complete?.(current, args))?.filter((word) => word.startsWith(current)) ?? [];
}
