import type { DependencyType, Diagnostic, Evidence, Finding, Place, Provider, SkipReason } from './report.js';

export type { Provider };

/** A file that is searched for in folders, as a Python module is. */
export interface Module {
  name: string;
  /** The first of them that a package ships counts. `a.*.so` is `a.so` with or without a tag of its interpreter. */
  files: readonly string[];
  /** Globs. */
  folders: readonly string[];
  /** What its package provides, for a repository that lists no such files. */
  capability?: string;
}

export interface Need
  extends Place, Pick<Finding, 'chain' | 'explanation' | 'scriptlet' | 'package' | 'need' | 'needReason'> {
  /** @internal */
  reachedFrom?: readonly string[];
  /** @internal */
  doubt?: string;
  type: DependencyType;
}

/** What a method saw, before any package index is asked. */
export type Observation =
  | (Need & { kind: 'capability'; name: string; provider?: Provider | null })
  | (Need & { kind: 'command'; name: string; interpreter?: boolean; probed?: string[]; tentative?: boolean })
  | (Need & { kind: 'path'; name: string; unlessOwned?: boolean; ifKnown?: boolean; interpreter?: boolean })
  | (Need & { kind: 'module'; modules: readonly Module[]; tentative?: boolean })
  | (Need & { kind: 'one-of'; names: string[] })
  | (Evidence & { kind: 'skip'; reason: SkipReason })
  | (Place & { kind: 'note'; message: string })
  | (Diagnostic & { kind: 'diagnostic' });
