/** The result of an analysis. These types are the JSON format, schema 1: releases only add to them. */
import type { Step } from './facts.js';

export const DEPENDENCY_TYPES = [
  'requires',
  'recommends',
  'provides',
  'suggests',
  'supplements',
  'enhances',
  'conflicts',
  'obsoletes',
  'orderwithrequires',
] as const;

export type DependencyType = (typeof DEPENDENCY_TYPES)[number];

export type SkipReason = 'not-found' | 'self' | 'function' | 'dynamic' | 'excluded' | 'foreign' | 'template';

/** How much a package needs something, from the most to the least. */
export const NEED_LEVELS = ['core', 'feature', 'optional'] as const;

export type NeedLevel = (typeof NEED_LEVELS)[number];

export type ProblemLevel = 'error' | 'warning' | 'note';

/** Where a command or file was found. */
export type Source =
  'rpmdb' | 'dpkg' | 'contents index' | 'apt' | 'dnf' | 'zypper' | 'repository' | 'buildroot' | 'host';

/** Where the file that provides a capability lies: `file` below the first of the `folders` (globs) to have it. */
export interface Provider {
  file: string;
  folders: readonly string[];
}

export interface Place {
  /** Such as `shell.req`. */
  method: string;
  /** The installed path, without the buildroot; null when the method did not say which file. */
  file: string | null;
  line?: number;
}

export interface Evidence extends Place {
  /** The command as the file spells it. */
  command?: string;
  /** The file that the command or capability resolved to. */
  path?: string;
  via?: Source;
  /** The wrappers, functions and variables through which the command is reached, outermost first. */
  chain?: string[];
  /** Why it is weak, hard or skipped, when that is not simply "the file uses it". */
  explanation?: string;
  /** The subpackage, when a spec names them. */
  package?: string;
  /** The scriptlet (`post`, `preun`...) or maintainer script (`postinst`...) in which it stands. */
  scriptlet?: string;
}

export interface Finding extends Evidence {
  type: DependencyType;
  dependency: string;
  /** Every requirement has one, hard or weak. */
  need?: NeedLevel;
  /** Only from `why`: the rule that set the need, its sentence, and the lines that lead here from an entry. */
  rule?: string;
  needReason?: string;
  steps?: Step[];
  /** The packages that own `path`, when the dependency is not simply the package's name. */
  owners?: string[];
  /** The sibling subpackage that satisfies it. */
  satisfiedBy?: string;
}

export interface Skipped extends Evidence {
  dependency?: string;
  reason: SkipReason;
}

export interface Diagnostic extends Omit<Place, 'method'> {
  level: 'error' | 'warning';
  /** Null when the fault is the file's and no method got to see it. */
  method: string | null;
  message: string;
  /** The file was not analysed in full: it could not be read, or a method failed. */
  failed?: true;
  /** That is because the file is beyond a limit of reqprov's. */
  limit?: true;
  /** It is a bug in reqprov, and no fault of the input. */
  internal?: true;
  /** @internal It is an error only in a file that is a command, or that one reaches. */
  ifRun?: boolean;
}

/** An SELinux policy module that an rpm carries. */
export interface Policy {
  name: string;
  types: string[];
  base: boolean;
}

export interface PackageDependencies extends Partial<Record<DependencyType, string[]>> {
  name: string | null;
  requires: string[];
  recommends: string[];
  provides: string[];
  /** Requirements of scriptlets, by scriptlet: `post` gives `Requires(post)`. */
  scriptlets?: Record<string, string[]>;
  policies?: Policy[];
}

export interface Report {
  schema: 1;
  packages: PackageDependencies[];
  findings: Finding[];
  skipped: Skipped[];
  diagnostics: Diagnostic[];
}

/** Takes the lines of `-v` (level 1), `-vv` (2) and `-vvv` (3). */
export type Log = (level: 1 | 2 | 3, message: string) => void;
