import { isBroken } from './broken-path.js';
import { type Found, type Kind, about, atMost, unsure } from './kind.js';

export const unresolved: Kind = {
  name: 'unresolved',
  find: (comparison) => [
    ...comparison.inspection.macros.map((use): Found => ({
      level: 'warning',
      dependency: use.command,
      uses: [use],
      reason:
        'the build has left this macro unexpanded, so the scriptlet runs it as a command and fails. Require the package that defines it for the build',
    })),
    ...comparison.requirements
      .filter(({ need, isKnown, cover }) => !isKnown && need !== 'optional' && cover.is === 'absent')
      .filter((requirement) => !requirement.load && !isBroken(requirement, comparison))
      .map((requirement) => {
        const found = about(requirement, 'No index knows a package that has it', []);
        return requirement.rule === 'proved'
          ? unsure(found, comparison.blindSpotForFiles)
          : atMost(requirement.rule === 'recorded' ? 'warning' : 'note', found);
      }),
  ],
};
