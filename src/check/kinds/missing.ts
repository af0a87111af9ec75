import { allowanceFor } from '../allowances.js';
import { isMetByRuntime } from '../runtimes.js';
import { type Kind, about, lowered } from './kind.js';

export const missing: Kind = {
  name: 'missing',
  find: (comparison) =>
    comparison.requirements
      .filter(({ cover, isKnown }) => isKnown && (cover.is === 'absent' || cover.is === 'possible'))
      .filter((requirement) => !isMetByRuntime(requirement, comparison))
      .map((requirement) => {
        const found = about(requirement, 'No dependency is sure to bring it', [
          comparison.lineFor(requirement),
        ]);
        const allowance = allowanceFor(requirement, comparison);
        // While a system is first installed, only a relation puts even its base before a scriptlet.
        return lowered(
          found,
          allowance,
          allowance?.rule === 'on-every-system' && !requirement.scriptlet ? 'note' : undefined,
        );
      }),
};
