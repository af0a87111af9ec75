import { groupBy } from '../../model/collections.js';
import { highest } from '../../packages/relations/minimums.js';
import { membersOf } from '../../packages/relations/relation.js';
import type { Comparison } from '../comparison.js';
import { lowRuntimes } from '../runtimes.js';
import { type Found, type Kind, about, atMost } from './kind.js';

/** The highest lower bound among the relations that name the package. */
function declaredMinimum(name: string, { hard }: Comparison): string | undefined {
  const members = hard.relations.flatMap(({ relation }) => membersOf(relation));
  return highest(
    members.flatMap((one) =>
      one.name === name && /[=>]/.test(one.operator ?? '') && one.operator !== '<=' ? one.version! : [],
    ),
  );
}

function lowLibraries(comparison: Comparison): Found[] {
  const { universe, minimums } = comparison.packages;
  // An rpm names each symbol version.
  if (universe.dialect.hasCapabilities) return [];
  const linking = comparison.requirements.filter(
    ({ owner, need, cover }) =>
      owner && need !== 'optional' && (cover.is === 'declared' || cover.is === 'brought'),
  );
  return [...groupBy(linking, ({ owner }) => owner!)].flatMap(([owner, requirements]) => {
    const { version, matters } = comparison.minimumOf(owner);
    const declared = declaredMinimum(owner, comparison);
    const isAbove = (other: string | undefined): boolean =>
      declared === undefined || universe.dialect.compare(other ?? '', declared) > 0;
    // A relation on another name, such as a virtual package, has versions of its own.
    const isByOtherName =
      requirements[0]!.cover.is === 'declared' &&
      !comparison.hard.relations.some(({ relation }) =>
        membersOf(relation).some(({ name }) => name === owner),
      );
    if (
      !matters ||
      !isAbove(version) ||
      (isByOtherName && !comparison.packages.base.bringerOf(new Set([owner])))
    ) {
      return [];
    }
    const sentence = `${declared ? `The declared minimum is ${declared}` : 'No minimum is declared'}, so the package installs where it cannot start`;
    return requirements.flatMap((requirement) => {
      const own = minimums.of(owner, [requirement.load!]);
      if (!own.matters || !isAbove(own.version)) return [];
      const found = {
        ...about(requirement, sentence, [comparison.lineFor({ ...requirement, need: 'core' })]),
        dependency: `${owner} (>= ${version})`,
      };
      return atMost(requirement.level === 'error' ? 'warning' : 'note', found);
    });
  });
}

export const tooLow: Kind = {
  name: 'too-low',
  find: (comparison) => [...lowLibraries(comparison), ...lowRuntimes(comparison)],
};
