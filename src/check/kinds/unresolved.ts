import { type Kind, about } from './kind.js';

export const unresolved: Kind = {
  name: 'unresolved',
  summary: 'The package needs a command, module or file that no index knows.',
  find: ({ needs }) =>
    needs
      .filter(({ need, isKnown, cover }) => !isKnown && need !== 'optional' && cover.is === 'absent')
      .map((need) => about(need, 'note', 'and no index knows a package that has it', [])),
};
