import { allowanceFor } from '../allowances.js';
import { type Kind, about, lowered } from './kind.js';

export const missing: Kind = {
  name: 'missing',
  find: (subject) =>
    subject.wants
      .filter(({ cover, isKnown }) => isKnown && (cover.is === 'absent' || cover.is === 'possible'))
      .map((want) => {
        const found = about(want, 'No dependency is sure to bring it', [subject.lineFor(want)]);
        const allowance = allowanceFor(want, subject);
        // While a system is first installed, only a relation puts even its base before a scriptlet.
        return lowered(
          found,
          allowance,
          allowance?.rule === 'on-every-system' && !want.scriptlet ? 'note' : undefined,
        );
      }),
};
