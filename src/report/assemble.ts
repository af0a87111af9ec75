import { flatMap, getOrCreate, groupBy } from '../model/collections.js';
import { type SimpleDependency, alternativesOf, parseSimple } from '../model/dependency.js';
import { INTERNAL_ERROR } from '../model/errors.js';
import {
  type Diagnostic,
  type Evidence,
  type Finding,
  LEAN_TYPES,
  type Report,
  type Skipped,
} from '../model/report.js';
import type { Facts, Link, Use, Uses } from '../model/use.js';
import { type Weighing, type Weight, isRequirement } from '../need/weighing.js';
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
  dropsSelf: boolean;
  /** A library is then the package's own only if the loader finds it there. */
  followsLoads?: boolean;
  policy: 'strict' | 'lean';
  weighingOf(scope: PackageScope, uses: Use[], links: Link[]): Weighing;
  /** Only the merged lists will be read, so the findings need no order, and under `strict` no need. */
  listsOnly?: boolean;
}

/** A finding, with what it was made from. Only a requirement has a weight. */
export interface WeighedFinding {
  finding: Finding;
  facts: Facts | undefined;
  weight: Weight | undefined;
}

export interface Assembled extends Omit<Report, 'diagnostics'> {
  weighed: WeighedFinding[];
  weighings: Weighing[];
}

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
    isRequirement({ type }) &&
    getOrCreate(verdicts, dependency, () => alternativesOf(dependency).map(parseSimple).some(isMet));
}

/** Sorts by place and then by `compare`, and drops repeats. */
function ordered<T extends Evidence | Diagnostic>(items: readonly T[], compare: (a: T, b: T) => number): T[] {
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

export function orderedDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return ordered(diagnostics, (a, b) => compareBytes(a.message, b.message)).map(markedIfInternal);
}

function share<T extends Evidence>(results: readonly T[], scope: PackageScope): T[] {
  const { name } = scope;
  const claimed = results.filter((result) => scope.claims(result));
  return name === null ? claimed : claimed.map((result) => ({ ...result, package: name }));
}

/** A copy by `...` would take twice the memory. */
function findingOf(use: Use, type: Finding['type'], need: Finding['need']): Finding {
  const finding = { type, dependency: use.dependency, method: use.method, file: use.file };
  const fields: Record<string, unknown> = finding;
  for (const key in use) if (key !== 'facts' && key !== 'type') fields[key] = use[key as keyof Use];
  if (need) fields.need = need;
  return finding;
}

/** Weighs a package's uses, applies the policy, and then the filters. */
function weighPackage(
  results: Uses,
  scope: PackageScope,
  { weighingOf, policy, listsOnly }: AssembleSettings,
): {
  weighing: Weighing;
  weighed: WeighedFinding[];
  skipped: Skipped[];
} {
  const [uses, skipped] = [share(results.findings, scope), share(results.skipped, scope)];
  const weighing = weighingOf(scope, uses, share(results.links, scope));
  const weighed: WeighedFinding[] = [];
  for (const use of uses) {
    const idle = use.file === null ? undefined : weighing.idleRole(use.file);
    if (idle) {
      skipped.push(
        idle === 'example'
          ? asSkipped(use, 'template')
          : asSkipped(
              { ...use, explanation: `the file is ${idle}, and nothing in the package reaches it` },
              'excluded',
            ),
      );
      continue;
    }
    const weight =
      isRequirement(use) && !(listsOnly && policy === 'strict') ? weighing.weightOf(use) : undefined;
    const need = weight?.rule.need;
    const finding = findingOf(use, need && policy === 'lean' ? LEAN_TYPES[need] : use.type, need);
    if (scope.excludes(finding)) skipped.push(asSkipped(finding, 'excluded'));
    else weighed.push({ finding, facts: use.facts, weight });
  }
  return { weighing, weighed, skipped };
}

/** Of repeats, the strongest is kept. */
function inOrder(weighed: readonly WeighedFinding[]): WeighedFinding[] {
  const strongestFirst = weighed.toSorted((a, b) => (a.weight?.rule.rank ?? 0) - (b.weight?.rule.rank ?? 0));
  const byFinding = new Map(strongestFirst.map((one) => [one.finding, one]));
  return ordered([...byFinding.keys()], byDependency).map((finding) => byFinding.get(finding)!);
}

/** Shares the results out among the packages, weighs and filters them, and merges each package's. */
export function assemble(results: Uses, settings: AssembleSettings): Assembled {
  const { scopes, dropsSelf, listsOnly, followsLoads } = settings;
  const unsettled = scopes.map((scope) => {
    const own = weighPackage(results, scope, settings);
    const findings = own.weighed.map(({ finding }) => finding);
    return { ...own, scope, meets: satisfierOf(findings, (path) => scope.owns(path)) };
  });
  const packages = unsettled.map(({ scope, weighed, skipped, meets }) => {
    const siblings = unsettled.filter((other) => other.scope !== scope);
    const kept = flatMap(weighed, (one) => {
      const { finding, facts } = one;
      if (followsLoads && facts?.load?.manner === 'linked' && finding.via !== 'buildroot') return one;
      const mayDrop = dropsSelf || facts?.unlessOwned;
      if ((mayDrop || siblings.length > 0) && meets(finding)) {
        if (mayDrop) skipped.push(asSkipped(finding, 'self'));
        return mayDrop ? [] : one;
      }
      const satisfiedBy = siblings.find((other) => other.meets(finding))?.scope.name;
      return satisfiedBy ? { ...one, finding: { ...finding, satisfiedBy } } : one;
    });
    const final = listsOnly ? kept : inOrder(kept);
    const findings = final.map(({ finding }) => finding);
    return { final, findings, skipped: listsOnly ? [] : ordered(skipped, bySubject), name: scope.name };
  });
  return {
    schema: 1,
    packages: packages.map(({ name, findings }) => mergeFindings(name, findings)),
    findings: flatMap(packages, ({ findings }) => findings),
    skipped: packages.flatMap(({ skipped }) => skipped),
    weighed: flatMap(packages, ({ final }) => final),
    weighings: unsettled.map(({ weighing }) => weighing),
  };
}
