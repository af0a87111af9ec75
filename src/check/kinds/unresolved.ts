import { type Kind, about, atMost } from './kind.js';

export const unresolved: Kind = {
  name: 'unresolved',
  find: ({ wants }) =>
    wants
      .filter(({ need, isKnown, cover }) => !isKnown && need !== 'optional' && cover.is === 'absent')
      .map((want) => atMost('note', about(want, 'No index knows a package that has it', []))),
};
