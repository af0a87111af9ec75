/** Prints the results of `check`, or of several runs of it, and keeps the exit status. */
import { jsonPrinter } from '../check/output/json.js';
import { markdownPrinter } from '../check/output/markdown.js';
import type { Printer } from '../check/output/printer.js';
import { sarifPrinter } from '../check/output/sarif.js';
import { sourceFinder } from '../check/output/source-root.js';
import { UsageError } from '../model/errors.js';
import { textPrinter } from '../check/output/text.js';
import type { CheckedPackage } from '../check/report.js';
import type { Diagnostic } from '../model/report.js';
import { printable } from '../model/text.js';
import { describeDiagnostic } from '../report/trace.js';
import { ownVersion } from '../system/installation.js';
import { printDiagnostics } from './print-report.js';
import { printLines, say, wantsColour } from './terminal.js';

export interface OutputArguments {
  format?: 'text' | 'json' | 'sarif' | 'markdown';
  'omit-accepted'?: boolean;
  'source-root'?: string;
  'fail-on'?: 'error' | 'warning' | 'never';
}

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

/** A file beyond a limit is a gap, which weighs as its place does. Any other failure fails the run. */
function hasFailed({ complete, diagnostics }: CheckedPackage): boolean {
  const failures = diagnostics.filter(({ failed }) => failed);
  return !complete && (failures.length === 0 || failures.some(({ limit }) => !limit));
}

export class CheckOutput {
  private readonly printer: Printer;
  private readonly failing: string[];
  private status = 0;

  constructor(
    private readonly args: OutputArguments,
    listsNotes: boolean,
  ) {
    const { format = 'text', 'fail-on': level = 'error', 'source-root': root } = args;
    if (root !== undefined && format !== 'sarif') throw new UsageError('--source-root is for --format sarif');
    this.failing = FAILING[level];
    this.printer = {
      text: () => textPrinter(listsNotes, wantsColour()),
      json: jsonPrinter,
      sarif: () => sarifPrinter(ownVersion(), root === undefined ? undefined : sourceFinder(root)),
      markdown: () => markdownPrinter(listsNotes),
    }[format]();
  }

  add(results: readonly CheckedPackage[]): void {
    const { printer, failing } = this;
    const shown = this.args['omit-accepted']
      ? results.map((result) => ({ ...result, accepted: [] }))
      : results;
    const prefix = results[0]!.name === null ? '' : `${printable(results[0]!.name)}: `;
    new Set(results.flatMap(({ diagnostics }) => diagnostics.map(describeDiagnostic))).forEach((line) =>
      say(prefix + line),
    );
    printLines([...printer.head.splice(0), ...printer.lines(shown)]);
    if (
      results.some(
        (result) => hasFailed(result) || result.problems.some(({ level }) => failing.includes(level)),
      )
    ) {
      this.status = 1;
    }
  }

  /** Returns the exit status. */
  finish(diagnostics: readonly Diagnostic[]): number {
    const status = printDiagnostics(diagnostics);
    printLines([...this.printer.head.splice(0), ...this.printer.tail(diagnostics)]);
    return this.status || status;
  }
}
