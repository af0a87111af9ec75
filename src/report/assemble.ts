import { getOrCreate, groupBy } from '../model/collections.js';
import { type SimpleDependency, alternativesOf, parseSimple } from '../model/dependency.js';
import { INTERNAL_ERROR } from '../model/errors.js';
import type { Diagnostic, Evidence, Finding, Report, Results, Skipped } from '../model/report.js';
import { compareBytes, sortedSet } from '../model/text.js';
import { satisfies } from '../model/version.js';
import { asSkipped } from '../model/skipped.js';
import { mergeFindings } from './merge.js';

/** One package of a report. */
export interface PackageScope {
  name: string | null;
  owns(path: string): boolean;
  /** Whether a result is about this package, and from a method that it lets see the file. */
  claims(result: Evidence): boolean;
  excludes(finding: Finding): boolean;
  /** What the package is called, where `name` is null or may differ. */
  title?: string;
}

export interface AssembleSettings {
  scopes: readonly PackageScope[];
  /** Whether a finding is left out when its own package satisfies it. */
  dropsSelf(finding: Finding): boolean;
  /** Gives a package's findings their needs, and returns those that stay. It may add to `skipped`. */
  weigh(scope: PackageScope, findings: Finding[], skipped: Skipped[]): Finding[];
  /** The diagnostics. It is called when all packages are weighed. */
  diagnose(): Diagnostic[];
  /** Only the merged lists will be read, so the findings need no order. */
  listsOnly?: boolean;
}

const NEEDS = new Set(['requires', 'recommends', 'suggests']);

/** Returns a test of whether a package with these findings satisfies a dependency. */
function satisfierOf(
  findings: readonly Finding[],
  owns: (path: string) => boolean,
): (need: Finding) => boolean {
  const provides = new Set<string>();
  for (const { type, dependency } of findings) if (type === 'provides') provides.add(dependency);
  const provided = groupBy(
    [...provides].flatMap((text) => parseSimple(text) ?? []),
    ({ name }) => name,
  );
  const isMet = (need: SimpleDependency | undefined): boolean =>
    need !== undefined &&
    (owns(need.name) || (provided.get(need.name)?.some((have) => satisfies(have, need)) ?? false));
  const verdicts = new Map<string, boolean>();
  return ({ type, dependency }) =>
    NEEDS.has(type) &&
    getOrCreate(verdicts, dependency, () => alternativesOf(dependency).map(parseSimple).some(isMet));
}

/** Sorts by place and then by `compare`, and drops repeats. */
function ordered<T extends Evidence | Diagnostic>(items: T[], compare: (a: T, b: T) => number): T[] {
  const inFile = (a: T, b: T): number =>
    a.method !== b.method
      ? compareBytes(a.method ?? '', b.method ?? '')
      : (a.line ?? 0) - (b.line ?? 0) || compare(a, b);
  const byFile = groupBy(items, ({ file }) => file ?? '');
  return sortedSet(byFile.keys()).flatMap((file) => {
    const sorted = byFile.get(file)!.sort(inFile);
    return sorted.filter((item, i) => i === 0 || inFile(sorted[i - 1]!, item) !== 0);
  });
}

function byDependency(a: Finding, b: Finding): number {
  return (
    compareBytes(a.dependency, b.dependency) ||
    compareBytes(a.type, b.type) ||
    compareBytes(a.command ?? '', b.command ?? '') ||
    compareBytes(a.path ?? '', b.path ?? '')
  );
}

function bySubject(a: Skipped, b: Skipped): number {
  return (
    compareBytes(a.command ?? a.dependency ?? '', b.command ?? b.dependency ?? '') ||
    compareBytes(a.reason, b.reason)
  );
}

/** Errors are put into words wherever they are caught, and often into the words of an outer one. */
function markedIfInternal(diagnostic: Diagnostic): Diagnostic {
  return diagnostic.message.includes(INTERNAL_ERROR) ? { ...diagnostic, internal: true } : diagnostic;
}

function share<T extends Evidence>(results: readonly T[], scope: PackageScope): T[] {
  const { name } = scope;
  const claimed = results.filter((result) => scope.claims(result));
  return name === null ? claimed : claimed.map((result) => ({ ...result, package: name }));
}

/** Shares the results out among the packages, filters them, and merges each package's. */
export function assemble(
  results: Results,
  { scopes, dropsSelf, weigh, diagnose, listsOnly }: AssembleSettings,
): Report {
  const packages = scopes.map((scope) => {
    const skipped = share(results.skipped, scope);
    const findings = weigh(scope, share(results.findings, scope), skipped).filter((finding) => {
      const excluded = scope.excludes(finding);
      if (excluded) skipped.push(asSkipped(finding, 'excluded'));
      return !excluded;
    });
    return { scope, findings, skipped, meets: satisfierOf(findings, (path) => scope.owns(path)) };
  });

  for (const own of packages) {
    const siblings = packages.filter((other) => other !== own);
    const kept = own.findings.filter((finding) => {
      if (siblings.length === 0 && !dropsSelf(finding)) return true;
      if (own.meets(finding)) {
        if (!dropsSelf(finding)) return true;
        own.skipped.push(asSkipped(finding, 'self'));
        return false;
      }
      const sibling = siblings.find((other) => other.meets(finding))?.scope.name;
      if (sibling) finding.satisfiedBy = sibling;
      return true;
    });
    // Of repeats, the first is kept.
    own.findings = listsOnly
      ? kept
      : ordered(
          [...kept.filter(({ need }) => need === 'core'), ...kept.filter(({ need }) => need !== 'core')],
          byDependency,
        );
    own.skipped = listsOnly ? [] : ordered(own.skipped, bySubject);
  }

  return {
    schema: 1,
    packages: packages.map(({ scope, findings }) => mergeFindings(scope.name, findings)),
    findings: ([] as Finding[]).concat(...packages.map(({ findings }) => findings)),
    skipped: packages.flatMap(({ skipped }) => skipped),
    diagnostics: ordered(diagnose(), (a, b) => compareBytes(a.message, b.message)).map(markedIfInternal),
  };
}
