import type { Tuner } from '../system/tuning.js';
import type { PackageFormat } from '../model/package.js';
import type { RunHooks } from '../core/feed-methods.js';
import { UsageError } from '../model/errors.js';
import { POLICIES } from '../policy/settings.js';
import { UNRESOLVED_MODES } from '../resolve/unresolved.js';
import type { WorkspaceOptions } from '../core/workspace.js';

export interface FindOptions extends Pick<WorkspaceOptions, 'buildroot' | 'root'> {
  /**
   * `auto`, `dpkg`, `rpm`, `apt`, `dnf`, `zypper`, a contents file, a repository's folder or URL, or a `deb` line, in
   * the order in which they are asked. Default: `auto`.
   */
  indexes?: readonly string[];
  /** Told how many bytes of a repository's lists were read, while its cache is built. */
  indexProgress?: (bytes: number) => void;
  /** Folders that are searched for commands before the standard ones. */
  path?: readonly string[];
}

export interface MacroOptions {
  /** Macros to define, each as `NAME BODY`. */
  define?: readonly string[];
  /** Macro files to load after the host's. */
  load?: readonly string[];
  /** Lets macros run programs and write files. Only for specs that you trust. */
  allowShell?: boolean;
}

export interface AnalyzeOptions extends FindOptions, WorkspaceOptions, MacroOptions, RunHooks {
  /** AutoReqProv rules, such as `yes, noperl`. */
  methods?: string;
  /** Rules for one set. They replace `methods` there. */
  reqMethods?: string;
  provMethods?: string;
  /** Folders with more methods. A later one replaces an earlier or built-in method of its name. */
  methodsDirs?: readonly string[];
  /** Folders with rpm's `.attr` files, each of which becomes a method. */
  fileattrs?: readonly string[];
  /** The method sets to run. Default: `req` and `prov`. */
  sets?: readonly string[];
  /**
   * `lean` gives Requires, Recommends and Suggests for the three needs. `safe` adds to rpm's own Requires only what is
   * certain. Default: `strict`.
   */
  policy?: 'strict' | 'lean' | 'safe';
  /** @internal The format of the package for which dependencies are written, where the command tells. */
  outputFormat?: PackageFormat;
  /** The paths of recordings, which add what the package's tests have used. */
  recordings?: readonly string[];
  /** Globs for the names or installed paths of the package's main commands. */
  main?: readonly string[];
  /** The ID of the target distribution. Default: that of `root`, if an index is a database or repository there. */
  distro?: string;
  /** Globs of installed paths to leave out. */
  skip?: readonly string[];
  /** ALT's skip lists, for one set each. In their patterns `*` also matches `/`. */
  reqSkipList?: readonly string[];
  provSkipList?: readonly string[];
  /** False also analyses /usr/share/doc. */
  skipDocs?: boolean;
  /** Dependencies to leave out. */
  exclude?: readonly (string | RegExp)[];
  /** @internal `exclude` also takes the whole name of a command or of its package, for output that names packages. */
  excludesByName?: boolean;
  /** What becomes of a needed command that no index knows. Default: `warn`. */
  unresolved?: 'warn' | 'skip' | 'weak' | 'require' | 'error';
  /** False turns `(a or b)` into weak dependencies on each. */
  richDeps?: boolean;
  /** Also finds the packages behind paths and capabilities, for each finding's `owners`. */
  findOwners?: boolean;
  /** rpm's build folder. A path that contains it is an error. */
  buildDir?: string;
  /** @internal The command's, as a library must not change V8's settings. */
  tuner?: Tuner;
}

export interface ScanOptions extends Omit<AnalyzeOptions, 'buildroot'> {
  /** A spec file, which shares the files out among its subpackages. */
  spec?: string;
  /** Build conditions of the spec to turn on and off. */
  with?: readonly string[];
  without?: readonly string[];
}

const LIST_OPTIONS = [
  'indexes',
  'path',
  'methodsDirs',
  'fileattrs',
  'sets',
  'skip',
  'main',
  'recordings',
  'exclude',
  'define',
  'load',
] as const;

/** @internal Refuses what the types would, for callers in plain JavaScript. */
export function checkOptions(options: AnalyzeOptions): void {
  const single = LIST_OPTIONS.find((name) => typeof options[name] === 'string' && options[name]);
  if (single) throw new UsageError(`the option ${single} takes a list: ['${String(options[single])}']`);
  if (options.skip?.some((glob) => /^\.?\/*$/.test(glob.trim()))) {
    throw new UsageError('--skip with an empty glob would leave out every file');
  }
  if (options.policy !== undefined && !POLICIES.includes(options.policy)) {
    throw new UsageError(`the option policy takes one of ${POLICIES.join(', ')}`);
  }
  if (options.unresolved !== undefined && !UNRESOLVED_MODES.includes(options.unresolved)) {
    throw new UsageError(`the option unresolved takes one of ${UNRESOLVED_MODES.join(', ')}`);
  }
}
