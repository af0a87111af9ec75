import { type Kind, about } from './kind.js';

export const indirect: Kind = {
  name: 'indirect',
  summary: "The package's main job needs it, and it comes only through another dependency.",
  find: (subject) =>
    subject.needs.flatMap((need) =>
      need.need === 'core' && need.isKnown && need.cover.is === 'brought'
        ? about(need, 'note', `and it is there only as long as ${need.cover.by} brings it`, [
            subject.lineFor(need),
          ])
        : [],
    ),
};
