/** For a job's summary or a merge request. All that comes from a package stands in code, where nothing is markup. */
import { printable } from '../../model/text.js';
import { describeDiagnostic } from '../../report/trace.js';
import type { Printer } from './printer.js';
import { Summary, linesToPaste, remarksOn } from './summary.js';
import { detailsOf } from './text.js';

/** A fence that is longer than any run of backticks in the text. */
const fenceFor = (text: string, shortest: number): string =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), shortest));

function code(given: string): string {
  const text = printable(given);
  const [fence, space] = [fenceFor(text, 1), text.includes('`') ? ' ' : ''];
  return `${fence}${space}${text}${space}${fence}`;
}

function block(lines: readonly string[]): string[] {
  const fence = fenceFor(lines.join(' '), 3);
  return [`${fence}text`, ...lines.map(printable), fence, ''];
}

/** The table comes first, so all the rest waits for the end. */
export function markdownPrinter(verbose: boolean): Printer {
  const summary = new Summary();
  const sections: string[][] = [];
  const failures: string[] = [];
  return {
    head: [],
    lines(results) {
      const result = results[0]!;
      const all = summary.add(results);
      for (const shared of all) {
        const { kind, level, dependency } = shared.problem;
        if (level === 'note' && !verbose) continue;
        const details = detailsOf(shared, verbose).map(({ text, fix = '' }) => text + fix);
        sections.push([
          `### ${code(result.name ?? result.file)}: ${level}: ${kind}${dependency ? ` ${code(dependency)}` : ''}`,
          '',
          ...block(details),
        ]);
      }
      const closing = [...remarksOn(results, verbose), ...linesToPaste(all)];
      if (closing.length > 0) {
        sections.push([`### ${code(result.name ?? result.file)}: in all`, '', ...block(closing)]);
      }
      failures.push(
        ...result.diagnostics
          .filter(({ failed }) => failed)
          .map((one) => `${result.name ?? result.file}: ${describeDiagnostic(one)}`),
      );
      return [];
    },
    tail(diagnostics) {
      const [headings, ...rows] = summary.table();
      const row = (cells: readonly string[]): string =>
        `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
      const remarks = [...failures, ...diagnostics.map(describeDiagnostic)];
      return [
        row(headings!),
        row(headings!.map(() => '---')),
        ...rows.map(([name, ...cells]) => row([code(name!), ...cells])),
        '',
        `${summary.sentence(verbose)}.`,
        '',
        ...sections.flat(),
        ...(remarks.length > 0 ? block(remarks) : []),
      ];
    },
  };
}
