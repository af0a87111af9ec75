import { groupBy } from '../model/collections.js';
import { DEPENDENCY_TYPES, type DependencyType, type Report } from '../model/report.js';
import { printable, sortedSet } from '../model/text.js';
import { tagOf } from '../model/tags.js';
import { mergeFindings } from './merge.js';

/** Lines for a spec. rpm allows no comment after a tag, so remarks have lines of their own. */
export function* specLines({ packages, findings }: Report, withNames: boolean): Generator<string> {
  const siblings = new Map<string, string>();
  for (const { package: name, dependency, satisfiedBy } of findings) {
    if (satisfiedBy) siblings.set(`${name} ${dependency}`, satisfiedBy);
  }
  for (const [position, merged] of packages.entries()) {
    if (position > 0) yield '';
    if (withNames) yield `# package ${merged.name}`;
    for (const { name, types, base } of merged.policies ?? []) {
      yield `# SELinux ${base ? 'base ' : ''}policy ${printable(`${name} (${types.join(', ')})`).replaceAll('%', '%%')}`;
    }
    for (const type of DEPENDENCY_TYPES) {
      const scriptlets = type === 'requires' ? Object.entries(merged.scriptlets ?? {}) : [];
      for (const [scriptlet, dependencies] of [[undefined, merged[type] ?? []] as const, ...scriptlets]) {
        for (const dependency of dependencies) {
          const sibling = siblings.get(`${merged.name} ${dependency}`);
          if (sibling) yield `# satisfied by ${sibling}`;
          yield `${tagOf(type, scriptlet)}: ${dependency}`;
        }
      }
    }
  }
}

/** rpm's generator protocol: a dependency a line. */
export function plainLines({ packages }: Report, type: DependencyType): string[] {
  return sortedSet(packages.flatMap((merged) => merged[type] ?? []));
}

/** rpm's multifile protocol. `nameOf` gives a file's path as the caller spelt it, and rpm needs them in the order of `given`. */
export function* multifileLines(
  { findings }: Report,
  type: DependencyType,
  nameOf: (file: string | null) => string | undefined,
  given: readonly string[],
): Generator<string> {
  const byName = groupBy(findings, ({ file }) => nameOf(file) ?? '');
  for (const name of new Set(given)) {
    const dependencies = mergeFindings(null, byName.get(name) ?? [])[type] ?? [];
    if (name && dependencies.length > 0) yield* [`;${name}`, ...dependencies];
  }
}
