import type { DependencyType, Diagnostic, Evidence, Finding, Place, Provider, SkipReason } from './report.js';
import type { Facts, FileRole, Gap, Link } from './use.js';

export type { Provider };

/** A file that is searched for in folders, as a Python module is. */
export interface Module {
  name: string;
  /** The first of them that a package ships counts. `a.*.so` may have a tag of its interpreter, and `a-*.x` has any version. */
  files: readonly string[];
  /** Globs. */
  folders: readonly string[];
  /** What its package provides, for a repository that lists no such files. */
  capability?: string;
  /** A regular expression and its replacement, which give the name by which its package is required. */
  rename?: readonly [pattern: string, replacement: string];
}

/** An observation of a line that uses something. */
export interface UseObservation
  extends Place, Pick<Finding, 'chain' | 'explanation' | 'scriptlet' | 'package' | 'need' | 'needReason'> {
  /** @internal */
  facts?: Facts;
  /** Set only where the method has fixed it, as for a provide. Otherwise the policy decides. */
  type?: DependencyType;
}

export type Used =
  | { kind: 'capability'; name: string; provider?: Provider | null }
  | { kind: 'command'; name: string; interpreter?: boolean; probed?: string[]; tentative?: boolean }
  | { kind: 'path'; name: string; unlessOwned?: boolean; ifKnown?: boolean; interpreter?: boolean }
  | { kind: 'module'; modules: readonly Module[]; tentative?: boolean }
  | { kind: 'one-of'; names: string[] };

type Remark =
  | (Evidence & {
      kind: 'skip';
      reason: SkipReason;
      /** @internal */
      facts?: Facts;
    })
  | (Place & { kind: 'note'; message: string })
  | (Diagnostic & { kind: 'diagnostic' });

/**
 * What a method saw, before any package index is asked. Its `type`, `need` and `needReason` are what the line by
 * itself suggests.
 */
export type PublicObservation = (UseObservation & Used & { type: DependencyType }) | Remark;

/** @internal All that a method reports, with the kinds that only the later stages read. */
export type Observation =
  | (UseObservation & Used)
  | Remark
  | (Link & { kind: 'link' })
  | (Gap & { kind: 'gap' })
  | (Place & FileRole & { kind: 'role' })
  | (Place & { kind: 'search-path'; variable: string; folders: readonly string[] })
  | (Place & { kind: 'comment'; text: string })
  | (UseObservation & { kind: 'code'; text: string; interpreter: string })
  /** A load for which no dependency is written. */
  | (UseObservation & { kind: 'load'; name: string });

const USED_KINDS: readonly string[] = [
  'capability',
  'command',
  'path',
  'module',
  'one-of',
] satisfies Used['kind'][];

/** @internal Whether it may give a dependency that can be written. */
export function isUse(seen: Observation): seen is UseObservation & Used {
  return USED_KINDS.includes(seen.kind);
}
