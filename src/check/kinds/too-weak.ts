import type { Need } from '../subject.js';
import { type Kind, about } from './kind.js';

function reasonOf({ cover, scriptlet }: Need): string | undefined {
  if (cover.is === 'weak') {
    return `but ${cover.by ? `${cover.by}, which brings it,` : 'it'} is only recommended or suggested`;
  }
  if (cover.is !== 'untimely') return undefined;
  return scriptlet
    ? `but the ${scriptlet} runs before ordinary dependencies are sure to be there`
    : 'but it is required only while the package is installed, and may be removed afterwards';
}

export const tooWeak: Kind = {
  name: 'too-weak',
  summary: "The package's main job needs it, but its relation does not make sure that it is there.",
  find: (subject) =>
    subject.needs.flatMap((need) => {
      const reason = need.need === 'core' && need.isKnown && reasonOf(need);
      return reason ? about(need, 'warning', reason, [subject.lineFor(need)]) : [];
    }),
};
