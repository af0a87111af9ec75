/** What is said of a needed command, module or file that no index knows. */
import type { Indexes } from '../indexes/indexes.js';
import { groupBy } from '../model/collections.js';
import type { Diagnostic, Skipped } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import type { Unresolved } from '../model/use.js';
import type { PackageScope, Weighed } from '../need/weigh.js';
import { type UnresolvedMode, assumedPath } from '../resolve/unresolved.js';

export interface UnresolvedSettings {
  unresolved?: UnresolvedMode;
  /** Those that were asked, for advice on better ones. */
  indexes: Indexes;
}

const SHOWN_NAMES = 30;

function adviceOf(indexes: Indexes): string {
  if (indexes.haveRepository) return 'name another repository with --index, or see --unresolved';
  const cause = indexes.areEmpty ? 'no dpkg or rpm database was found; ' : '';
  return `${cause}for a fuller index use --index apt (after 'apt-file update'), dnf, zypper or a repository's URL, or see --unresolved`;
}

function describe(
  uses: readonly Skipped[],
  kind: Unresolved['kind'],
  mode: UnresolvedMode,
  indexes: Indexes,
): Diagnostic[] {
  if (mode === 'error') {
    return uses.map(({ method, file, line, command }) => ({
      level: 'error',
      method,
      file,
      ...(line ? { line } : {}),
      message: `no index knows the ${kind} ${command}; ${adviceOf(indexes)}`,
    }));
  }
  if (kind === 'file') {
    return (mode === 'skip' ? [] : uses).map(({ method, file, line, command }) => ({
      level: 'warning',
      method,
      file,
      ...(line ? { line } : {}),
      message: `no index has ${command}, so it is not required; ${adviceOf(indexes)}`,
    }));
  }
  // No path can be assumed for a module.
  const names = sortedSet(uses.map(({ command }) => command!));
  if (mode === 'skip' || (mode !== 'warn' && kind === 'command') || names.length === 0) return [];
  const more = names.length > SHOWN_NAMES ? ` and ${names.length - SHOWN_NAMES} more, which -v lists` : '';
  const list = `${names.slice(0, SHOWN_NAMES).join(', ')}${more}`;
  const message = `no index knows these needed ${kind}s, so they are left out: ${list}; ${adviceOf(indexes)}`;
  return [{ level: 'warning', method: null, file: null, message }];
}

/** What the user has excluded, or a package of the report ships, is not missed. */
function isMissed(use: Skipped, scopes: readonly PackageScope[]): boolean {
  const spellings = [use.command!, assumedPath(use.command!)];
  const isMissedBy = (scope: PackageScope): boolean =>
    scope.claims(use) && !spellings.some((dependency) => scope.excludes({ ...use, dependency }, 'requires'));
  return scopes.some(isMissedBy) && !scopes.some((scope) => scope.owns(spellings[1]!));
}

export function unresolvedDiagnostics(
  weighed: Weighed,
  { unresolved = 'warn', indexes }: UnresolvedSettings,
): Diagnostic[] {
  const scopes = weighed.packages.map(({ scope }) => scope);
  const missed = weighed.unresolved.filter(({ use }) => isMissed(use, scopes));
  return [...groupBy(missed, ({ kind }) => kind)].flatMap(([kind, group]) =>
    describe(
      group.map(({ use }) => use),
      kind,
      unresolved,
      indexes,
    ),
  );
}
