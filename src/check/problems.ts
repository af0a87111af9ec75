import { groupBy, uniqueBy } from '../model/collections.js';
import { NEED_LEVELS } from '../model/report.js';
import { compareBytes, sortedSet } from '../model/text.js';
import { withSolvedAdvice, withoutSymptoms } from './advice.js';
import { brokenPath } from './kinds/broken-path.js';
import { damaged } from './kinds/damaged.js';
import { indirect } from './kinds/indirect.js';
import type { Found, Kind } from './kinds/kind.js';
import { missing } from './kinds/missing.js';
import { privateProvides } from './kinds/private-provides.js';
import { tooLow } from './kinds/too-low.js';
import { tooWeak } from './kinds/too-weak.js';
import { unchecked } from './kinds/unchecked.js';
import { unloadable } from './kinds/unloadable.js';
import { unresolved } from './kinds/unresolved.js';
import { unsatisfiable } from './kinds/unsatisfiable.js';
import { unused } from './kinds/unused.js';
import { membersIn, namesOf } from './names.js';
import { LEVELS, type PackageProblem, type ProblemKind, type ProblemLevel } from './report.js';
import type { Comparison } from './comparison.js';

/** It takes all the other problems to tell that a comment is about none. */
const idleComment: Kind = { name: 'idle-comment', find: () => [] };

export const KINDS: readonly Kind[] = [
  damaged,
  unchecked,
  unsatisfiable,
  unloadable,
  brokenPath,
  missing,
  tooWeak,
  tooLow,
  privateProvides,
  indirect,
  unresolved,
  unused,
  idleComment,
];

export function aboutPackage(
  kind: ProblemKind,
  level: ProblemLevel,
  dependency: string | null,
  reason: string,
): PackageProblem {
  return { kind, level, dependency, need: null, uses: [], rule: kind, path: [], reason, fix: [] };
}

function byGravity(a: PackageProblem, b: PackageProblem): number {
  return (
    LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level) ||
    NEED_LEVELS.indexOf(a.need ?? 'core') - NEED_LEVELS.indexOf(b.need ?? 'core')
  );
}

/** Several requirements may come to one relation: two modules of a package, or a command by its name and by its path. */
function merged(same: PackageProblem[]): PackageProblem {
  const first = same.sort(byGravity)[0]!;
  const fix = [...new Set(same.filter(({ need }) => need === first.need).flatMap((problem) => problem.fix))];
  return {
    ...first,
    uses: uniqueBy(
      same.flatMap(({ uses }) => uses),
      ({ file, line, command }) => `${file} ${line} ${command}`,
    ),
    fix: fix.some((line) => line.startsWith('Pre-Depends'))
      ? fix.filter((line) => line.startsWith('Pre-Depends'))
      : fix,
  };
}

/** Whoever adds `a` has also met `a | b`. */
function isImplied(problem: PackageProblem, others: readonly PackageProblem[]): boolean {
  const members = membersIn(problem.dependency ?? '');
  return (
    problem.kind === 'missing' &&
    members.length > 1 &&
    others.some((other) => members.includes(other.dependency!) && byGravity(other, problem) <= 0)
  );
}

/** Without those that `--exclude` or a comment names as they are printed, and with the comments that are about nothing. */
function unsilenced(
  problems: readonly PackageProblem[],
  { inspection: { directives }, isExcluded }: Comparison,
  excluded: string[],
): PackageProblem[] {
  const idle = new Set(directives);
  const kept = problems.filter((problem) => {
    const { dependency, uses } = problem;
    const names = namesOf(problem);
    const said = directives.filter(
      ({ verb, name, file }) =>
        verb === 'ignore' && names.includes(name) && uses.some((use) => use.file === file),
    );
    for (const directive of said) idle.delete(directive);
    const isIgnored = said.length > 0 && uses.every((use) => said.some(({ file }) => file === use.file));
    // A gap is no dependency, so no pattern for those hides it.
    const isHidden =
      problem.kind !== 'unchecked' &&
      dependency !== null &&
      [dependency, ...membersIn(dependency), ...names].some(isExcluded);
    if (isHidden) excluded.push(dependency);
    return !isIgnored && !isHidden;
  });
  const notes = [...idle].map(({ verb, name, file, line = null }) => ({
    ...aboutPackage('idle-comment', 'note', name, `'reqprov: ${verb} ${name}' matches nothing`),
    uses: [{ file, line, command: null }],
  }));
  return [...kept, ...notes];
}

export function problemsOf(
  comparison: Comparison,
  withUnused: boolean,
): { problems: PackageProblem[]; excluded: string[] } {
  const problems = KINDS.filter((kind) => withUnused || kind !== unused).flatMap((kind) => {
    const complete = (found: Found): PackageProblem => {
      const { level, dependency, reason, need = null, uses = [], path = [], fix = [] } = found;
      return {
        kind: kind.name,
        level,
        dependency,
        need,
        uses,
        rule: found.rule ?? kind.name,
        path,
        reason,
        fix,
      };
    };
    const groups = groupBy(kind.find(comparison), ({ group, dependency }) => group ?? dependency);
    const distinct = Array.from(groups.values(), (same) => merged(same.map(complete)));
    return distinct
      .filter((problem) => !isImplied(problem, distinct))
      .sort((a, b) => compareBytes(a.dependency!, b.dependency!));
  });
  const excluded = [...comparison.inspection.excluded];
  const shown = unsilenced(withoutSymptoms(problems, comparison), comparison, excluded);
  shown.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  return { problems: withSolvedAdvice(shown, comparison), excluded: sortedSet(excluded) };
}
