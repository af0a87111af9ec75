import { buildRequires } from '../rpm/buildrequires/build-requires.js';
import { buildDependsLine, buildRequiresLines } from '../rpm/buildrequires/output.js';
import { reportOf } from '../report/assemble.js';
import { jsonLines } from '../report/json.js';
import { plainLines } from '../report/text.js';
import { type Arguments, libraryOptions } from './options.js';
import { printDiagnostics } from './print-report.js';
import { printLines } from './terminal.js';

interface BuildArguments extends Omit<Arguments, 'format'> {
  format?: 'text' | 'plain' | 'json' | 'deb';
  missing?: boolean;
  sources?: string;
  base?: string[];
}

export async function runBuildRequires(spec: string, args: BuildArguments): Promise<number> {
  const { format = 'text', missing, sources, base, verbose = 0 } = args;
  const options = libraryOptions({ ...args, format: undefined, verbose: Math.max(verbose - 1, 0) });
  const outcome = await buildRequires(spec, { ...options, missing, sources, base });
  const report = reportOf(outcome);
  let status = printDiagnostics(report.diagnostics);
  if (format === 'deb') {
    const { line, warnings } = await buildDependsLine(report, outcome.indexes);
    printDiagnostics(warnings);
    printLines([line]);
  } else if (format === 'text') printLines(buildRequiresLines(report, verbose > 0));
  else printLines(format === 'json' ? jsonLines(report) : plainLines(outcome, 'requires'));
  if (missing && report.findings.length > 0) status = 1;
  return status;
}
