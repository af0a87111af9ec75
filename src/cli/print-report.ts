import type { Diagnostic } from '../model/report.js';
import { type Outcome, type PrintSettings, print } from '../pipeline/pipeline.js';
import { describeDiagnostic } from '../report/trace.js';
import { type Arguments } from './options.js';
import { printLines, say } from './terminal.js';

/** Prints diagnostics, and returns the exit status that they call for. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): number {
  new Set(diagnostics.map(describeDiagnostic)).forEach((line) => say(line));
  return diagnostics.some(({ level }) => level === 'error') ? 1 : 0;
}

/** Prints an outcome in the format that was asked for, and returns the exit status. */
export async function printOutcome(
  outcome: Outcome,
  args: Arguments,
  own: Pick<PrintSettings, 'text' | 'json'>,
): Promise<number> {
  const status = printDiagnostics(outcome.diagnostics);
  const { format, policy, 'download-symbols': downloadSymbols = false } = args;
  const { lines, warnings } = await print(outcome, {
    ...own,
    format,
    withSuggests: policy === 'lean' || policy === 'safe',
    downloadSymbols,
  });
  printDiagnostics(warnings);
  printLines(lines);
  return status;
}
