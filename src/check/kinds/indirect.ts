import { type Kind, about, atMost } from './kind.js';

export const indirect: Kind = {
  name: 'indirect',
  find: (subject) =>
    subject.wants.flatMap((want) =>
      want.need === 'core' && want.isKnown && want.cover.is === 'brought'
        ? atMost(
            'note',
            about(want, `It is there only as long as ${want.cover.by} brings it`, [subject.lineFor(want)]),
          )
        : [],
    ),
};
