/** From the policy's decisions to the report of the JSON format and the library. */
import { flatMap } from '../model/collections.js';
import type { Finding, PackageDependencies, Report } from '../model/report.js';
import type { Decision, Use } from '../model/use.js';
import type { Weight } from '../need/weighing.js';
import type { Decided, DecidedPackage } from '../policy/policy.js';
import { mergeDecisions } from './merge.js';
import { orderedSkips, orderedUses } from './order.js';

export type WeighedDecision = Decision & { weight: Weight | undefined };

/** Each package's lists of Requires, Recommends and Provides. */
export function listsOf({ packages }: Decided): PackageDependencies[] {
  return packages.map(({ scope: { name, policies }, decisions }) => ({
    ...mergeDecisions(name, decisions),
    ...(policies && { policies }),
  }));
}

/** In the order of a report. */
export function weighedDecisions({ decisions, weightOf }: DecidedPackage): WeighedDecision[] {
  return orderedUses(
    decisions.map(({ use, type, satisfiedBy }) => ({ use, type, satisfiedBy, weight: weightOf(use) })),
  );
}

/** A copy by `...` would take twice the memory. */
export function findingOf({ use, type, satisfiedBy, weight }: WeighedDecision): Finding {
  const finding = { type, dependency: use.dependency, method: use.method, file: use.file };
  const fields: Record<string, unknown> = finding;
  for (const key in use) if (key !== 'facts' && key !== 'type') fields[key] = use[key as keyof Use];
  if (weight) fields.need = weight.rule.need;
  if (satisfiedBy) fields.satisfiedBy = satisfiedBy;
  return finding;
}

/** `describe` may leave findings out, or say more of them. */
export function reportOf(
  decided: Decided,
  describe: (decision: WeighedDecision) => Finding | [] = findingOf,
): Report {
  const { packages, diagnostics } = decided;
  return {
    schema: 1,
    packages: listsOf(decided),
    findings: flatMap(packages, (one) => flatMap(weighedDecisions(one), describe)),
    skipped: packages.flatMap(({ skipped }) => orderedSkips(skipped)),
    diagnostics,
  };
}
