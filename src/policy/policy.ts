/** The stage that decides whether a use is a Requires, a Recommends or a Suggests. No other stage does. */
import type { DependencyType, Diagnostic, Skipped } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import { TYPE_OF_NEED } from '../model/tags.js';
import type { Use } from '../model/use.js';
import { isHard } from '../need/rules.js';
import type { Weighed, WeighedPackage } from '../need/weigh.js';
import { isRequirement } from '../need/weighing.js';
import { type UnresolvedSettings, unresolvedDiagnostics } from './unresolved.js';

export const POLICIES = ['strict', 'lean'] as const;

const TYPE_OF_LEVEL = { error: 'requires', warning: 'recommends', note: 'suggests' } as const;

/** `strict` reads the line's own circumstances, and not the way to its file. */
export function strictType(use: Use): DependencyType {
  return use.type ?? (isHard(use) ? 'requires' : 'recommends');
}

const isCautious = (use: Use): boolean => !!use.facts?.isCautious && isRequirement(use);

export interface PolicySettings extends UnresolvedSettings {
  policy?: (typeof POLICIES)[number];
  /** Set in rpmbuild, where a build that worked must not gain a false Requires. */
  host?: {
    /** Whether the host's own generators give it. */
    covers(use: Use): boolean;
  };
}

export interface Decision {
  use: Use;
  type: DependencyType;
  /** The sibling subpackage that satisfies it. */
  satisfiedBy?: string;
}

export interface DecidedPackage extends Pick<WeighedPackage, 'scope' | 'skipped' | 'weightOf'> {
  decisions: Decision[];
}

export interface Decided {
  packages: DecidedPackage[];
  diagnostics: Diagnostic[];
}

/** Why a use gives no dependency in rpmbuild. */
function reasonToWithhold(use: Use, host: NonNullable<PolicySettings['host']>): string | undefined {
  if (host.covers(use)) return "the host's own generators give it";
  return isCautious(use) && (use.via ?? 'host') === 'host' ? 'no index knows it' : undefined;
}

function decide(
  { scope, uses, skipped, weightOf, supplierOf }: WeighedPackage,
  { policy, host }: PolicySettings,
): DecidedPackage {
  const decisions: Decision[] = [];
  const dropped: Skipped[] = [];
  for (const use of uses) {
    const need = policy === 'lean' ? weightOf(use)?.rule.need : undefined;
    const usual = need ? TYPE_OF_NEED[need] : strictType(use);
    const supplier = supplierOf(use);
    const explanation = host && reasonToWithhold(use, host);
    if (scope.excludes(use, usual)) dropped.push(asSkipped(use, 'excluded'));
    else if (supplier === scope) dropped.push(asSkipped(use, 'self'));
    else if (explanation) dropped.push(asSkipped({ ...use, explanation }, 'excluded'));
    else {
      const type = host && isCautious(use) ? TYPE_OF_LEVEL[weightOf(use)!.rule.level] : usual;
      decisions.push(supplier?.name ? { use, type, satisfiedBy: supplier.name } : { use, type });
    }
  }
  return { scope, decisions, skipped: skipped.concat(dropped), weightOf };
}

/** Gives each use its type, and leaves out what is excluded or what the package meets itself. */
export function applyPolicy(weighed: Weighed, settings: PolicySettings): Decided {
  return {
    packages: weighed.packages.map((one) => decide(one, settings)),
    diagnostics: weighed.diagnostics.concat(unresolvedDiagnostics(weighed, settings)),
  };
}
