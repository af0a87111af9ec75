import type { CoveredRequirement } from '../comparison.js';
import { type Kind, about, atMost } from './kind.js';

function sentenceOf({ cover, scriptlet }: CoveredRequirement): string | undefined {
  if (cover.is === 'weak') {
    return `${cover.by ? `It comes with ${cover.by}, which` : 'It'} is only recommended or suggested`;
  }
  if (cover.is !== 'untimely') return undefined;
  return scriptlet
    ? `The ${scriptlet} runs before ordinary dependencies are sure to be there`
    : 'It is required only while the package is installed, and may be removed afterwards';
}

export const tooWeak: Kind = {
  name: 'too-weak',
  find: (comparison) =>
    comparison.requirements.flatMap((requirement) => {
      const sentence = requirement.need === 'core' && requirement.isKnown && sentenceOf(requirement);
      if (!sentence) return [];
      // The maintainer knows of it and has chosen, so it is a level below `missing`.
      const found = about(requirement, sentence, [comparison.lineFor(requirement)]);
      if (requirement.rule === 'proved') return found;
      return requirement.level === 'error' ? atMost('warning', found) : { ...found, level: 'note' };
    }),
};
