import { painter } from '../../report/colour.js';
import { describePath } from '../../report/trace.js';
import type { CheckedPackage } from '../report.js';
import type { Printer } from './printer.js';
import { HOW_TO_ACCEPT, type Shared, Summary, counted, linesToPaste, remarksOn } from './summary.js';

const TINTS = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
const SHOWN_USES = 2;

/** All that follows a problem's heading. Only `fix` is given a colour. */
export function detailsOf({ problem, releases }: Shared, verbose: boolean): { text: string; fix?: string }[] {
  const { uses, path, rule, reason, fix } = problem;
  const shown = verbose ? uses : uses.slice(0, SHOWN_USES);
  const lines = [
    ...shown.flatMap(({ file, line, command, source = command }) =>
      file === null ? [] : `${file}${line ? `:${line}` : ''}${source ? `: ${source}` : ''}`,
    ),
    shown.length < uses.length && `and ${counted(uses.length - shown.length, 'more place')}`,
    path.length > 1 && `Path: ${describePath(path)}`,
    releases.length > 0 && `Releases: ${releases.join(', ')}`,
    `Reason: ${reason}. [${rule}]`,
  ];
  return [
    ...lines.flatMap((text) => (text ? { text } : [])),
    ...fix.map((line) => ({ text: 'Add: ', fix: line })),
  ];
}

/** `verbose` lists the notes, and every use. */
export function textPrinter(verbose: boolean, colour: boolean): Printer {
  const paint = painter(colour);
  const summary = new Summary();
  const paragraph = (shared: Shared, result: CheckedPackage): string[] => {
    const { kind, level, dependency } = shared.problem;
    return [
      `${paint('bold', result.name ?? result.file)}: ${paint(TINTS[level], level)}: ${paint('bold', dependency ? `${kind} ${dependency}` : kind)}`,
      ...detailsOf(shared, verbose).map(
        ({ text, fix }) => `  ${paint('plain', text)}${fix ? paint('green', fix) : ''}`,
      ),
      '',
    ];
  };
  const table = (): string[] => {
    const rows = summary.table();
    const widths = rows[0]!.map((_, i) => rows.reduce((width, row) => Math.max(width, row[i]!.length), 0));
    return [
      '',
      ...rows.map((row) =>
        paint(
          'plain',
          row
            .map((cell, i) => cell.padEnd(widths[i]!))
            .join('  ')
            .trimEnd(),
        ),
      ),
    ];
  };
  return {
    head: [],
    lines(results) {
      const [result, all] = [results[0]!, summary.add(results)];
      const [name, paste] = [paint('bold', result.name ?? result.file), linesToPaste(all)];
      // That a package was passed over is said even without -v.
      const shown = all.filter(
        ({ problem }) =>
          verbose || problem.level !== 'note' || (problem.kind === 'unchecked' && !problem.need),
      );
      const closing = [
        ...remarksOn(results, verbose).map((line) => `${name}: ${paint('plain', line)}`),
        ...(paste.length > 0
          ? [`${name}: add to ${paint('plain', result.relationsIn ?? 'its relations')}:`]
          : []),
        ...paste.map((line) => `  ${paint('green', line)}`),
      ];
      return [
        ...shown.flatMap((shared) => paragraph(shared, result)),
        ...closing,
        ...(closing.length > 0 ? [''] : []),
      ];
    },
    tail: () => [
      ...(summary.counts.error + summary.counts.warning > 0 ? [HOW_TO_ACCEPT] : []),
      summary.sentence(verbose),
      ...(summary.hasReleases ? table() : []),
    ],
  };
}
