/** What becomes of a needed command that no index knows. */

export const UNRESOLVED_MODES = ['warn', 'skip', 'weak', 'require', 'error'] as const;

/** With `keep`, even a module stays a finding, under the name that was looked for. That is no dependency to write. */
export type UnresolvedMode = (typeof UNRESOLVED_MODES)[number] | 'keep';

export function assumesPaths(mode: UnresolvedMode): boolean {
  return mode === 'weak' || mode === 'require' || mode === 'keep';
}

/** The file dependency that stands for a command. dnf and zypper resolve it when they install. */
export function assumedPath(command: string): string {
  return command.startsWith('/') ? command : `/usr/bin/${command}`;
}
