import { isBroken } from './broken-path.js';
import { type Found, type Kind, about, atMost } from './kind.js';

export const unresolved: Kind = {
  name: 'unresolved',
  find: (subject) => [
    ...subject.inspection.macros.map((use): Found => ({
      level: 'warning',
      dependency: use.command,
      uses: [use],
      reason:
        'the build has left this macro unexpanded, so the scriptlet runs it as a command and fails. Require the package that defines it for the build',
    })),
    ...subject.wants
      .filter(({ need, isKnown, cover }) => !isKnown && need !== 'optional' && cover.is === 'absent')
      .filter((want) => !want.load && !isBroken(want, subject))
      .map((want) => atMost('note', about(want, 'No index knows a package that has it', []))),
  ],
};
