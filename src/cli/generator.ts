import type { DependencyType, Report } from '../model/report.js';
import type { Analysis } from '../pipeline/analysis.js';
import { analyzeList, prepare } from '../pipeline/file-list.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { multifileLines, plainLines } from '../report/text.js';
import { readFileList } from '../core/argv-file-action.js';
import { type Arguments, libraryOptions } from './options.js';
import { printReport, printsListsOnly } from './print-report.js';
import { say } from './terminal.js';

export function prepareGenerator(args: Arguments, options: AnalyzeOptions): Promise<Analysis> {
  return prepare({
    ...libraryOptions(args),
    buildroot: args.buildroot ?? process.env.RPM_BUILD_ROOT,
    listsOnly: printsListsOnly(args),
    ...options,
  });
}

/** How the files of a report are named in `;PATH` lines. */
function namesFor(report: Report, { workspace }: Analysis): (file: string | null) => string | undefined {
  const { givenAs } = workspace;
  const [first] = givenAs.keys();
  for (const file of new Set(report.findings.map((finding) => finding.file))) {
    if (!/[\0-\x08\n-\x1f\x7f]/.test(givenAs.get(file ?? first ?? '') ?? '')) continue;
    const message = 'a name with a newline or another control character cannot stand in a ;PATH line';
    report.diagnostics.push({ level: 'error', method: null, file, message });
    givenAs.delete(file ?? first!);
  }
  // What a plug-in did not attribute to a file must still reach the package.
  return (file) => givenAs.get(file ?? first ?? '');
}

/** Speaks rpm's generator protocol: paths in, dependencies of one type out. */
export async function generate(
  analysis: Analysis,
  type: DependencyType,
  files: string[],
  args: Arguments,
  afterRun?: () => void,
): Promise<number> {
  const onTerminal = (): void =>
    say('reqprov: reading file names from the terminal, one a line; end with Ctrl-D');
  let given: string[] = [];
  const report = await analyzeList(
    analysis,
    async () => (given = await readFileList({ args: files, nul: args.null, onTerminal })),
    files.length > 0,
    afterRun,
  );
  const multifile = args.multifile && printsListsOnly(args);
  const nameOf = multifile ? namesFor(report, analysis) : undefined;
  return printReport(report, analysis, args, () =>
    nameOf ? multifileLines(report, type, nameOf, given) : plainLines(report, type),
  );
}
