import { type Kind, about, atMost } from './kind.js';

export const indirect: Kind = {
  name: 'indirect',
  find: (comparison) =>
    comparison.requirements.flatMap((requirement) =>
      requirement.need === 'core' && requirement.isKnown && requirement.cover.is === 'brought'
        ? atMost(
            'note',
            about(requirement, `It is there only as long as ${requirement.cover.by} brings it`, [
              comparison.lineFor(requirement),
            ]),
          )
        : [],
    ),
};
