/** Holds the lines that problems advise against the release, and takes out what would only cause another problem. */
import { membersOf } from '../packages/relations/relation.js';
import type { Comparison } from './comparison.js';
import { tooOld } from './kinds/unloadable.js';
import type { PackageProblem } from './report.js';

const HARD_LINE = /^(?:(?:Pre-)?Depends|Requires\S*): (.*)/;

/** A library that is too old also makes the relations on it unsatisfiable, and its minimum too low. That is one problem. */
export function withoutSymptoms(
  problems: readonly PackageProblem[],
  comparison: Comparison,
): PackageProblem[] {
  const old = comparison.requirements.filter(
    (one) => one.load && one.isKnown && !Array.isArray(tooOld(one, comparison)),
  );
  const names = new Set(
    old
      .filter(({ level }) => level === 'error')
      .flatMap(({ owner, lookups }) => [owner, lookups[0]!.dependency]),
  );
  const isSymptom = ({ kind, dependency }: PackageProblem): boolean => {
    const relation =
      (kind === 'unsatisfiable' || kind === 'too-low') &&
      comparison.packages.universe.dialect.parse(dependency!);
    return !!relation && membersOf(relation).some(({ name }) => names.has(name));
  };
  return problems.filter((problem) => names.size === 0 || !isSymptom(problem));
}

export function withSolvedAdvice(
  problems: readonly PackageProblem[],
  comparison: Comparison,
): PackageProblem[] {
  const { inspection, installation, packages, blindSpot } = comparison;
  const relationsOf = ({ level, fix }: PackageProblem): string[] =>
    level === 'note' ? [] : fix.flatMap((line) => HARD_LINE.exec(line)?.[1] ?? []);
  const installsWith = (more: readonly string[]): boolean => {
    // A path is left to the index that gave it, which may have no relations.
    const relations = more.filter((text) => !text.includes('/'));
    const known = relations.filter((text) => {
      const relation = packages.universe.dialect.parse(text);
      return (
        relation && membersOf(relation).some(({ name }) => packages.universe.satisfiers({ name }).length > 0)
      );
    });
    if (known.length === 0) return true;
    // What cannot be installed as it is still must not be given a relation that fails by itself.
    const requires = installation instanceof Map ? [...inspection.record.requires, ...known] : known;
    const result = packages.system.install({
      ...inspection.record,
      requires,
      ...(requires === known && { preRequires: [] }),
    });
    return result === 'unknown' || result instanceof Map;
  };
  if (blindSpot || installsWith(problems.flatMap(relationsOf))) return [...problems];
  const taken: string[] = [];
  return problems.map((problem) => {
    const relations = relationsOf(problem);
    if (!installsWith([...taken, ...relations])) {
      const reason = `${problem.reason}. No line is advised, as the package could not be installed with ${relations.join(', ')}`;
      return { ...problem, reason, fix: [] };
    }
    taken.push(...relations);
    return problem;
  });
}
