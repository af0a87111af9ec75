import { groupBy, uniqueBy } from '../model/collections.js';
import { alternativesOf, parseSimple } from '../model/dependency.js';
import type { Diagnostic, Finding, Report } from '../model/report.js';
import { sortedSet } from '../model/text.js';

/** Debian policy 5.6.1. */
const PACKAGE_NAME = /^[a-z0-9][a-z0-9+.-]+$/;

/** These hold Perl's standard modules under names that change with each release. `perl` is the name to use. */
const PERL_INTERNALS = /^(?:perl-modules-|libperl)\d+\.\d+$/;

const DEB_OPERATORS: Record<string, string> = { '<': '<<', '>': '>>' };

/** A dependency that a plug-in gave as a package's name, in Debian's spelling. */
function asPackage(text: string): string | undefined {
  const { name = '', operator, version } = parseSimple(text) ?? {};
  if (!PACKAGE_NAME.test(name) || /\.so(?:\.|$)/.test(name)) return undefined;
  return operator ? `${name} (${DEB_OPERATORS[operator] ?? operator} ${version})` : name;
}

/** The packages of which one is needed; none if nothing is. Undefined if it cannot be said. */
function packagesFor(finding: Finding): string[] | undefined {
  if (finding.satisfiedBy) return [finding.satisfiedBy];
  if (finding.via === 'buildroot') return [];
  if (finding.owners) return finding.owners.map((name) => (PERL_INTERNALS.test(name) ? 'perl' : name));
  const members = alternativesOf(finding.dependency).map(asPackage);
  return members.includes(undefined) ? undefined : (members as string[]);
}

/** The findings of one dependency: `(a or b)` has one for each member. */
function clauseOf(findings: readonly Finding[]): string[] | undefined {
  const members = alternativesOf(findings[0]!.dependency);
  const position = ({ path = '', owners = [] }: Finding): number =>
    members.findIndex((member) => member === path || owners.includes(member));
  const mapped = findings.toSorted((a, b) => position(a) - position(b)).map(packagesFor);
  if (mapped.every((packages) => packages === undefined)) return undefined;
  if (mapped.some((packages) => packages?.length === 0)) return [];
  return uniqueBy(
    mapped.flatMap((packages) => packages ?? []),
    (name) => name,
  );
}

/** The lines of a substvars file, and a warning for each dependency that no package is known for. */
export function substvars(
  report: Report,
  essential: ReadonlySet<string>,
  withSuggests: boolean,
): { lines: string[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const clausesOf = (wanted: (finding: Finding) => boolean): string[][] => {
    const findings = report.findings.filter(wanted);
    return [...groupBy(findings, ({ dependency }) => dependency)].flatMap(([dependency, group]) => {
      const clause = clauseOf(group);
      const { method, file, line } = group[0]!;
      const message = `no known package provides ${dependency}; install it, or name an index that has it`;
      if (!clause) warnings.push({ level: 'warning', method, file, line, message });
      return clause?.length && !clause.some((name) => essential.has(name)) ? [clause] : [];
    });
  };
  const field = (clauses: string[][], stronger: string[][]): string => {
    const impliedBy = (clause: string[], other: string[]): boolean =>
      other.every((name) => clause.includes(name));
    const needed = clauses.filter(
      (clause) =>
        !stronger.some((other) => impliedBy(clause, other)) &&
        !clauses.some((other) => other.length < clause.length && impliedBy(clause, other)),
    );
    return sortedSet(needed.map((clause) => clause.join(' | '))).join(', ');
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
