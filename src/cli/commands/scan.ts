import { scanning } from '../../scan/scan.js';
import { specLines } from '../../report/text.js';
import { defineCommand } from '../command.js';
import { foremost, text } from '../option-types.js';
import { ANALYSIS, RECORDING, SPEC, libraryOptions } from '../options.js';
import { printOutcome } from '../print-report.js';

export const scan = defineCommand({
  name: 'scan',
  operands: '[BUILDROOT|PACKAGE|FILE]',
  summary: 'Print the Requires, Recommends and Provides of a buildroot, a .deb, an .rpm or a file',
  options: foremost(['index', 'methods', 'policy', 'spec', 'format', 'verbose'], {
    ...ANALYSIS,
    ...RECORDING,
    ...SPEC,
    buildroot: text(),
  }),
  examples: [
    ['$0 scan root', 'Lines ready for a spec'],
    ['$0 scan demo.deb --index apt', 'A built package, against all of Debian'],
    ['$0 scan root --methods "yes, noperl"', 'Without the Perl methods'],
    ['$0 scan root --spec demo.spec', 'Each subpackage on its own'],
    ['$0 scan debian/demo --format deb', 'Lines for debian/demo.substvars'],
  ],
  async run([operand], args) {
    const target = operand ?? args.buildroot ?? process.env.RPM_BUILD_ROOT;
    return scanning(target, libraryOptions(args), (outcome) =>
      printOutcome(outcome, args, { text: () => specLines(outcome, args.spec !== undefined) }),
    );
  },
});
