import { getOrCreate } from '../../model/collections.js';
import { LIMITS } from '../../model/limits.js';
import { decodeText } from '../../model/text.js';
import { prepare, scanTree } from '../../pipeline/analyze.js';
import { readUserText } from '../../system/files.js';
import type { Command } from '../command.js';
import { ANALYSIS, SPEC, libraryOptions } from '../options.js';
import { printReport } from '../print-report.js';
import { say, wantsColour } from '../terminal.js';

export const why: Command = {
  name: 'why',
  operands: 'DEPENDENCY BUILDROOT',
  summary: 'Show every line that causes a dependency on a package, path or command',
  options: { ...ANALYSIS, ...SPEC },
  examples: [['$0 why gzip root', 'Who needs gzip, and could do without it?']],
  async run([subject = '', buildroot], args) {
    const { reportAbout, whyLines } = await import('../../report/why.js');
    const options = { ...libraryOptions(args), findOwners: true };
    const analysis = await prepare({ ...options, buildroot });
    const report = reportAbout(subject, await scanTree(analysis, options));
    if (report.findings.length + report.skipped.length === 0) {
      say(`reqprov: nothing in ${buildroot} uses '${subject}'`);
    }

    const sources = new Map<string, string[]>();
    const linesOf = (path: string): string[] => {
      const file = analysis.workspace.files.get(path);
      if (!file) return path === options.spec ? readUserText(path, 'the spec').split('\n') : [];
      return file.kind === 'script' || file.kind === 'text'
        ? decodeText(file.readSync(0, LIMITS.scriptSize)).split('\n')
        : [];
    };
    const sourceLine = (path: string, line: number): string | undefined =>
      getOrCreate(sources, path, linesOf)[line - 1];
    return printReport(report, analysis, args, () => whyLines(report, { sourceLine, colour: wantsColour() }));
  },
};
