/** Relations that can be met, but not by what apt or dnf takes unasked. */
import { PRIMARY_PATH, type PackageRecord } from '../model/package.js';
import { isCompound, membersOf } from '../packages/relations/relation.js';
import type { Comparison } from './comparison.js';
import type { Found } from './kinds/kind.js';

/** apt takes one version of each name, and dnf only the default stream of a module. */
export function notPicked({ installation, hard, inspection, packages }: Comparison): Found[] {
  const { universe, candidates } = packages;
  const isPassedOver = (record: PackageRecord): boolean =>
    universe.homeOf(record)?.kind === 'repository' &&
    (record.hiddenIn !== undefined || universe.packages(record.name)[0] !== record) &&
    !candidates.universe.packages(record.name).some(({ version }) => version === record.version);
  const others =
    installation instanceof Map
      ? [...hard.brought.values()].filter(({ record }) => isPassedOver(record))
      : [];
  const result = others.length > 0 ? candidates.system.install(inspection.record) : 'unknown';
  if (result === 'unknown' || result instanceof Map) return [];
  const [{ record, by }] = others as [(typeof others)[number]];
  const text = hard.relations.find(({ relation }) => universe.candidates(relation).includes(by))?.text ?? by;
  const need = `it takes ${record.name} ${record.version}`;
  if (universe.dialect.hasCapabilities) {
    return [
      {
        level: 'error',
        dependency: text,
        reason: `${need}, which dnf does not see: it is in ${record.hiddenIn}`,
      },
    ];
  }
  const where = record.hiddenIn ? ` from ${record.hiddenIn}` : '';
  const candidate = candidates.universe.packages(record.name)[0]!.version;
  const reason = `${need}${where}, and apt by itself installs only its candidate, ${candidate}`;
  return [{ level: 'warning', dependency: text, reason }];
}

/** dnf 4.19 and dnf5 load no file lists, so they know only the paths of primary.xml. */
export function unlistedPaths(texts: readonly string[], { packages: { universe } }: Comparison): Found[] {
  return texts.flatMap((text): Found | [] => {
    const relation = universe.dialect.hasCapabilities ? universe.dialect.parse(text) : undefined;
    if (!relation || (isCompound(relation) && relation.operator !== 'or')) return [];
    const members = membersOf(relation).filter((member) => universe.satisfiers(member).length > 0);
    const isUnlisted = ({ name }: { name: string }): boolean =>
      name.startsWith('/') &&
      !PRIMARY_PATH.test(name) &&
      universe
        .satisfiers({ name })
        .every(
          (one) =>
            universe.homeOf(one)!.kind !== 'given' &&
            !one.provides.some((provide) => provide.split(' ', 1)[0] === name),
        );
    if (members.length === 0 || !members.every(isUnlisted)) return [];
    const owner = universe.satisfiers(members[0]!)[0]!.name;
    return {
      level: 'warning',
      dependency: text,
      reason: `today's dnf cannot resolve it, as it loads no file lists. Require ${owner} in its place`,
      fix: [universe.dialect.lineFor(owner, 'core', undefined)],
    };
  });
}
