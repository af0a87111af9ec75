import { allowanceFor } from '../allowances.js';
import { type Kind, about, lowered } from './kind.js';

export const missing: Kind = {
  name: 'missing',
  find: (subject) =>
    subject.wants
      .filter(({ cover, isKnown }) => isKnown && (cover.is === 'absent' || cover.is === 'possible'))
      .map((want) => {
        const found = about(want, 'No dependency is sure to bring it', [subject.lineFor(want)]);
        // While a system is first installed, only a relation puts even its base before a scriptlet.
        const isBase = !want.scriptlet && [...want.names].some((name) => subject.world.universe.dialect.base.has(name));
        return lowered(found, allowanceFor(want, subject), isBase ? 'note' : undefined);
      }),
};
