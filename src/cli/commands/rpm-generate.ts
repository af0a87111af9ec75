import { defineCommand } from '../command.js';
import { flag, list, text } from '../option-types.js';
import { ANALYSIS, RECORDING, libraryOptions } from '../options.js';
import { printDiagnostics } from '../print-report.js';
import { printLines, say } from '../terminal.js';

/** Only share/rpm/generator.lua calls this. The two ship together, so their protocol is not public. */
export const rpmGenerate = defineCommand({
  name: 'rpm-generate',
  operands: 'BUILDROOT',
  summary: 'Print the table from which the rpmbuild plug-in answers',
  hidden: true,
  options: {
    ...ANALYSIS,
    ...RECORDING,
    package: text(),
    'main-package': text(),
    'live-macro': list(),
    'rpmbuild-argument': list(),
    'left-to-rpm': list(),
    'only-report': flag(),
  },
  examples: [],
  async run([buildroot], args) {
    const { generatorTable } = await import('../../rpm/plugin/rpmbuild.js');
    const { parseRpmbuildArguments } = await import('../../rpm/plugin/rpmbuild-arguments.js');
    const macros = new Map(
      (args['live-macro'] ?? []).map((macro) => macro.split(/ (.*)/s, 2) as [string, string]),
    );
    const options = { ...libraryOptions(args), buildroot, buildDir: macros.get('_builddir') };
    options.distro ??= ['rhel', 'fedora'].find((id) => macros.has(id));
    options.log?.(1, `reqprov: analysing ${buildroot}`);
    const { rows, diagnostics, remarks } = await generatorTable(options, {
      package: args.package ?? '',
      mainPackage: args['main-package'] ?? '',
      macros,
      onlyReports: args['only-report'] ?? false,
      leftToRpm: args['left-to-rpm'] ?? [],
      rpmbuildArguments: parseRpmbuildArguments(args['rpmbuild-argument'] ?? []),
    });
    printLines(rows);
    const status = printDiagnostics(diagnostics);
    for (const remark of remarks) say(`reqprov: ${remark}`);
    return status;
  },
});
