import { DECIMAL_VERSIONS } from '../languages/conventions.js';
import { getOrCreate, groupBy } from '../model/collections.js';
import { alternativesOf, parseSimple } from '../model/dependency.js';
import { DEPENDENCY_TYPES, type DependencyType, type PackageDependencies } from '../model/report.js';
import { isQualified } from '../model/tags.js';
import { sortedSet } from '../model/text.js';
import { compareVersions } from '../model/version.js';
import type { Decision } from '../model/use.js';

/** Of `x`, `x >= 3` and `x >= 4`, only the last says anything. */
function withoutLower(dependencies: string[]): string[] {
  const minimums = groupBy(
    dependencies.filter((text) => text.includes(' >= ')).flatMap((text) => parseSimple(text) ?? []),
    ({ name }) => name,
  );
  // A decimal version counts as higher only if it is so both to rpm and as a number.
  const isHigher = (name: string, a: string, b: string): boolean =>
    compareVersions(a, b) > 0 && (!DECIMAL_VERSIONS.test(name) || !(Number(a) < Number(b)));
  return dependencies.filter((text) => {
    const { name = '', operator, version } = (minimums.size > 0 && parseSimple(text)) || {};
    return !minimums
      .get(name)
      ?.some(
        (other) => operator === undefined || (operator === '>=' && isHigher(name, other.version!, version!)),
      );
  });
}

/** Drops `(a or b or c)` where `a` or `(a or b)` is there anyway. */
function withoutImplied(dependencies: ReadonlySet<string>): string[] {
  const choices = [...dependencies].filter((text) => text.startsWith('(')).map(alternativesOf);
  const isImplied = (text: string): boolean => {
    const members = alternativesOf(text);
    const isWithin = (other: string[]): boolean =>
      other.length < members.length && other.every((member) => members.includes(member));
    return members.length > 1 && (isMetBy(text, dependencies) || choices.some(isWithin));
  };
  return withoutLower(sortedSet([...dependencies].filter((text) => !isImplied(text))));
}

function isMetBy(dependency: string, others: ReadonlySet<string>): boolean {
  return dependency.startsWith('(') && alternativesOf(dependency).some((member) => others.has(member));
}

/** One sorted list for each type. A hard requirement replaces the same weak one. */
export function mergeDecisions(name: string | null, decisions: readonly Decision[]): PackageDependencies {
  const byType = new Map<DependencyType, Set<string>>();
  for (const { type, use } of decisions) {
    if (!isQualified(type, use.scriptlet)) getOrCreate(byType, type, () => new Set()).add(use.dependency);
  }
  const hard = byType.get('requires') ?? new Set();
  const merged: PackageDependencies = { name, requires: [], recommends: [], provides: [] };
  for (const type of DEPENDENCY_TYPES) if (byType.has(type)) merged[type] = sortedSet(byType.get(type)!);
  merged.requires = withoutImplied(hard);
  const weak = new Set(merged.recommends);
  merged.recommends = withoutLower(merged.recommends).filter(
    (dependency) => !hard.has(dependency) && !isMetBy(dependency, hard),
  );
  if (merged.suggests) {
    merged.suggests = merged.suggests.filter((dependency) => !hard.has(dependency) && !weak.has(dependency));
  }

  const ofScriptlets = decisions.filter(({ use, type }) => isQualified(type, use.scriptlet));
  const byScriptlet = groupBy(ofScriptlets, ({ use }) => use.scriptlet!);
  for (const scriptlet of sortedSet(byScriptlet.keys())) {
    const dependencies = new Set(byScriptlet.get(scriptlet)!.map(({ use }) => use.dependency));
    (merged.scriptlets ??= {})[scriptlet] = withoutImplied(dependencies);
  }
  return merged;
}
