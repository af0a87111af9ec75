import type { Diagnostic, Report } from '../model/report.js';
import type { Analysis } from '../pipeline/analysis.js';
import { jsonLines } from '../report/json.js';
import { describeDiagnostic } from '../report/trace.js';
import { type Arguments } from './options.js';
import { printLines, say } from './terminal.js';

/** Prints diagnostics, and returns the exit status that they call for. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): number {
  new Set(diagnostics.map(describeDiagnostic)).forEach((line) => say(line));
  return diagnostics.some(({ level }) => level === 'error') ? 1 : 0;
}

async function debLines(report: Report, analysis: Analysis, args: Arguments): Promise<string[]> {
  const { substvars } = await import('../report/deb.js');
  const { Universe } = await import('../packages/relations/universe.js');
  const { LibraryPackages } = await import('../indexes/library-files.js');
  const { indexes, options, title, loads, workspace } = analysis;
  const withNames = args.spec !== undefined;
  const fields = await indexes.withPackages(async (sets) => {
    const universe = new Universe('deb', sets);
    const libraries = new LibraryPackages(indexes.dpkg, universe, args['download-symbols'] ?? false);
    const owners = [...loads.keys()].flatMap(({ owners = [] }) => owners.slice(0, 1));
    const failures = await libraries.download(owners, workspace.host.root);
    printDiagnostics(failures.map((message) => ({ level: 'warning', method: null, file: null, message })));
    const settings = {
      essential: indexes.essential(),
      universe,
      withSuggests: options.policy === 'lean',
      libraries: { loads, minimums: libraries.minimums },
    };
    return report.packages.map(({ name }) => {
      const findings = report.findings.filter((finding) => !withNames || finding.package === name);
      return { name, ...substvars({ ...report, findings }, { ...settings, name: name ?? title }) };
    });
  });
  return fields.flatMap(({ name, lines, warnings }) => {
    printDiagnostics(warnings);
    return withNames ? [`# package ${name}`, ...lines] : lines;
  });
}

/** Text shows neither needs nor what was skipped. */
export function printsListsOnly({ format = 'text' }: Arguments): boolean {
  return format === 'text';
}

/** Prints a report in the format that was asked for, and returns the exit status. */
export async function printReport(
  report: Report,
  analysis: Analysis,
  args: Arguments,
  textLines: () => Iterable<string>,
): Promise<number> {
  const status = printDiagnostics(report.diagnostics);
  const format = args.format;
  printLines(
    format === 'json'
      ? jsonLines(report)
      : format === 'deb'
        ? await debLines(report, analysis, args)
        : textLines(),
  );
  return status;
}
