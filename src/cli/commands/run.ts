import { UsageError } from '../../model/errors.js';
import { idOf } from '../../runner/job.js';
import { defineCommand } from '../command.js';
import { generate, prepareGenerator } from '../generator.js';
import { ANALYSIS, FILE_LIST } from '../options.js';

export const run = defineCommand({
  name: 'run',
  operands: 'METHOD [FILE...]',
  summary: 'Run one method, such as shell.req, whatever the rules say',
  options: { ...FILE_LIST, ...ANALYSIS },
  examples: [['$0 run shell.req -v /usr/bin/zgrep', 'Show how each command is resolved']],
  async run([id = '', ...files], args) {
    const [, name, set = 'req'] = /^([\w-]+)\.([\w-]+)$/.exec(id) ?? [];
    const analysis = await prepareGenerator(args, {
      sets: [set],
      methods: '',
      reqMethods: '',
      provMethods: '',
    });
    const method = analysis.methods.find((candidate) => candidate.name === name && candidate.set === set);
    if (!method) {
      throw new UsageError(
        `no method is named '${id}'; the methods are ${analysis.methods.map(idOf).sort().join(', ')}`,
      );
    }
    analysis.methods = [method];
    return generate(analysis, set === 'prov' ? 'provides' : 'requires', files, args);
  },
});
