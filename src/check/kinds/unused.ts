import { TOOL_OR_MODULE } from '../../packages/relations/conventions.js';
import { membersOf } from '../../packages/relations/relation.js';
import { surplusRuntimes } from '../runtimes.js';
import type { Found, Kind } from './kind.js';

export const unused: Kind = {
  name: 'unused',
  find(comparison) {
    const {
      hard,
      weak,
      requirements,
      packages: { universe, essential },
      inspection,
    } = comparison;
    // Debug symbols depend on the package that they describe.
    if (/-(?:dbgsym|dbg|debuginfo)$/.test(inspection.record.name)) return [];
    const used = new Set(requirements.flatMap(({ names }) => [...names]));
    // A relation on a metapackage, such as gnupg, is for the tools that it brings.
    const isTool = (name: string): boolean => !essential.has(name) && universe.shippersOf().has(name);
    const leadsToUse = (name: string): boolean =>
      used.has(name) ||
      universe.dependenciesOf(name).some((other) => used.has(other) && isTool(other) && !isTool(name));
    const idle = [...hard.relations, ...weak.relations].flatMap(({ text, relation }): Found | [] => {
      const names = membersOf(relation).map(({ name }) => name);
      const isJudged = names.every((name) => TOOL_OR_MODULE.test(name) || isTool(name));
      if (!isJudged || [...names, ...universe.candidates(relation)].some(leadsToUse)) return [];
      return {
        level: 'note',
        dependency: text,
        reason: 'nothing was seen to use it; a compiled program or a computed name still may',
      };
    });
    return [...surplusRuntimes(comparison), ...idle];
  },
};
