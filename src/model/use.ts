/** What the weighing stage gets: the methods' facts, resolved. */
import type { Role, RoleDetails, Way } from './facts.js';
import type { Load, Since } from './load.js';
import type { DependencyType, Evidence, Finding, NeedLevel, Provider, Report, Skipped } from './report.js';

/** What is known of a line, and no report shows. */
export interface Facts {
  /** Default: it is reached plainly. */
  ways?: readonly Way[];
  /** The function in which it stands, if links lead to that. */
  within?: string;
  /** The need that its method gave in place of circumstances. */
  stated?: { need: NeedLevel; needReason?: string };
  /** It counts only if its package does not have the file. */
  unlessOwned?: boolean;
  /** Where a module or library is searched, the best file first. */
  sought?: readonly Provider[];
  /** The packages that have it in any of those places. */
  otherOwners?: string[];
  load?: Load;
  /** Its method has searched as the loader does. A library of the package meets it only if it is `load.own`. */
  isSearched?: boolean;
  since?: Since;
  /** Why a module cannot be loaded if no package has it. */
  cause?: string;
  /** In rpmbuild it is treated as under `safe`, whatever the policy. */
  isCautious?: boolean;
  /** rpm's own generator requires it too. */
  isStock?: boolean;
  /** Only an index of the other package format has it. */
  isForeign?: boolean;
  /** It was looked for, and no index has it. */
  isUnknown?: boolean;
  /** It comes from a recording, and this rule weighs it. */
  recorded?: 'proved' | 'recorded' | 'copes-without';
  /** Only a comment asks for it. */
  isFromComment?: boolean;
  /** The program of the package that a PATH which the package sets leads to. */
  onPath?: string;
  /** A repository lists all its files, and this path is not among them. */
  isUnshipped?: boolean;
}

/** A resolved dependency of one line. The weighing and the policy make a finding of it. */
export interface Use extends Omit<Finding, 'type'> {
  /** Set only where the method has fixed it, as for a provide. */
  type?: DependencyType;
  facts?: Facts;
}

/** A line that loads, runs or calls a file of the package, or a function in it. */
export interface Link extends Evidence {
  to: string;
  part?: string;
  facts?: Facts;
}

/** A use of something unknown: what a method could not read. */
export interface Gap extends Evidence {
  cause: string;
  isByNature?: boolean;
  facts?: Facts;
}

/** What stands for the method of a use that comes from a recording. */
export const RECORDING_METHOD = 'recording.req';

export const COMPILED_GAP = 'the programs that compiled code runs are not seen';

export interface FileRole extends RoleDetails {
  role: Role;
}

/** One of `skipped` that is needed, and that no index knows. */
export interface Unresolved {
  kind: 'command' | 'module' | 'file';
  use: Skipped;
}

export interface Uses extends Pick<Report, 'skipped' | 'diagnostics'> {
  uses: Use[];
  links: Link[];
  gaps: Gap[];
  roles: Map<string, FileRole>;
  unresolved: Unresolved[];
}

/** What the policy has made of a use. */
export interface Decision {
  use: Use;
  type: DependencyType;
  /** The sibling subpackage that satisfies it. */
  satisfiedBy?: string;
}
