/** What becomes of a needed command that no index knows. */
import type { Diagnostic, Skipped } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import type { Indexes } from '../indexes/indexes.js';

export const UNRESOLVED_MODES = ['warn', 'skip', 'weak', 'require', 'error'] as const;

/** With `keep`, even a module stays a finding, under the name that was looked for. That is no dependency to write. */
export type UnresolvedMode = (typeof UNRESOLVED_MODES)[number] | 'keep';

export function assumesPaths(mode: UnresolvedMode): boolean {
  return mode === 'weak' || mode === 'require' || mode === 'keep';
}

const SHOWN_NAMES = 30;

/** The file dependency that stands for a command. dnf and zypper resolve it when they install. */
export function assumedPath(command: string): string {
  return command.startsWith('/') ? command : `/usr/bin/${command}`;
}

function adviceOf(indexes: Indexes): string {
  if (indexes.haveRepository) return 'name another repository with --index, or see --unresolved';
  const cause = indexes.areEmpty ? 'no dpkg or rpm database was found; ' : '';
  return `${cause}for a fuller index use --index apt (after 'apt-file update'), dnf, zypper or a repository's URL, or see --unresolved`;
}

export function unresolvedDiagnostics(
  uses: readonly Skipped[],
  kind: 'command' | 'module' | 'file',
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
