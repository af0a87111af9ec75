import type { Command } from '../command.js';
import { ANALYSIS, all, last, libraryOptions } from '../options.js';
import { printDiagnostics } from '../print-report.js';
import { printLines } from '../terminal.js';

const text = { type: 'string' } as const;

/** Only share/rpm/generator.lua calls this. The two ship together, so their protocol is not public. */
export const rpmGenerate: Command = {
  name: 'rpm-generate',
  operands: 'BUILDROOT',
  summary: 'Print the table from which the rpmbuild plug-in answers',
  hidden: true,
  options: {
    ...ANALYSIS,
    package: text,
    'main-package': text,
    'live-macro': text,
    'rpmbuild-argument': text,
  },
  examples: [],
  async run([buildroot], args) {
    const { generatorTable } = await import('../../pipeline/rpmbuild.js');
    const { parseRpmbuildArguments } = await import('../../rpm/rpmbuild-arguments.js');
    const macros = new Map(
      all(args, 'live-macro').map((macro) => macro.split(/ (.*)/s, 2) as [string, string]),
    );
    const options = { ...libraryOptions(args), buildroot, buildDir: macros.get('_builddir') };
    options.log?.(1, `reqprov: analysing ${buildroot}`);
    const { rows, diagnostics } = await generatorTable(options, {
      package: last(args, 'package') ?? '',
      mainPackage: last(args, 'main-package') ?? '',
      macros,
      rpmbuildArguments: parseRpmbuildArguments(all(args, 'rpmbuild-argument')),
    });
    printLines(rows);
    return printDiagnostics(diagnostics);
  },
};
