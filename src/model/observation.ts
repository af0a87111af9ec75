import type { DependencyType, Diagnostic, Evidence, Finding, Place, Provider, SkipReason } from './report.js';
import type { Facts, FileRole, Link } from './use.js';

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

/** A line that uses something. Its `need` and `needReason` are what the line by itself suggests. */
export interface Sighting
  extends Place, Pick<Finding, 'chain' | 'explanation' | 'scriptlet' | 'package' | 'need' | 'needReason'> {
  /** @internal */
  facts?: Facts;
  type: DependencyType;
}

/** What a method saw, before any package index is asked. */
export type Observation =
  | (Sighting & { kind: 'capability'; name: string; provider?: Provider | null })
  | (Sighting & {
      kind: 'command';
      name: string;
      interpreter?: boolean;
      probed?: string[];
      tentative?: boolean;
    })
  | (Sighting & {
      kind: 'path';
      name: string;
      unlessOwned?: boolean;
      ifKnown?: boolean;
      interpreter?: boolean;
    })
  | (Sighting & { kind: 'module'; modules: readonly Module[]; tentative?: boolean })
  | (Sighting & { kind: 'one-of'; names: string[] })
  | (Evidence & {
      kind: 'skip';
      reason: SkipReason;
      /** @internal */
      facts?: Facts;
    })
  | (Place & { kind: 'note'; message: string })
  | (Diagnostic & { kind: 'diagnostic' });

/** @internal What only the later stages read. */
export type Internal =
  | (Link & { kind: 'link' })
  | (Place & FileRole & { kind: 'role' })
  | (Place & { kind: 'search-path'; variable: string; folders: readonly string[] })
  | (Place & { kind: 'comment'; text: string })
  | (Sighting & { kind: 'code'; text: string; interpreter: string })
  /** A load for which no dependency is written. */
  | (Sighting & { kind: 'load'; name: string });

/** @internal */
export type Observed = Observation | Internal;

const INTERNAL_KINDS: readonly Internal['kind'][] = [
  'link',
  'role',
  'search-path',
  'comment',
  'code',
  'load',
];

/** @internal */
export function isPublic(observed: Observed): observed is Observation {
  return !INTERNAL_KINDS.includes(observed.kind as Internal['kind']);
}
