import { getOrCreate, groupBy } from '../model/collections.js';
import { alternativesOf } from '../model/dependency.js';
import {
  DEPENDENCY_TYPES,
  type DependencyType,
  type Finding,
  type PackageDependencies,
} from '../model/report.js';
import { sortedSet } from '../model/text.js';

/** rpm has `Requires(post)` and its kin, but nothing of the sort for a trigger or a weak dependency. */
export function isQualified(type: DependencyType, scriptlet: string | undefined): boolean {
  return type === 'requires' && scriptlet !== undefined && !scriptlet.includes('trigger');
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
  return sortedSet([...dependencies].filter((text) => !isImplied(text)));
}

function isMetBy(dependency: string, others: ReadonlySet<string>): boolean {
  return dependency.startsWith('(') && alternativesOf(dependency).some((member) => others.has(member));
}

/** One sorted list for each type. A hard requirement replaces the same weak one. */
export function mergeFindings(name: string | null, findings: readonly Finding[]): PackageDependencies {
  const byType = new Map<DependencyType, Set<string>>();
  for (const { type, dependency, scriptlet } of findings) {
    if (!isQualified(type, scriptlet)) getOrCreate(byType, type, () => new Set()).add(dependency);
  }
  const hard = byType.get('requires') ?? new Set();
  const merged: PackageDependencies = { name, requires: [], recommends: [], provides: [] };
  for (const type of DEPENDENCY_TYPES) if (byType.has(type)) merged[type] = sortedSet(byType.get(type)!);
  merged.requires = withoutImplied(hard);
  const weak = new Set(merged.recommends);
  merged.recommends = merged.recommends.filter(
    (dependency) => !hard.has(dependency) && !isMetBy(dependency, hard),
  );
  if (merged.suggests) {
    merged.suggests = merged.suggests.filter((dependency) => !hard.has(dependency) && !weak.has(dependency));
  }

  const ofScriptlets = findings.filter(({ scriptlet, type }) => isQualified(type, scriptlet));
  const byScriptlet = groupBy(ofScriptlets, ({ scriptlet }) => scriptlet!);
  for (const scriptlet of sortedSet(byScriptlet.keys())) {
    const dependencies = new Set(byScriptlet.get(scriptlet)!.map(({ dependency }) => dependency));
    (merged.scriptlets ??= {})[scriptlet] = withoutImplied(dependencies);
  }
  return merged;
}
