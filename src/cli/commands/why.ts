import { scanning } from '../../scan/scan.js';
import { sourceLinesOf } from '../../scan/source-lines.js';
import { defineCommand } from '../command.js';
import { ANALYSIS, RECORDING, SPEC, libraryOptions } from '../options.js';
import { printOutcome } from '../print-report.js';
import { say, wantsColour } from '../terminal.js';

export const why = defineCommand({
  name: 'why',
  operands: 'DEPENDENCY BUILDROOT|PACKAGE|FILE',
  summary: 'Show every line that causes a dependency on a package, path or command',
  options: { ...ANALYSIS, ...RECORDING, ...SPEC },
  examples: [['$0 why gzip root', 'Who needs gzip, and could do without it?']],
  async run([subject = '', target], args) {
    const { reportAbout, whyLines } = await import('../../report/why.js');
    const options = { ...libraryOptions(args), findOwners: true };
    return scanning(target, options, (scanned) => {
      const report = reportAbout(subject, scanned);
      if (report.findings.length + report.skipped.length === 0) {
        say(`reqprov: nothing in ${target} uses '${subject}'`);
      }
      const settings = { sourceLine: sourceLinesOf(scanned, options.spec), colour: wantsColour() };
      return printOutcome(scanned, args, { text: () => whyLines(report, settings), json: () => report });
    });
  },
});
