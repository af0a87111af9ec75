import type { DependencyType } from '../../model/report.js';
import { type Command, defineCommand } from '../command.js';
import { analyseNamed, printDependencies, setUpGenerator } from '../generator.js';
import { ANALYSIS, FILE_LIST } from '../options.js';

function commandFor(type: DependencyType, set: string, summary: string): Command {
  return defineCommand({
    name: type,
    operands: '[FILE...]',
    summary,
    options: { ...FILE_LIST, ...ANALYSIS },
    examples: [
      [`$0 ${type} /usr/bin/zgrep`, 'One installed file'],
      [`find root -type f | $0 ${type} --buildroot root`, 'Files from standard input'],
    ],
    async run(files, args) {
      const setup = await setUpGenerator(args, { sets: [set] });
      return printDependencies(await analyseNamed(setup, files, args), type, args);
    },
  });
}

export const requires = commandFor('requires', 'req', 'Print what files require, one dependency a line');
export const recommends = commandFor('recommends', 'req', 'Print what files can use but do without');
export const suggests = commandFor('suggests', 'req', 'Print what --policy lean or safe only suggests');
export const provides = commandFor('provides', 'prov', 'Print what files provide');
