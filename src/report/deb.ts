import type { Indexes } from '../indexes/indexes.js';
import { LibraryPackages } from '../indexes/library-files.js';
import { warning, warningAt } from '../model/diagnostics.js';
import { groupBy } from '../model/collections.js';
import type { Load } from '../model/load.js';
import { relationName } from '../model/package.js';
import type { Diagnostic, Finding } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import { goesWithoutSaying } from '../packages/relations/deb.js';
import { clauseOf, withRealPackageFirst } from '../packages/relations/debian-names.js';
import type { Minimums } from '../packages/relations/minimums.js';
import { Universe } from '../packages/relations/universe.js';
import type { Decided } from '../policy/policy.js';
import { findingOf, weighedDecisions } from './assemble.js';

export interface SubstvarSettings {
  /** The package's own name. */
  name: string | undefined;
  essential: ReadonlySet<string>;
  universe: Universe;
  withSuggests: boolean;
  /** For the versions of the libraries that are loaded. */
  minimums?: Minimums;
}

/** The lines of a substvars file, and a warning for each dependency that no package is known for. */
export function substvars(
  findings: readonly (Finding & { load?: Load })[],
  { name, essential, universe, withSuggests, minimums }: SubstvarSettings,
): { lines: string[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const clausesOf = (wanted: (finding: Finding) => boolean): string[][] => {
    return [...groupBy(findings.filter(wanted), ({ dependency }) => dependency)].flatMap(
      ([dependency, group]) => {
        const { minimum } = group[0]!.load ?? {};
        const clause = clauseOf(group, universe);
        if (minimum && clause) return [minimum.deb.split(' | ')];
        const message = `no known package provides ${dependency}; install it, or name an index that has it`;
        if (!clause) warnings.push(warningAt(group[0]!, message));
        const isThere = (member: string): boolean =>
          goesWithoutSaying(member, essential) || relationName(member, 'deb') === name;
        if (!clause?.length || clause.some(isThere)) return [];
        const complete = withRealPackageFirst(clause, universe);
        return complete.some(isThere) ? [] : [complete];
      },
    );
  };
  const linked = groupBy(
    findings.filter(({ load }) => load && !load.minimum && minimums),
    ({ owners = [] }) => owners[0],
  );
  const spelled = (clause: string[]): string[] => {
    const own = clause.length === 1 ? linked.get(clause[0])?.map(({ load }) => load!) : undefined;
    return own ? minimums!.relations(clause[0]!, own) : [clause.join(' | ')];
  };
  const field = (clauses: string[][], stronger: string[][]): string => {
    const impliedBy = (clause: string[], other: string[]): boolean =>
      other.every((member) => clause.includes(member));
    // `a (>= 2) | b2` has met `a | b`.
    const isRefined = ([first]: string[]): boolean =>
      [...clauses, ...stronger].some(([other]) => other!.startsWith(`${first} (>=`));
    const needed = clauses.filter(
      (clause) =>
        !isRefined(clause) &&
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
    ...(findings.some(isEarly) ? [`reqprov:Pre-Depends=${field(early, [])}`] : []),
    `reqprov:Depends=${field(depends, early)}`,
    `reqprov:Recommends=${field(recommends, [...early, ...depends])}`,
    ...(withSuggests || suggests.length > 0
      ? [`reqprov:Suggests=${field(suggests, [...early, ...depends, ...recommends])}`]
      : []),
  ];
  return { lines, warnings };
}

/** The substvars of each package. Those of a spec's packages follow a line with the name. */
export function substvarLines(
  { packages, indexes }: Decided & { indexes: Indexes },
  { withSuggests, downloadSymbols }: { withSuggests: boolean; downloadSymbols: boolean },
): Promise<ReturnType<typeof substvars>> {
  const found = packages.map((one) =>
    weighedDecisions(one).map((decision) => ({ ...findingOf(decision), load: decision.use.facts?.load })),
  );
  return indexes.withPackages(async (sets) => {
    const universe = new Universe('deb', sets);
    const libraries = new LibraryPackages(indexes.dpkg, universe, downloadSymbols);
    const owners = found.flat().flatMap(({ load, owners = [] }) => (load ? owners.slice(0, 1) : []));
    const failures = await libraries.download(owners, indexes.host.root);
    const settings = { essential: indexes.essential(), universe, withSuggests, minimums: libraries.minimums };
    const fields = packages.map(({ scope: { name, title, isSubpackage } }, at) => {
      const { lines, warnings } = substvars(found[at]!, { ...settings, name: name ?? title });
      return { lines: isSubpackage ? [`# package ${name}`, ...lines] : lines, warnings };
    });
    return {
      lines: fields.flatMap(({ lines }) => lines),
      warnings: [
        ...failures.map((message) => warning(message)),
        ...fields.flatMap(({ warnings }) => warnings),
      ],
    };
  });
}
