import { groupBy } from '../model/collections.js';
import type { Load } from '../model/load.js';
import { relationName } from '../model/package.js';
import type { Diagnostic, Finding, Report } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import { goesWithoutSaying } from '../packages/relations/deb.js';
import { clauseOf, withRealPackageFirst } from '../packages/relations/debian-names.js';
import type { Minimums } from '../packages/relations/minimums.js';
import type { Universe } from '../packages/relations/universe.js';

export interface SubstvarSettings {
  /** The package's own name. */
  name: string | undefined;
  essential: ReadonlySet<string>;
  universe: Universe;
  withSuggests: boolean;
  libraries?: { loads: ReadonlyMap<Finding, Load>; minimums: Minimums };
}

/** The lines of a substvars file, and a warning for each dependency that no package is known for. */
export function substvars(
  report: Report,
  { name, essential, universe, withSuggests, libraries }: SubstvarSettings,
): { lines: string[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const clausesOf = (wanted: (finding: Finding) => boolean): string[][] => {
    const findings = report.findings.filter(wanted);
    return [...groupBy(findings, ({ dependency }) => dependency)].flatMap(([dependency, group]) => {
      const clause = clauseOf(group, universe);
      const { method, file, line } = group[0]!;
      const message = `no known package provides ${dependency}; install it, or name an index that has it`;
      if (!clause) warnings.push({ level: 'warning', method, file, line, message });
      const isThere = (member: string): boolean =>
        goesWithoutSaying(member, essential) || relationName(member, 'deb') === name;
      if (!clause?.length || clause.some(isThere)) return [];
      const complete = withRealPackageFirst(clause, universe);
      return complete.some(isThere) ? [] : [complete];
    });
  };
  const linked = groupBy(
    report.findings.filter((finding) => libraries?.loads.has(finding)),
    ({ owners = [] }) => owners[0],
  );
  const spelled = (clause: string[]): string[] => {
    const own =
      clause.length === 1
        ? linked.get(clause[0])?.map((finding) => libraries!.loads.get(finding)!)
        : undefined;
    return own ? libraries!.minimums.relations(clause[0]!, own) : [clause.join(' | ')];
  };
  const field = (clauses: string[][], stronger: string[][]): string => {
    const impliedBy = (clause: string[], other: string[]): boolean =>
      other.every((member) => clause.includes(member));
    const needed = clauses.filter(
      (clause) =>
        !stronger.some((other) => impliedBy(clause, other)) &&
        !clauses.some((other) => other.length < clause.length && impliedBy(clause, other)),
    );
    return sortedSet(needed.flatMap(spelled)).join(', ');
  };
  const isEarly = ({ type, scriptlet }: Finding): boolean => type === 'requires' && scriptlet === 'preinst';
  const early = clausesOf(isEarly);
  const depends = clausesOf((finding) => finding.type === 'requires' && !isEarly(finding));
  const recommends = clausesOf(({ type }) => type === 'recommends');
  const suggests = clausesOf(({ type }) => type === 'suggests');
  const lines = [
    ...(report.findings.some(isEarly) ? [`reqprov:Pre-Depends=${field(early, [])}`] : []),
    `reqprov:Depends=${field(depends, early)}`,
    `reqprov:Recommends=${field(recommends, [...early, ...depends])}`,
    ...(withSuggests || suggests.length > 0
      ? [`reqprov:Suggests=${field(suggests, [...early, ...depends, ...recommends])}`]
      : []),
  ];
  return { lines, warnings };
}
