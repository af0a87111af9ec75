import { groupBy } from '../../model/collections.js';
import { highest } from '../../packages/relations/minimums.js';
import { membersOf } from '../../packages/relations/relation.js';
import type { Subject } from '../comparison.js';
import { type Kind, about, atMost } from './kind.js';

/** The highest lower bound among the relations that name the package. */
function declaredMinimum(name: string, { hard }: Subject): string | undefined {
  const members = hard.relations.flatMap(({ relation }) => membersOf(relation));
  return highest(
    members.flatMap((one) =>
      one.name === name && /[=>]/.test(one.operator ?? '') && one.operator !== '<=' ? one.version! : [],
    ),
  );
}

export const tooLow: Kind = {
  name: 'too-low',
  find(subject) {
    const { universe, minimums } = subject.world;
    // An rpm names each symbol version.
    if (universe.dialect.hasCapabilities) return [];
    const linking = subject.wants.filter(
      ({ owner, need, cover }) =>
        owner && need !== 'optional' && (cover.is === 'declared' || cover.is === 'brought'),
    );
    return [...groupBy(linking, ({ owner }) => owner!)].flatMap(([owner, wants]) => {
      const { version, matters } = subject.minimumOf(owner);
      const declared = declaredMinimum(owner, subject);
      const isAbove = (other: string | undefined): boolean =>
        declared === undefined || universe.dialect.compare(other ?? '', declared) > 0;
      // A relation on another name, such as a virtual package, has versions of its own.
      const isByOtherName =
        wants[0]!.cover.is === 'declared' &&
        !subject.hard.relations.some(({ relation }) =>
          membersOf(relation).some(({ name }) => name === owner),
        );
      if (
        !matters ||
        !isAbove(version) ||
        (isByOtherName && !subject.world.base.bringerOf(new Set([owner])))
      ) {
        return [];
      }
      const sentence = `${declared ? `The declared minimum is ${declared}` : 'No minimum is declared'}, so the package installs where it cannot start`;
      return wants.flatMap((want) => {
        const own = minimums.of(owner, [want.load!]);
        if (!own.matters || !isAbove(own.version)) return [];
        const found = {
          ...about(want, sentence, [subject.lineFor({ ...want, need: 'core' })]),
          dependency: `${owner} (>= ${version})`,
        };
        return atMost(want.level === 'error' ? 'warning' : 'note', found);
      });
    });
  },
};
