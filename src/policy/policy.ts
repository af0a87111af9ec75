/** The stage that decides whether a use is a Requires, a Recommends or a Suggests. No other stage does. */
import { alternativesOf } from '../model/dependency.js';
import type { DependencyType, Diagnostic, Skipped } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import { TYPE_OF_NEED } from '../model/tags.js';
import type { Decision, Use } from '../model/use.js';
import { isHard } from '../need/rules.js';
import type { Weighed, WeighedPackage } from '../need/weigh.js';
import { isRequirement } from '../need/weighing.js';
import type { PolicySettings } from './settings.js';
import { uninstallableWarnings } from './uninstallable.js';
import { unresolvedDiagnostics } from './unresolved.js';

const TYPE_OF_LEVEL = { error: 'requires', warning: 'recommends', note: 'suggests' } as const;

/** `strict` reads the line's own circumstances, and not the way to its file. */
export function strictType(use: Use): DependencyType {
  return use.type ?? (isHard(use) ? 'requires' : 'recommends');
}

/** Whether the package is sure to find it when it is installed. Of a capability, the indexes are asked only the name. */
function isConfirmed(use: Use, { scope, supplierOf }: WeighedPackage): boolean {
  const { via = 'host', dependency, owners = [], facts } = use;
  const supplier = supplierOf(use);
  if (scope.repels?.(supplier?.name ? [supplier.name] : [...alternativesOf(dependency), ...owners])) {
    return false;
  }
  if (supplier) return true;
  return via !== 'host' && via !== 'buildroot' && !facts?.isForeign && !/ [<=>]/.test(dependency);
}

/** What rpm's own generators require stays. Anything more is a Requires only if `check` would call it an error, and it is confirmed. */
function safeType(use: Use, within: WeighedPackage): DependencyType {
  if (!isRequirement(use) || (use.type ?? 'requires') !== 'requires') return use.type!;
  if (use.facts?.isStock && isHard(use)) return 'requires';
  const type = TYPE_OF_LEVEL[within.weightOf(use)!.rule.level];
  return type === 'requires' && !isConfirmed(use, within) ? 'recommends' : type;
}

function leanType(use: Use, { weightOf }: WeighedPackage): DependencyType {
  const need = weightOf(use)?.rule.need;
  return need ? TYPE_OF_NEED[need] : strictType(use);
}

const TYPE_BY_POLICY = { strict: strictType, lean: leanType, safe: safeType };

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
  const isUnknown = use.facts?.isCautious && isRequirement(use) && (use.via ?? 'host') === 'host';
  return isUnknown ? 'no index knows it' : undefined;
}

function decide(within: WeighedPackage, { policy = 'strict', host }: PolicySettings): DecidedPackage {
  const { scope, uses, skipped, weightOf, supplierOf } = within;
  const decisions: Decision[] = [];
  const dropped: Skipped[] = [];
  for (const use of uses) {
    const usual = TYPE_BY_POLICY[policy](use, within);
    const type = host && use.facts?.isCautious ? safeType(use, within) : usual;
    const supplier = supplierOf(use);
    const explanation = host && reasonToWithhold(use, host);
    // A spec's filter for Requires also holds for what the policy has weakened.
    const isExcluded =
      scope.excludes(use, usual) || (policy === 'safe' && scope.excludes(use, strictType(use)));
    if (isExcluded) dropped.push(asSkipped(use, 'excluded'));
    else if (supplier === scope) dropped.push(asSkipped(use, 'self'));
    else if (explanation) dropped.push(asSkipped({ ...use, explanation }, 'excluded'));
    else decisions.push(supplier?.name ? { use, type, satisfiedBy: supplier.name } : { use, type });
  }
  return { scope, decisions, skipped: skipped.concat(dropped), weightOf };
}

/** Gives each use its type, and leaves out what is excluded or what the package meets itself. */
export function applyPolicy(weighed: Weighed, settings: PolicySettings): Decided {
  const packages = weighed.packages.map((one) => decide(one, settings));
  const said = weighed.diagnostics.concat(unresolvedDiagnostics(weighed, settings));
  return { packages, diagnostics: said.concat(uninstallableWarnings(packages, said, settings)) };
}
