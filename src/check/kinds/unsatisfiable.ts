import { type PackageRecord, isNeutral } from '../../model/package.js';
import { usrTwin } from '../../model/paths.js';
import type { Clause } from '../../packages/relations/clauses.js';
import { type Relation, type Simple, membersOf } from '../../packages/relations/relation.js';
import type { Failure } from '../../packages/relations/search.js';
import { notPicked, unlistedPaths } from '../picking.js';
import type { ProblemUse } from '../report.js';
import type { Comparison } from '../comparison.js';
import type { Found, Kind } from './kind.js';

const LONGEST_CHAIN = 8;

/** Why the repositories cannot tell. */
function blindSpotOf(
  relation: Relation,
  { packages: { universe }, blindSpot }: Comparison,
): string | undefined {
  const listed = universe.repositories.flatMap(({ summary }) => summary.architectures);
  const absent = membersOf(relation).find(
    ({ architecture = 'any' }) => architecture !== 'any' && !listed.includes(architecture),
  );
  if (blindSpot || absent) {
    return blindSpot ?? `the repositories have no packages for ${absent!.architecture}`;
  }
  return universe.mayLackPath(relation) ? 'a repository has no file lists' : undefined;
}

function describeChain(chain: readonly Clause[]): string {
  const steps = chain.map(({ owner, text }) => `${owner.name} needs ${text}`);
  return (steps.length > LONGEST_CHAIN ? [steps[0]!, '...', ...steps.slice(2 - LONGEST_CHAIN)] : steps).join(
    '; ',
  );
}

/** A relation that something satisfies, which cannot be installed with the rest. */
function problemOf({ clause, rivals, chains }: Failure, comparison: Comparison): Found | [] {
  const { record } = comparison.inspection;
  const { owner, text, isConflict, given } = clause;
  const named = (others: readonly PackageRecord[]): string =>
    others.map(({ name, version }) => `${name} ${version}`).join(' and ');
  const [own = [], ...others] = chains;
  const ending = isConflict
    ? `${owner.name} conflicts with ${text}${given[0]!.name === text ? '' : `, and so with ${named(given)}`}`
    : rivals.length > 0
      ? `${owner.name} needs ${text}, which ${named(rivals)} does not satisfy, and only one version can be installed`
      : `${owner.name} needs ${text}, which nothing satisfies${given.length > 0 ? ` once ${named(given)} is installed` : ''}`;
  const steps = [...new Set([...others, own].filter(({ length }) => length > 0).map(describeChain)), ending];
  const first =
    [own[0], clause, ...others.map((chain) => chain[0])].find(
      (one) => one?.owner.name === record.name && !one.isConflict,
    ) ?? clause;
  // One of the packages that are checked tells its own fault.
  const { given: checked, system, universe } = comparison.packages;
  const isAtFault = (one: PackageRecord): boolean =>
    one.name !== record.name &&
    checked.sets[universe.format].packages(one.name).includes(one) &&
    typeof system.install(one) === 'object' &&
    !(system.install(one) instanceof Map);
  const culprit = [...own, clause].map((step) => step.owner).findLast(isAtFault);
  const found: Found = culprit
    ? {
        level: 'warning',
        dependency: first.text,
        reason: `it cannot be installed until ${culprit.name} can: see the error of that package`,
      }
    : { level: 'error', dependency: first.text, reason: `it cannot be installed: ${steps.join('; ')}` };
  const isAbsent = !isConflict && rivals.length === 0;
  // Without the whole release, only a conflict is certain.
  return isAbsent && comparison.blindSpot ? [] : found;
}

/** What the relation was probably meant to be. */
function nearMissOf(
  dependency: string,
  { inspection, packages: { universe } }: Comparison,
): string | undefined {
  const [, name, operator, version] = /^([^\s<=>]+)([<=>]+)(\S+)$/.exec(dependency) ?? [];
  if (name) return `rpm needs spaces in it: ${name} ${operator} ${version}`;
  const held = inspection.selfMet.find((one) => one.dependency === dependency);
  if (held) return `the package holds ${held.path ?? 'it'}, and does not provide it`;
  const twin = usrTwin(dependency);
  return twin && universe.ownersOf(twin).length > 0 ? `there is ${twin}` : undefined;
}

function problemWith(dependency: string, comparison: Comparison): Found | [] {
  const { universe, installable } = comparison.packages;
  const relation = universe.dialect.parse(dependency);
  if (!relation) return { level: 'error', dependency, reason: 'the relation is malformed' };
  const own = comparison.inspection.record.architecture;
  const architecture = isNeutral(own) ? universe.architecture : own;
  const accepts = (offered: PackageRecord, wanted: Simple): boolean =>
    universe.dialect.fits(offered, wanted, architecture);
  if (installable.canSatisfy(relation, accepts)) return [];
  if (universe.canSatisfy(relation, accepts)) {
    return universe.repositories.length > 0
      ? { level: 'note', dependency, reason: 'only a package that is installed here satisfies it' }
      : [];
  }
  const versions = membersOf(relation).flatMap(({ name }) =>
    installable
      .packages(name)
      .map((one) => `${name} ${one.version}${accepts(one, { name }) ? '' : ` for ${one.architecture}`}`),
  );
  const near =
    versions.length > 0
      ? `there is ${[...new Set(versions)].slice(0, 3).join(', ')}`
      : nearMissOf(dependency, comparison);
  const reason = `no known package satisfies it${near ? `; ${near}` : ''}`;
  const blindSpot = blindSpotOf(relation, comparison);
  if (blindSpot) {
    return { level: 'note', rule: 'no-repository', dependency, reason: `${reason}, but ${blindSpot}` };
  }
  const isOnlyAny = installable.canSatisfy(
    relation,
    (offered, wanted) => wanted.architecture === 'any' || accepts(offered, wanted),
  );
  return {
    level: 'error',
    dependency,
    reason: isOnlyAny ? `${reason}, but ':any' takes a package with Multi-Arch: allowed` : reason,
  };
}

export const unsatisfiable: Kind = {
  name: 'unsatisfiable',
  find(comparison) {
    const { preRequires, requires } = comparison.inspection.record;
    // rpm itself provides rpmlib().
    const texts = [...new Set([...preRequires, ...requires])].filter((text) => !text.startsWith('rpmlib('));
    // A generated relation comes from files.
    const usesOf = (text: string | null): ProblemUse[] => [
      ...comparison.inspection.requirements.flatMap(({ lookups, uses }) =>
        [text, usrTwin(text ?? '')].includes(lookups[0]!.dependency) ? uses : [],
      ),
      ...comparison.inspection.selfMet.flatMap(({ dependency, file, line, command }) =>
        dependency === text ? { file, line, command } : [],
      ),
    ];
    const direct = texts
      .filter((text) => !comparison.isExcluded(text))
      .flatMap((text) => problemWith(text, comparison));
    const { installation } = comparison;
    const hasFailed = installation !== 'unknown' && !(installation instanceof Map);
    // The search stops at the first fault, which may be one that is told already.
    const isTold =
      hasFailed &&
      installation.clause.owner.name === comparison.inspection.record.name &&
      direct.some(({ dependency }) => dependency === installation.clause.text);
    const deeper =
      hasFailed && !isTold && comparison.packages.universe.repositories.length > 0
        ? [problemOf(installation, comparison)].flat()
        : [];
    return [...direct, ...deeper, ...notPicked(comparison), ...unlistedPaths(texts, comparison)].map(
      (found) => ({ ...found, uses: usesOf(found.dependency) }),
    );
  },
};
