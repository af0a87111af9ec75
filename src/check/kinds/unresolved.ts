import { isBroken } from './broken-path.js';
import { type Kind, about, atMost } from './kind.js';

export const unresolved: Kind = {
  name: 'unresolved',
  find: (subject) =>
    subject.wants
      .filter(({ need, isKnown, cover }) => !isKnown && need !== 'optional' && cover.is === 'absent')
      .filter((want) => !want.load && !isBroken(want, subject))
      .map((want) => atMost('note', about(want, 'No index knows a package that has it', []))),
};
