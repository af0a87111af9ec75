import type { Requirement } from '../requirements.js';
import { LEVELS, type PackageProblem, type ProblemKind, type ProblemLevel } from '../report.js';
import type { CoveredRequirement, Comparison } from '../comparison.js';

/** Without a `rule`, the kind itself has set the level. */
export type Found = Pick<PackageProblem, 'level' | 'dependency' | 'reason'> &
  Partial<PackageProblem> & {
    /** Those of one group become one problem. Default: the dependency. */
    group?: string;
  };

export interface Kind {
  name: ProblemKind;
  find(comparison: Comparison): Found[];
}

/** A problem with a requirement, as grave as the weighing says. Its reason begins with why the package needs it. */
export function about(
  requirement: Requirement & Pick<CoveredRequirement, 'dependency' | 'owner'>,
  sentence: string,
  fix: string[],
): Found {
  const { level, rule, dependency, need, uses, path } = requirement;
  return {
    group: requirement.owner,
    level,
    rule,
    dependency,
    need,
    uses,
    path,
    reason: `${requirement.reason}. ${sentence}`,
    fix,
  };
}

/** For a kind that is never graver than this. */
export function atMost(level: ProblemLevel, found: Found): Found {
  return LEVELS.indexOf(found.level) < LEVELS.indexOf(level) ? { ...found, level, rule: undefined } : found;
}

/** A false error costs more than a missed one, so what speaks against a problem takes a level off. */
export function lowered(
  found: Found,
  by: { rule: string; reason: string } | undefined,
  level?: ProblemLevel,
): Found {
  if (!by || found.level === 'note') return found;
  return {
    ...found,
    level: level ?? LEVELS[LEVELS.indexOf(found.level) + 1]!,
    rule: by.rule,
    reason: `${found.reason}. But ${by.reason}`,
  };
}

/** Without a repository that can tell, an error is only a warning. */
export function unsure(found: Found, blindSpot: string | undefined, level?: ProblemLevel): Found {
  return lowered(
    found,
    blindSpot === undefined ? undefined : { rule: 'no-repository', reason: blindSpot },
    level,
  );
}
