/** The second half of the weighing: why a system may have what the package does not declare. Each takes a level off. */
import type { CoveredRequirement, Comparison } from './comparison.js';

/** It returns its sentence if it applies. */
type Allowance = (requirement: CoveredRequirement, comparison: Comparison) => string | false | undefined;

const ALLOWANCES = {
  'on-every-system': ({ names }, { packages: { universe } }) =>
    [...names].some(
      (name) =>
        name === 'systemd-sysv' ||
        universe.dialect.base.has(name) ||
        universe.packages(name)[0]?.priority === 'required',
    ) && 'nearly every running system has it',
  'other-format': ({ isForeign }, { inspection }) =>
    isForeign && `no index of ${inspection.format} packages was asked: name one with --index`,
  'later-alternative': ({ cover }) =>
    cover.is === 'possible' && `${cover.by} brings it, which is one of several alternatives`,
  'no-repository': (_, { hard: { unknown }, packages }) =>
    packages.universe.repositories.length === 0 &&
    unknown.length > 0 &&
    `${unknown[0]} may bring it: no index knows what that depends on. Name a repository with --index`,
  'plugs-into': ({ names }, { inspection }) =>
    inspection.hosts.some((host) => names.has(host)) &&
    'the package plugs into it, and is used where it is installed',
  // The package is then a part of the other, and a relation back would make a circle.
  'reverse-dependency': ({ names }, { packages: { universe }, inspection }) => {
    const user = [...names].find((name) => universe.dependenciesOf(name).includes(inspection.record.name));
    return user && `${user} depends on this package, and may be the only way to get it`;
  },
} satisfies Record<string, Allowance>;

export function allowanceFor(
  requirement: CoveredRequirement,
  comparison: Comparison,
): { rule: string; reason: string } | undefined {
  for (const [rule, allowance] of Object.entries<Allowance>(ALLOWANCES)) {
    // A proof outweighs every guess, though not a lacking index.
    if (requirement.rule === 'proved' && rule !== 'other-format' && rule !== 'no-repository') continue;
    const reason = allowance(requirement, comparison);
    if (reason) return { rule, reason };
  }
  return undefined;
}
