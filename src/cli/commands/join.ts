import { defineCommand } from '../command.js';
import { count } from '../option-types.js';
import { OUTPUT } from './check.js';

export const join = defineCommand({
  name: 'join',
  operands: '[REPORT...]',
  summary: 'Join the JSON reports of several runs of check into one report and one exit status',
  options: { ...OUTPUT, verbose: count('List the notes and every use', { alias: 'v' }) },
  examples: [['$0 join share-*.json --format markdown', 'One summary for a matrix of jobs']],
  async run(operands, args) {
    const [{ readReports }, { CheckOutput }] = await Promise.all([
      import('../../check/stored-reports.js'),
      import('../check-output.js'),
    ]);
    const { packages, diagnostics } = readReports(operands.length > 0 ? operands : ['/dev/stdin']);
    const output = new CheckOutput(args, !!args.verbose);
    for (const results of packages) output.add(results);
    return output.finish(diagnostics);
  },
});
