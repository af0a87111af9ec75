import { LEVELS, type PackageProblem, type ProblemKind, type ProblemLevel } from '../report.js';
import type { Need, Subject } from '../subject.js';

export type Found = Pick<PackageProblem, 'level' | 'dependency' | 'reason'> & Partial<PackageProblem>;

export interface Kind {
  name: ProblemKind;
  /** One sentence, for SARIF's list of rules. */
  summary: string;
  find(subject: Subject): Found[];
}

/** A problem with a need. Its reason begins with why the need is one. */
export function about(need: Need, level: ProblemLevel, reason: string, fix: string[]): Found {
  const { dependency, uses, needReason } = need;
  return { level, dependency, need: need.need, uses, reason: `${needReason}, ${reason}`, fix };
}

/** A false error costs more than a missed one, so a doubt takes a level off. */
export function doubting(found: Found, doubt: string | undefined): Found {
  if (!doubt) return found;
  return {
    ...found,
    level: LEVELS[LEVELS.indexOf(found.level) + 1] ?? 'note',
    reason: `${found.reason}; ${doubt}`,
  };
}
