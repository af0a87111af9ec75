import { DIALECTS } from '../../relations/dialects.js';
import { painter } from '../../report/colour.js';
import { describePath } from '../../report/trace.js';
import type { CheckedPackage, PackageProblem } from '../report.js';
import type { Printer } from './printer.js';

const TINTS = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
const SHOWN_USES = 2;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** `verbose` lists the notes, and every use. */
export function textPrinter(verbose: boolean, colour: boolean): Printer {
  const paint = painter(colour);
  const counts = { packages: 0, error: 0, warning: 0, note: 0, accepted: 0 };

  function* paragraph(
    { kind, level, dependency, uses, path, rule, reason, fix }: PackageProblem,
    result: CheckedPackage,
  ): Generator<string> {
    yield `${paint('bold', result.name ?? result.file)}: ${paint(TINTS[level], level)}: ${paint('bold', dependency ? `${kind} ${dependency}` : kind)}`;
    const shown = verbose ? uses : uses.slice(0, SHOWN_USES);
    for (const { file, line, command, source = command } of shown) {
      if (file !== null) {
        yield paint('plain', `  ${file}${line ? `:${line}` : ''}${source ? `: ${source}` : ''}`);
      }
    }
    if (shown.length < uses.length) yield `  and ${counted(uses.length - shown.length, 'more place')}`;
    if (path.length > 1) yield paint('plain', `  Path: ${describePath(path)}`);
    yield paint('plain', `  Reason: ${reason}. [${rule}]`);
    for (const line of fix) {
      yield `  Add to ${DIALECTS[result.format!].source}: ${paint('green', line)}`;
    }
    yield '';
  }

  return {
    head: [],
    lines(result) {
      counts.packages++;
      counts.accepted += result.accepted.length;
      for (const { level } of result.problems) counts[level]++;
      return result.problems.flatMap((problem) =>
        verbose || problem.level !== 'note' ? [...paragraph(problem, result)] : [],
      );
    },
    tail() {
      const { packages, error, warning, note, accepted } = counts;
      const notes = `${counted(note, 'note')}${note > 0 && !verbose ? ' (-v lists them)' : ''}`;
      const baseline = accepted > 0 ? `; ${accepted} in the baseline` : '';
      return [
        `Checked ${counted(packages, 'package')}: ${counted(error, 'error')}, ${counted(warning, 'warning')}, ${notes}${baseline}`,
      ];
    },
  };
}
