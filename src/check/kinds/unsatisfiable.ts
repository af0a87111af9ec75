import { PRIMARY_PATH, type PackageRecord, isNeutral } from '../../model/package.js';
import { type Relation, type Simple, membersOf } from '../../relations/relation.js';
import type { ProblemUse } from '../report.js';
import type { Subject } from '../subject.js';
import type { Found, Kind } from './kind.js';

/** Why the repositories cannot tell. */
function blindSpotOf(
  relation: Relation,
  { world, inspection: { format, record } }: Subject,
): string | undefined {
  const summaries = world.universe.repositories.map(({ summary }) => summary);
  if (summaries.length === 0) return `no repository of ${format} packages was asked: name one with --index`;
  const members = membersOf(relation);
  const absent = members
    .map(({ architecture = 'any' }) => (architecture === 'any' ? record.architecture : architecture))
    .find(
      (wanted) =>
        !isNeutral(wanted) && !summaries.some(({ architectures }) => architectures.includes(wanted)),
    );
  if (absent && summaries.some(({ architectures }) => !architectures.every(isNeutral))) {
    return `the repositories have no packages for ${absent}`;
  }
  const isUnlisted = members.some(({ name }) => name.startsWith('/') && !PRIMARY_PATH.test(name));
  return isUnlisted && summaries.some(({ hasAllFiles }) => !hasAllFiles)
    ? 'a repository has no file lists'
    : undefined;
}

function problemWith(dependency: string, subject: Subject): Found | [] {
  const { universe, installable } = subject.world;
  const relation = universe.dialect.parse(dependency);
  if (!relation) return { level: 'error', dependency, reason: 'the relation is malformed' };
  const accepts = (offered: PackageRecord, wanted: Simple): boolean =>
    universe.dialect.fits(offered, wanted, subject.inspection.record.architecture);
  if (installable.canSatisfy(relation, accepts)) return [];
  if (universe.canSatisfy(relation, accepts)) {
    return universe.repositories.length > 0
      ? { level: 'note', dependency, reason: 'only a package that is installed here satisfies it' }
      : [];
  }
  const versions = membersOf(relation).flatMap(({ name }) =>
    installable.packages(name).map(({ version }) => `${name} ${version}`),
  );
  const reason = `no known package satisfies it${versions.length > 0 ? `; there is ${[...new Set(versions)].slice(0, 3).join(', ')}` : ''}`;
  const blindSpot = blindSpotOf(relation, subject);
  if (blindSpot) {
    return { level: 'note', rule: 'no-repository', dependency, reason: `${reason}, but ${blindSpot}` };
  }
  return installable.canSatisfy(
    relation,
    (offered, wanted) => wanted.architecture === 'any' || accepts(offered, wanted),
  )
    ? {
        level: 'warning',
        dependency,
        reason: `${reason}, but ':any' takes a package with Multi-Arch: allowed`,
      }
    : { level: 'error', dependency, reason };
}

export const unsatisfiable: Kind = {
  name: 'unsatisfiable',
  find(subject) {
    const { preRequires, requires } = subject.inspection.record;
    // rpm itself provides rpmlib().
    const texts = [...new Set([...preRequires, ...requires])].filter((text) => !text.startsWith('rpmlib('));
    // A generated relation comes from files.
    const usesOf = (text: string | null): ProblemUse[] =>
      subject.inspection.wants.flatMap(({ leads, uses }) => (leads[0]!.dependency === text ? uses : []));
    return texts
      .flatMap((text) => problemWith(text, subject))
      .map((found) => ({ ...found, uses: usesOf(found.dependency) }));
  },
};
