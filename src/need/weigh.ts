/** The stage that shares the uses out among the packages, and says how much each package needs each of them. */
import { getOrCreate, groupBy } from '../model/collections.js';
import { type SimpleDependency, alternativesOf, parseSimple } from '../model/dependency.js';
import type { DependencyType, Diagnostic, Evidence, Policy, Skipped } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import type { Gap, Use, Uses } from '../model/use.js';
import { satisfies } from '../model/version.js';
import type { PackagedFile } from './main-commands.js';
import { Weighing, type Weight, isRequirement } from './weighing.js';

/** One package of a report. */
export interface PackageScope {
  name: string | null;
  /** Set for one of a spec's packages. Each result then names it. */
  isSubpackage?: boolean;
  /** What its main commands may be named after, where `name` is null. */
  title?: string;
  /** The SELinux policies that it carries. */
  policies?: Policy[];
  /** False for some files of a package. What one of them requires then stays, even if another provides it. */
  isWhole: boolean;
  owns(path: string): boolean;
  /** Whether a result is about this package, and from a method that it lets see the file. */
  claims(result: Evidence): boolean;
  excludes(use: Use, type: DependencyType): boolean;
  /** Whether it conflicts with or obsoletes one of the packages. */
  repels?(names: readonly string[]): boolean;
}

export interface WeighedPackage {
  scope: PackageScope;
  uses: Use[];
  skipped: Skipped[];
  /** Only a requirement has a weight. The graph is built on the first call, as plain `strict` lists need none. */
  weightOf(use: Use): Weight | undefined;
  /** Undefined for a gap in a file that counts for nothing, such as an example. */
  weightOfGap(gap: Gap): Weight | undefined;
  /** The package of the report that meets a requirement: this one or a sibling. */
  supplierOf(use: Use): PackageScope | undefined;
}

export interface Weighed extends Pick<Uses, 'unresolved' | 'diagnostics'> {
  packages: WeighedPackage[];
}

function share<T extends Evidence>(results: readonly T[], scope: PackageScope): T[] {
  const claimed = results.filter((result) => scope.claims(result));
  return scope.isSubpackage ? claimed.map((result) => ({ ...result, package: scope.name })) : claimed;
}

/** Returns a test of whether a package with these uses satisfies a dependency. */
function satisfierOf(uses: readonly Use[], scope: PackageScope): (dependency: string) => boolean {
  const provides = uses.filter((use) => use.type === 'provides' && !scope.excludes(use, 'provides'));
  const provided = groupBy(
    [...new Set(provides.map(({ dependency }) => dependency))].flatMap((text) => parseSimple(text) ?? []),
    ({ name }) => name,
  );
  const isMet = (need: SimpleDependency | undefined): boolean =>
    need !== undefined &&
    (scope.owns(need.name) || (provided.get(need.name)?.some((have) => satisfies(have, need)) ?? false));
  const verdicts = new Map<string, boolean>();
  return (dependency) =>
    getOrCreate(verdicts, dependency, () => alternativesOf(dependency).map(parseSimple).some(isMet));
}

/** `main` has the globs of `--main`. */
export function weigh(
  results: Uses,
  files: ReadonlyMap<string, PackagedFile>,
  scopes: readonly PackageScope[],
  main: readonly string[] = [],
): Weighed {
  const shares = scopes.map((scope) => {
    const [all, links] = [share(results.uses, scope), share(results.links, scope)];
    const own = [...files.values()].filter(({ path }) => scope.owns(path));
    const name = scope.name ?? scope.title ?? null;
    const weighing = new Weighing({ name, files: own, roles: results.roles, uses: all, links }, main);
    const skipped = share(results.skipped, scope);
    const uses = all.filter((use) => {
      const idle = use.file === null || use.facts?.recorded ? undefined : weighing.idleRole(use.file);
      const explanation = idle && `the file is ${idle}, and nothing in the package reaches it`;
      if (idle === 'example') skipped.push(asSkipped(use, 'template'));
      else if (idle) skipped.push(asSkipped({ ...use, explanation }, 'excluded'));
      return !idle;
    });
    return { scope, uses, skipped, weighing, meets: satisfierOf(uses, scope) };
  });
  const isIdle = (file: string | null): boolean =>
    file !== null && shares.some(({ weighing }) => weighing.idleRole(file));
  // The #! line of a file that is only loaded is a comment.
  const isNeverRun = ({ file, line }: Diagnostic): boolean =>
    file !== null &&
    files.has(file) &&
    !shares.some(({ weighing }) => weighing.mayRun(file) && (line !== 1 || weighing.isRun(file)));
  return {
    packages: shares.map(({ scope, uses, skipped, weighing, meets }) => ({
      scope,
      uses,
      skipped,
      weightOf: (use) => (isRequirement(use) ? weighing.weightOf(use) : undefined),
      weightOfGap: (gap) => (isIdle(gap.file) ? undefined : weighing.weightOfGap(gap)),
      supplierOf(use) {
        if (!isRequirement(use) || (use.facts?.isSearched && use.via !== 'buildroot')) return undefined;
        if ((scope.isWhole || use.facts?.unlessOwned) && meets(use.dependency)) return scope;
        return shares.find((other) => other.scope !== scope && other.meets(use.dependency))?.scope;
      },
    })),
    unresolved: results.unresolved.filter(({ use }) => !isIdle(use.file)),
    // An error is only a warning in a file that nothing runs.
    diagnostics: results.diagnostics.map(({ ifRun, ...diagnostic }): Diagnostic => {
      const { file, method, failed } = diagnostic;
      return (ifRun && isNeverRun(diagnostic)) || (method !== null && isIdle(file))
        ? { ...diagnostic, level: 'warning', ...(failed && { failed: undefined }) }
        : diagnostic;
    }),
  };
}
