import type { Indexes } from '../indexes/indexes.js';
import type { PackageFormat } from '../model/package.js';
import type { Use } from '../model/use.js';
import type { UnresolvedMode } from '../resolve/unresolved.js';

export const POLICIES = ['strict', 'lean', 'safe'] as const;

export interface PolicySettings {
  unresolved?: UnresolvedMode;
  /** Those that were asked, for advice on better ones. */
  indexes: Indexes;
  outputFormat?: PackageFormat;
  policy?: (typeof POLICIES)[number];
  /** Set in rpmbuild, where a build that worked must not gain a false Requires. */
  host?: {
    /** Whether the host's own generators give it. */
    covers(use: Use): boolean;
  };
}
