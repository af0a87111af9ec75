/** What the formats for people share: a problem is said once for all its releases, and counted. */
import { groupBy } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import { type CheckedPackage, LEVELS, type PackageProblem } from '../report.js';

export interface Shared {
  problem: PackageProblem;
  /** Empty without `--release`. */
  releases: string[];
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const HOW_TO_ACCEPT =
  "To accept a problem, use --write-baseline FILE, --exclude NAME, or a comment 'reqprov: ignore NAME'.";

function cellOf({ problems, complete }: CheckedPackage): string {
  const counts = ['error', 'warning'].flatMap((level) => {
    const { length } = problems.filter((problem) => problem.level === level);
    return length > 0 ? counted(length, level) : [];
  });
  return [...counts, ...(complete ? [] : ['not fully checked'])].join(', ') || 'ok';
}

export class Summary {
  readonly counts = { packages: 0, incomplete: 0, error: 0, warning: 0, note: 0, accepted: 0 };
  private readonly rows: { name: string; cells: Map<string, string> }[] = [];
  private readonly releases = new Set<string>();

  add(results: readonly CheckedPackage[]): Shared[] {
    const distinct = (pick: (result: CheckedPackage) => PackageProblem[]): Shared[] => {
      const all = results.flatMap((result) =>
        pick(result).map((problem) => ({ problem, release: result.release })),
      );
      const alike = groupBy(all, ({ problem: { kind, level, dependency, reason, fix } }) =>
        [kind, level, dependency, reason, fix].join('\0'),
      );
      return Array.from(alike.values(), (same) => ({
        problem: same[0]!.problem,
        releases: same.flatMap(({ release }) => release ?? []),
      }));
    };
    const shared = distinct(({ problems }) => problems);
    const { counts } = this;
    counts.packages++;
    counts.incomplete += Number(results.some(({ complete }) => !complete));
    counts.accepted += distinct(({ accepted }) => accepted).length;
    for (const { problem } of shared) counts[problem.level]++;
    for (const { release } of results) if (release) this.releases.add(release);
    const cells = new Map(results.map((result) => [result.release ?? '', cellOf(result)]));
    this.rows.push({ name: baseName(results[0]!.file), cells });
    return shared.sort((a, b) => LEVELS.indexOf(a.problem.level) - LEVELS.indexOf(b.problem.level));
  }

  get hasReleases(): boolean {
    return this.releases.size > 0;
  }

  /** Packages against releases, after a row of headings. */
  table(): string[][] {
    const columns = this.hasReleases ? [...this.releases] : [''];
    const rows = this.rows.map(({ name, cells }) => [
      name,
      ...columns.map((release) => cells.get(release) ?? cells.get('') ?? '-'),
    ]);
    return [['Package', ...columns.map((release) => release || 'Result')], ...rows];
  }

  sentence(listsNotes: boolean): string {
    const { packages, incomplete, error, warning, note, accepted } = this.counts;
    const notes = `${counted(note, 'note')}${note > 0 && !listsNotes ? ' (-v lists them)' : ''}`;
    const rest = [
      accepted > 0 && `${accepted} in the baseline`,
      incomplete > 0 && `${counted(incomplete, 'package')} not fully checked`,
    ];
    return [
      `Checked ${counted(packages, 'package')}: ${counted(error, 'error')}, ${counted(warning, 'warning')}, ${notes}`,
      ...rest.filter(Boolean),
    ].join('; ');
  }
}
