/** rpm's macros differ between its releases. */
import type { MacroTable } from './table.js';

export const RELEASES = ['4.18', '4.19', '4.20', '6.0'] as const;

export type Release = (typeof RELEASES)[number];

/** For each release, a macro that its own macro file was the first to have. */
const FIRST_MACROS: Record<Release, string> = {
  '4.18': 'nil',
  '4.19': '_smp_tasksize_proc',
  '4.20': 'buildsystem_default_prep',
  '6.0': '_rpmformat',
};

/** The release whose macro files were loaded. Any before 4.18 counts as that. */
export function releaseOf(table: MacroTable): Release {
  return RELEASES.findLast((release) => table.get(FIRST_MACROS[release])) ?? RELEASES[0];
}

export function isAtLeast(release: Release, wanted: Release): boolean {
  return RELEASES.indexOf(release) >= RELEASES.indexOf(wanted);
}
