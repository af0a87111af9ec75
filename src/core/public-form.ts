import { type Observation, type PublicObservation, isUse } from '../model/observation.js';
import { isHard, ruleOfWays } from '../need/rules.js';

/** An observation as the library gives it: with a type and a need in place of its facts. */
export function publicForm(seen: Observation): PublicObservation | [] {
  if (seen.kind === 'note' || seen.kind === 'diagnostic') return seen;
  if (!isUse(seen) && seen.kind !== 'skip') return [];
  const { facts, ...rest } = seen;
  const rule = 'need' in rest ? undefined : facts?.ways && ruleOfWays(facts.ways);
  const type = ('type' in rest && rest.type) || (isHard({ facts }) ? 'requires' : 'recommends');
  return {
    ...rest,
    type,
    ...(rule?.need === 'feature' && { need: rule.need, needReason: rule.reason }),
  } as PublicObservation;
}
