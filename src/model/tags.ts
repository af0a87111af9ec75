import type { DependencyType } from './report.js';

export const TYPE_OF_NEED = { core: 'requires', feature: 'recommends', optional: 'suggests' } as const;

/** rpm has `Requires(post)` and its kin, but nothing of the sort for a trigger or a weak dependency. */
export function isQualified(type: DependencyType, scriptlet: string | undefined): boolean {
  return type === 'requires' && scriptlet !== undefined && !scriptlet.includes('trigger');
}

/** rpm's names for Debian's maintainer scripts. */
const RPM_SCRIPTLETS: Record<string, string> = {
  preinst: 'pre',
  config: 'post',
  postinst: 'post',
  prerm: 'preun',
};

export function tagOf(type: DependencyType, scriptlet?: string): string {
  if (isQualified(type, scriptlet)) return `Requires(${RPM_SCRIPTLETS[scriptlet!] ?? scriptlet})`;
  return type === 'orderwithrequires' ? 'OrderWithRequires' : type[0]!.toUpperCase() + type.slice(1);
}
