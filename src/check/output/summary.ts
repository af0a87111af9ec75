/** What the formats for people share: a problem is said once for all its releases, and counted. */
import { groupBy } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';
import { sortedSet } from '../../model/text.js';
import { type CheckedPackage, LEVELS, type PackageProblem } from '../report.js';

export interface Shared {
  problem: PackageProblem;
  /** Empty without `--release`. */
  releases: string[];
}

const FIELD_ORDER = ['Pre-Depends', 'Depends', 'Requires', 'Recommends', 'Suggests'];

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const HOW_TO_ACCEPT =
  "To accept a problem, use --write-baseline FILE, --exclude '^NAME$', or a comment 'reqprov: ignore NAME'.";

function cellOf({ problems, accepted, complete }: CheckedPackage): string {
  const counts = ['error', 'warning'].flatMap((level) => {
    const { length } = problems.filter((problem) => problem.level === level);
    return length > 0 ? counted(length, level) : [];
  });
  const isBlind = [...problems, ...accepted].some(
    ({ kind, level, need }) => kind === 'unchecked' && (level === 'error' || need === null),
  );
  return [...counts, ...(complete && !isBlind ? [] : ['not fully checked'])].join(', ') || 'ok';
}

function gapLines(results: readonly CheckedPackage[]): string[] {
  return [
    ...new Set(
      results.flatMap(({ gaps }) => gaps.map(({ file, cause }) => (file ? `${file}: ${cause}` : cause))),
    ),
  ];
}

/** One line for each field, with all that the errors and warnings advise. A relation stands only in its strongest. */
export function linesToPaste(shared: readonly Shared[]): string[] {
  const lines = shared.flatMap(({ problem }) => (problem.level === 'note' ? [] : problem.fix));
  const relations = lines.flatMap((line) => {
    const [, field, relation] = /^([A-Z][\w()-]*): (.*)/.exec(line) ?? [];
    return field
      ? { field, relation: relation!, rank: FIELD_ORDER.findIndex((start) => field.startsWith(start)) }
      : [];
  });
  const isSaid = ({ field, relation, rank }: (typeof relations)[number]): boolean =>
    !field.includes('(') && relations.some((other) => other.relation === relation && other.rank < rank);
  const byField = groupBy(
    relations.filter((one) => !isSaid(one)).sort((a, b) => a.rank - b.rank),
    ({ field }) => field,
  );
  return Array.from(
    byField,
    ([field, all]) => `${field}: ${sortedSet(all.map(({ relation }) => relation)).join(', ')}`,
  );
}

/** What a package's part of the output ends with, before the lines to paste. */
export function remarksOn(results: readonly CheckedPackage[], verbose: boolean): string[] {
  const excluded = sortedSet(results.flatMap((one) => one.excluded ?? []));
  return [
    ...(verbose ? gapLines(results).map((line) => `gap: ${line}`) : []),
    ...(excluded.length > 0 ? [`--exclude hides ${excluded.join(', ')}`] : []),
  ];
}

export class Summary {
  readonly counts = { packages: 0, incomplete: 0, gaps: 0, error: 0, warning: 0, note: 0, accepted: 0 };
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
    counts.gaps += gapLines(results).length;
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
    const { packages, incomplete, gaps, error, warning, note, accepted } = this.counts;
    const notes = `${counted(note, 'note')}${note > 0 && !listsNotes ? ' (-v lists them)' : ''}`;
    const rest = [
      accepted > 0 && `${accepted} in the baseline`,
      gaps > 0 && `${counted(gaps, 'gap')}${listsNotes ? '' : ' (-v lists them)'}`,
      incomplete > 0 && `${counted(incomplete, 'package')} not fully checked`,
    ];
    return [
      `Checked ${counted(packages, 'package')}: ${counted(error, 'error')}, ${counted(warning, 'warning')}, ${notes}`,
      ...rest.filter(Boolean),
    ].join('; ');
  }
}
