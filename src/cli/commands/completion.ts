import { UsageError } from '../../model/errors.js';
import { type Command, defineCommand } from '../command.js';
import { completionScript } from '../completion-scripts.js';
import { printLines } from '../terminal.js';

export function completionOf(commands: () => readonly Command[]): Command {
  return defineCommand({
    name: 'completion',
    operands: '[SHELL]',
    summary: 'Print a completion script for bash or zsh',
    options: {},
    examples: [['source <($0 completion bash)', 'Complete commands and options with Tab']],
    async run([shell = 'bash']) {
      if (shell !== 'bash' && shell !== 'zsh') {
        throw new UsageError(`there is completion for bash and zsh, not for '${shell}'`);
      }
      printLines([completionScript(commands(), shell)]);
      return 0;
    },
  });
}
