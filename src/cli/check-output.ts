/** Prints the results of `check`, or of several runs of it, and keeps the exit status. */
import { jsonPrinter } from '../check/output/json.js';
import { markdownPrinter } from '../check/output/markdown.js';
import type { Printer } from '../check/output/printer.js';
import { sarifPrinter } from '../check/output/sarif.js';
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
  'fail-on'?: 'error' | 'warning' | 'never';
}

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

export class CheckOutput {
  private readonly printer: Printer;
  private readonly failing: string[];
  private status = 0;

  constructor({ format = 'text', 'fail-on': level = 'error' }: OutputArguments, listsNotes: boolean) {
    this.failing = FAILING[level];
    this.printer = {
      text: () => textPrinter(listsNotes, wantsColour()),
      json: jsonPrinter,
      sarif: () => sarifPrinter(ownVersion()),
      markdown: () => markdownPrinter(listsNotes),
    }[format]();
  }

  add(results: readonly CheckedPackage[]): void {
    const { printer, failing } = this;
    const prefix = results[0]!.name === null ? '' : `${printable(results[0]!.name)}: `;
    new Set(results.flatMap(({ diagnostics }) => diagnostics.map(describeDiagnostic))).forEach((line) =>
      say(prefix + line),
    );
    printLines([...printer.head.splice(0), ...printer.lines(results)]);
    if (
      results.some(
        ({ complete, problems }) => !complete || problems.some(({ level }) => failing.includes(level)),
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
