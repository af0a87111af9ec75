import { UsageError } from '../../model/errors.js';
import { defineCommand } from '../command.js';
import { printLines } from '../terminal.js';

export const completion = defineCommand({
  name: 'completion',
  operands: '[SHELL]',
  summary: 'Print a completion script for bash or zsh',
  options: {},
  completions: () => ['bash', 'zsh'],
  examples: [['source <($0 completion bash)', 'Complete commands and options with Tab']],
  async run([shell = 'bash']) {
    if (shell !== 'bash' && shell !== 'zsh') {
      throw new UsageError(`there is completion for bash and zsh, not for '${shell}'`);
    }
    printLines([(await import('../completion.js')).completionScript(shell)]);
    return 0;
  },
});
