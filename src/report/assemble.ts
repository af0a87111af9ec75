import { getOrCreate, groupBy } from '../model/collections.js';
import { type SimpleDependency, alternativesOf, parseSimple } from '../model/dependency.js';
import { INTERNAL_ERROR } from '../model/errors.js';
import type { Diagnostic, Evidence, Finding, Report, Results, SkipReason, Skipped } from '../model/report.js';
import { compareBytes } from '../model/text.js';
import { satisfies } from '../model/version.js';
import { mergeFindings } from './merge.js';

/** One package of a report. */
export interface PackageScope {
  name: string | null;
  owns(path: string): boolean;
  /** Whether a result is about this package, and from a method that it lets see the file. */
  claims(result: Evidence): boolean;
  excludes(finding: Finding): boolean;
}

export interface AssembleSettings {
  scopes: readonly PackageScope[];
  /** Whether a finding is left out when its own package satisfies it. */
  dropsSelf(finding: Finding): boolean;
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

export function asSkipped(finding: Finding, reason: SkipReason): Skipped {
  const skipped: Skipped & Partial<Finding> = { ...finding, reason };
  delete skipped.type;
  return skipped;
}

function byPlace(a: Evidence | Diagnostic, b: Evidence | Diagnostic): number {
  return (
    compareBytes(a.file ?? '', b.file ?? '') ||
    compareBytes(a.method ?? '', b.method ?? '') ||
    (a.line ?? 0) - (b.line ?? 0)
  );
}

/** Sorts by place and then by `key`, and drops repeats. */
function ordered<T extends Evidence | Diagnostic>(items: T[], key: (item: T) => string): T[] {
  const compare = (a: T, b: T): number => byPlace(a, b) || compareBytes(key(a), key(b));
  return items.sort(compare).filter((item, i) => i === 0 || compare(items[i - 1]!, item) !== 0);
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
export function assemble(results: Results, { scopes, dropsSelf }: AssembleSettings): Report {
  const packages = scopes.map((scope) => {
    const skipped = share(results.skipped, scope);
    const findings = share(results.findings, scope).filter((finding) => {
      const excluded = scope.excludes(finding);
      if (excluded) skipped.push(asSkipped(finding, 'excluded'));
      return !excluded;
    });
    return { scope, findings, skipped, meets: satisfierOf(findings, (path) => scope.owns(path)) };
  });

  for (const own of packages) {
    const siblings = packages.filter((other) => other !== own);
    const kept = own.findings.filter((finding) => {
      if (own.meets(finding)) {
        if (!dropsSelf(finding)) return true;
        own.skipped.push(asSkipped(finding, 'self'));
        return false;
      }
      const sibling = siblings.find((other) => other.meets(finding))?.scope.name;
      if (sibling) finding.satisfiedBy = sibling;
      return true;
    });
    own.findings = ordered(
      kept,
      ({ dependency, type, command = '' }) => `${dependency}\0${type}\0${command}`,
    );
    own.skipped = ordered(
      own.skipped,
      ({ command, dependency, reason }) => `${command ?? dependency}\0${reason}`,
    );
  }

  return {
    schema: 1,
    packages: packages.map(({ scope, findings }) => mergeFindings(scope.name, findings)),
    findings: packages.flatMap(({ findings }) => findings),
    skipped: packages.flatMap(({ skipped }) => skipped),
    diagnostics: ordered(results.diagnostics, ({ message }) => message).map(markedIfInternal),
  };
}
