import { groupBy } from '../model/collections.js';
import { DEPENDENCY_TYPES, type DependencyType } from '../model/report.js';
import { printable, sortedSet } from '../model/text.js';
import { tagOf } from '../model/tags.js';
import type { Decided } from '../policy/policy.js';
import { listsOf } from './assemble.js';
import { mergeDecisions } from './merge.js';

/** Lines for a spec. rpm allows no comment after a tag, so remarks have lines of their own. */
export function* specLines(decided: Decided, withNames: boolean): Generator<string> {
  for (const [position, merged] of listsOf(decided).entries()) {
    const met = decided.packages[position]!.decisions.filter(({ satisfiedBy }) => satisfiedBy);
    const siblings = new Map(met.map(({ use, satisfiedBy }) => [use.dependency, satisfiedBy]));
    if (position > 0) yield '';
    if (withNames) yield `# package ${merged.name}`;
    for (const { name, types, base } of merged.policies ?? []) {
      yield `# SELinux ${base ? 'base ' : ''}policy ${printable(`${name} (${types.join(', ')})`).replaceAll('%', '%%')}`;
    }
    for (const type of DEPENDENCY_TYPES) {
      const scriptlets = type === 'requires' ? Object.entries(merged.scriptlets ?? {}) : [];
      for (const [scriptlet, dependencies] of [[undefined, merged[type] ?? []] as const, ...scriptlets]) {
        for (const dependency of dependencies) {
          const sibling = siblings.get(dependency);
          if (sibling) yield `# satisfied by ${sibling}`;
          yield `${tagOf(type, scriptlet)}: ${dependency}`;
        }
      }
    }
  }
}

/** rpm's generator protocol: a dependency a line. */
export function plainLines(decided: Decided, type: DependencyType): string[] {
  return sortedSet(listsOf(decided).flatMap((merged) => merged[type] ?? []));
}

/** rpm's multifile protocol. `nameOf` gives a file's path as the caller spelt it, and rpm needs them in the order of `given`. */
export function* multifileLines(
  { packages }: Decided,
  type: DependencyType,
  nameOf: (file: string | null) => string,
  given: readonly string[],
): Generator<string> {
  const byName = groupBy(
    packages.flatMap(({ decisions }) => decisions),
    ({ use }) => nameOf(use.file),
  );
  for (const name of new Set(given)) {
    const dependencies = mergeDecisions(null, byName.get(name) ?? [])[type] ?? [];
    if (name && dependencies.length > 0) yield* [`;${name}`, ...dependencies];
  }
}
