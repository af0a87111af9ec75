import type { FileKind } from '../method.js';
import type { PackageFormat } from '../model/package.js';
import type { RunHooks } from '../core/run-methods.js';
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
  /** `lean` gives Requires, Recommends and Suggests for the three needs. Default: `strict`. */
  policy?: 'strict' | 'lean';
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
  /** What becomes of a needed command that no index knows. Default: `warn`. */
  unresolved?: 'warn' | 'skip' | 'weak' | 'require' | 'error';
  /** False turns `(a or b)` into weak dependencies on each. */
  richDeps?: boolean;
  /** Also finds the packages behind paths and capabilities, for each finding's `owners`. */
  findOwners?: boolean;
  /** rpm's build folder. A path that contains it is an error. */
  buildDir?: string;
  /** @internal The report's `skipped` will not be read, nor the order and the needs of its findings. */
  listsOnly?: boolean;
  /** @internal In place of `unresolved`: what no index knows stays a finding. */
  keepsUnresolved?: boolean;
  /** @internal It gets the indexes of another analysis, in place of `indexes`. */
  isLinked?: boolean;
  /** @internal The format of the built package that is analysed. */
  packageFormat?: PackageFormat;
  /** @internal Told the kind of each file that is found. */
  classified?: (kind: FileKind) => void;
}

export interface ScanOptions extends Omit<AnalyzeOptions, 'buildroot'> {
  /** A spec file, which shares the files out among its subpackages. */
  spec?: string;
  /** Build conditions of the spec to turn on and off. */
  with?: readonly string[];
  without?: readonly string[];
}
