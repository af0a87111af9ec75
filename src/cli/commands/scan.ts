import { scanning } from '../../pipeline/scan.js';
import { specLines } from '../../report/text.js';
import type { Command } from '../command.js';
import { ANALYSIS, SPEC, last, libraryOptions } from '../options.js';
import { printReport } from '../print-report.js';

export const scan: Command = {
  name: 'scan',
  operands: '[BUILDROOT|PACKAGE|FILE]',
  summary: 'Print the Requires, Recommends and Provides of a buildroot, a .deb, an .rpm or a file',
  options: { ...ANALYSIS, ...SPEC, buildroot: { type: 'string', requiresArg: true, hidden: true } },
  examples: [
    ['$0 scan root', 'Lines ready for a spec'],
    ['$0 scan demo.deb --index apt', 'A built package, against all of Debian'],
    ['$0 scan root --methods "yes, noperl"', 'Without the Perl methods'],
    ['$0 scan root --spec demo.spec', 'Each subpackage on its own'],
    ['$0 scan debian/demo --format deb', 'Lines for debian/demo.substvars'],
  ],
  async run([operand], args) {
    const target = operand ?? last(args, 'buildroot') ?? process.env.RPM_BUILD_ROOT;
    return scanning(target, libraryOptions(args), ({ analysis, report }) =>
      printReport(report, analysis, args, () => specLines(report, last(args, 'spec') !== undefined)),
    );
  },
};
