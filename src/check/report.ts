/** The result of a check. These types are its JSON format, schema 1: releases only add to them. */
import type { Diagnostic, NeedLevel, ProblemLevel } from '../model/report.js';

export type ProblemKind =
  | 'missing'
  | 'too-weak'
  | 'indirect'
  | 'too-low'
  | 'unloadable'
  | 'broken-path'
  | 'unsatisfiable'
  | 'unresolved'
  | 'unused'
  | 'private-provides'
  | 'idle-comment'
  | 'unchecked'
  | 'damaged';

/** @internal From the gravest. */
export const LEVELS = ['error', 'warning', 'note'] as const;

export type { ProblemLevel };

export interface ProblemUse {
  /** The installed path, or the name of a scriptlet. */
  file: string | null;
  line: number | null;
  /** The command, module or soname, as the file spells it. */
  command: string | null;
  /** The text of the line. Only the first few uses have it. */
  source?: string;
}

export interface PackageProblem {
  kind: ProblemKind;
  level: ProblemLevel;
  /** In the package's own syntax. Null only for `damaged`. */
  dependency: string | null;
  /** Null where the problem is not about a need. */
  need: NeedLevel | null;
  /** Those with the greatest need come first. */
  uses: ProblemUse[];
  /** The rule, or else the kind, that set the level. `reqprov explain` describes each. */
  rule: string;
  /** The lines that lead from an entry of the package to the first use. */
  path: { file: string; line: number | null }[];
  /** For an accepted problem, the baseline's comment, if it has one. */
  reason: string;
  /** Set where `reason` is such a comment. */
  originalReason?: string;
  /** Lines to add to the package's relations. */
  fix: string[];
}

/** What was not checked. */
export interface PackageGap {
  cause: string;
  /** Null if it is no file, but an index that is lacking. */
  file: string | null;
}

export interface CheckedPackage {
  /** As it was given. */
  file: string;
  /** Null, like the version and the format, if the package cannot be read. */
  name: string | null;
  version: string | null;
  format: 'deb' | 'rpm' | null;
  /** Only with `releases`. Null if none of them is of its format. */
  release?: string | null;
  /** False if a file could not be read or a method failed, so that problems may be missing. */
  complete: boolean;
  problems: PackageProblem[];
  /** The problems that the baseline accepts. */
  accepted: PackageProblem[];
  gaps: PackageGap[];
  /** What `--exclude` has hidden. Only if there is any. */
  excluded?: string[];
  /** Where its relations are written, if that is known: `debian/control`, or a spec. */
  relationsIn?: string;
  /** The size and SHA-256 of each file that a problem points to, by which `--source-root` finds its source. */
  digests?: Record<string, string>;
  /** What the analysis has to say of the package's files. */
  diagnostics: Diagnostic[];
}

export interface CheckReport {
  schema: 1;
  checked: CheckedPackage[];
  /** What concerns the whole run, such as entries of the baseline that no longer match. */
  diagnostics: Diagnostic[];
}
