/** What is said of a needed command, module or file that no index knows. */
import type { Indexes } from '../indexes/indexes.js';
import { groupBy } from '../model/collections.js';
import { warning, warningAt } from '../model/diagnostics.js';
import type { Diagnostic, Skipped } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import type { Unresolved } from '../model/use.js';
import type { PackageScope, Weighed } from '../need/weigh.js';
import { type UnresolvedMode, assumedPath } from '../resolve/unresolved.js';
import type { PolicySettings } from './settings.js';

const SHOWN_NAMES = 30;

function adviceOf(indexes: Indexes): string {
  if (indexes.haveRepository) return 'name another repository with --index, or see --unresolved';
  const cause = indexes.areEmpty ? 'no dpkg or rpm database was found; ' : '';
  return `${cause}for a fuller index use --index apt (after 'apt-file update'), dnf, zypper or a repository's URL, or see --unresolved`;
}

function describe(
  missed: readonly Unresolved[],
  kind: Unresolved['kind'],
  mode: UnresolvedMode,
  indexes: Indexes,
): Diagnostic[] {
  const uses = missed.map(({ use }) => use);
  const advice = adviceOf(indexes);
  if (mode === 'error') {
    return uses.map((use) => ({
      ...warningAt(use, `no index knows the ${kind} ${use.command}; ${advice}`),
      level: 'error',
    }));
  }
  if (mode === 'skip') return [];
  if (kind === 'file') {
    return uses.map((use) => warningAt(use, `no index has ${use.command}, so it is not required; ${advice}`));
  }
  // No path can be assumed for a module.
  const names = sortedSet(uses.map(({ command }) => command!));
  if ((mode !== 'warn' && kind === 'command') || names.length === 0) return [];
  const more = names.length > SHOWN_NAMES ? ` and ${names.length - SHOWN_NAMES} more, which -v lists` : '';
  const list = `${names.slice(0, SHOWN_NAMES).join(', ')}${more}`;
  return [warning(`no index knows these needed ${kind}s, so they are left out: ${list}; ${advice}`)];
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
  { unresolved = 'warn', indexes }: PolicySettings,
): Diagnostic[] {
  const scopes = weighed.packages.map(({ scope }) => scope);
  const missed = weighed.unresolved.filter(({ use }) => isMissed(use, scopes));
  return [...groupBy(missed, ({ kind }) => kind)].flatMap(([kind, group]) =>
    describe(group, kind, unresolved, indexes),
  );
}
