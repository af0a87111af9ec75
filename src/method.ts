/** What a method sees of reqprov. */
import type { Distribution } from './model/distribution.js';
import type { EmbeddedCommand } from './model/embedded-command.js';
import type { Branch, Circumstance, Role, RoleDetails, Step, Way } from './model/facts.js';
import type { Load, Minimum, Since } from './model/load.js';
import type { Module, Provider } from './model/observation.js';
import type { DependencyType, NeedLevel, SkipReason } from './model/report.js';

export type {
  Branch,
  Circumstance,
  Distribution,
  EmbeddedCommand,
  Load,
  Minimum,
  Module,
  Provider,
  Role,
  RoleDetails,
  Since,
  Step,
  Way,
};

/** `script` begins with `#!`; `data` has a NUL byte in its head; `text` is any other regular file. */
export type FileKind = 'elf' | 'script' | 'text' | 'data' | 'symlink';

/** Which files a method gets. Every field that is given must match. */
export interface Attribute {
  description?: string;
  /** Default: any but `symlink`. */
  kind?: FileKind | FileKind[];
  /** Globs for the name of a script's interpreter, seen through `env`. */
  interpreter?: string | string[];
  /** Globs for the installed path, of which one must match. */
  paths?: string[];
  exclude?: string[];
  executable?: boolean;
  /** Further attributes, of which one must match. */
  anyOf?: Attribute[];
}

export interface InputFile {
  /** The installed path, without the buildroot. */
  readonly path: string;
  /** Where it lies now. */
  readonly diskPath: string;
  readonly kind: FileKind;
  readonly size: number;
  readonly executable: boolean;
  /** The name of a script's interpreter, seen through `env`. */
  readonly interpreter: string | undefined;
  /** A symlink's target, as it is written. */
  readonly linkTarget: string | undefined;
  /** For a scriptlet, its name, such as `post` or `postinst`. Its `path` is then made up. */
  readonly scriptlet?: string;
  /** For code that another file hands to an interpreter, that program as it is named there. Its `path` is made up too. */
  readonly runBy?: string;
  /** The whole file, without a byte-order mark and with LF line ends. */
  text(): Promise<string>;
  textSync(): string;
  /** Fewer bytes come back at the end of the file. */
  read(offset: number, length: number): Promise<Uint8Array>;
  readSync(offset: number, length: number): Uint8Array;
  /** Calls the reader once for this file, however many methods ask. */
  parse<T>(reader: (file: InputFile) => T): T;
}

/** Where a use stands. Its `circumstances`, such as `option` or `probed`, say how strong it is. */
export interface Details extends Way {
  line?: number;
  /** If the line is reached in several ways. The circumstances above hold on all of them. */
  ways?: readonly Way[];
  /** The function in which the line stands. It is needed as much as the `link` to it says, or else as `in-function`. */
  within?: string;
  /**
   * The tag, where the file itself names it, as with Conflicts. Default: `provides` in the set `prov`, else the
   * policy's choice. As a guess at the strength, it is an older spelling of `circumstances`.
   */
  type?: DependencyType;
  /** @deprecated An older spelling of a circumstance such as `probed` or `caught`. It keeps working. */
  weak?: boolean;
  /** @deprecated An older spelling of `circumstances`, which overrides the weighing. It keeps working. */
  need?: NeedLevel;
  /** @deprecated Goes with `need`. A circumstance brings its own reason. */
  needReason?: string;
  /** rpmbuild gets it only if an index knows it, and as under the policy `safe`, whatever the build's own. */
  cautious?: boolean;
  /** @internal rpm's own generator requires it too, so the policy `safe` keeps it. */
  stock?: boolean;
  /** For `reqprov why`: through what it is reached, and why it is weak or hard. */
  chain?: readonly string[];
  explanation?: string;
}

export interface ShellDetails extends Details {
  /** The programs that the file looks for before it runs the code. */
  probed?: readonly string[];
  /** The current folder in which the code starts. */
  folder?: string;
}

export interface CommandDetails extends Details {
  interpreter?: boolean;
  probed?: readonly string[];
  tentative?: boolean;
}

export interface PathDetails extends Details {
  interpreter?: boolean;
  /** It is left out even of `reqprov requires` when it is among the files given. */
  unlessOwned?: boolean;
  /** It is required only if the package or an index has it. Otherwise it is unresolved, with a warning about this file. */
  ifKnown?: boolean;
}

export interface ModuleDetails extends Details {
  /** It is not missed if no index knows it. */
  tentative?: boolean;
  /** Up to this version, the package of the interpreter had the module itself. */
  since?: Since;
  /** If no package has it, `check` calls it `unloadable`, with this sentence. */
  cause?: string;
}

export interface LoadDetails extends Details, Omit<Load, 'name'> {
  /** The dependency in rpm's spelling. Without one, only `check` reports on it. */
  capability?: string;
}

export interface GapDetails extends Details {
  /** No reading could see it, as with the programs that compiled code runs. It is listed, and is no problem. */
  byNature?: boolean;
}

export interface Output {
  /**
   * A dependency in rpm's spelling, such as `perl(Carp) >= 1.0`. `provider` lets `-v` and `--format deb` find
   * its package; null says that it needs none.
   */
  capability(name: string, details?: Details & { provider?: Provider | null }): void;
  /**
   * A program, by name or absolute path. An `interpreter` is required even when no index knows it. `probed` are
   * programs without which this one is not run: it is weak if it comes in the same package as one of them. A
   * `tentative` name may also mean a function: it counts only if an index knows it.
   */
  command(name: string, details?: CommandDetails): void;
  /** A file or folder. */
  path(path: string, details?: PathDetails): void;
  /** Programs of which any one will do, the preferred one first. */
  oneOf(commands: readonly string[], details?: Details): void;
  /** The package that ships one of the modules. */
  module(modules: readonly Module[], details?: ModuleDetails): void;
  /** All that a piece of shell code runs, or a program with its arguments, which may be a wrapper such as `sudo`. */
  shell(command: EmbeddedCommand, details?: ShellDetails): void;
  /** Code for an interpreter, which is named as a command is. The methods that read its scripts get the code. */
  code(text: string, interpreter: string, details?: Details): void;
  /** A file that a loader or an interpreter must find. `check` reports one that it will not. */
  load(name: string, details?: LoadDetails): void;
  /** The file sets a variable such as PATH for all that it starts. `**` stands for a part that is not known. */
  searchPath(variable: string, folders: readonly string[]): void;
  /** The line loads or runs a file of the package, or calls the function `part` in it. It gives no dependency. */
  link(path: string, details?: Details & { part?: string }): void;
  /** How the file is entered, where its path does not tell. */
  role(role: Role, details?: RoleDetails): void;
  /** Something that looks like a dependency and gives none. */
  skip(name: string, reason: SkipReason, details?: Details): void;
  /** What the method could not read. `check` lists it, and weighs it as it would a use at that place. */
  gap(cause: string, details?: GapDetails): void;
  /** A comment that may hold `reqprov: ignore`. If a method gives none for a file, they are found by their look. */
  comment(text: string, details?: { line?: number }): void;
  /** Shown at `-v`. */
  note(message: string, details?: { line?: number }): void;
  warn(message: string, details?: { line?: number }): void;
  /** Makes the run fail; all results are still printed. With `ifRun`, it is only a warning in a file that no command reaches.
   * `failed` says that the file was not read in full, which fails `check` too. */
  error(message: string, details?: { line?: number; ifRun?: boolean; failed?: boolean }): void;
}

/** Other files. Paths are installed paths, and symlinks are resolved as in a chroot. */
export interface FileView {
  /** The regular file at the path, if there is one. */
  open(path: string): InputFile | undefined;
  /** The paths that match, sorted. A wildcard does not match `/`. */
  glob(pattern: string): string[];
  /** The path with `..` and the symlinks among its folders resolved, whether or not it exists. */
  resolve(path: string): string;
}

export interface Context {
  /** The files that this method gets, in the order in which it gets them. */
  readonly files: readonly InputFile[];
  /** The buildroot or, without one, the files that were listed. */
  readonly buildroot: FileView;
  /** The system that `--root` names. */
  readonly host: FileView;
  /** The distribution that the package is for, if it is known. */
  readonly target: Distribution | undefined;
  /** False for `--no-requires-private`. */
  readonly requiresPrivate: boolean;
  /** The architecture that a built package declares. */
  readonly architecture: string | undefined;
  /** The format of a built package. */
  readonly packageFormat: 'deb' | 'rpm' | undefined;
  /** False for a .deb in which neither a trigger nor a script runs ldconfig. */
  readonly runsLdconfig: boolean;
  /** True for `check` and `--format deb`. Other runs need no more of a `load` than its capability. */
  readonly followsLoads: boolean;
  /** `buildroot` is a source tree, whose scripts are followed where they are run. */
  readonly runsOwnScripts: boolean;
  /** Whether the file was among those to analyse, for any method. */
  isListed(path: string): boolean;
  /** The output for another file of the package. */
  about(path: string): Output;
  /** Calls `create` once in this run of the method: the place for state that spans files. */
  shared<T>(create: (context: Context) => T): T;
}

export interface MethodDefinition {
  /** An attribute or its name. Default: the attribute that is named like the method. */
  files?: string | Attribute;
  /** All that it reports is `cautious`. In rpmbuild, it also leaves to a generator of its name the files that this reads. */
  cautious?: boolean;
  /** What it throws becomes an error about the file, and the other files are still read. */
  run(file: InputFile, out: Output, context: Context): void | Promise<void>;
  /** Called after the last file. */
  finish?(out: Output, context: Context): void | Promise<void>;
}

/** Only adds types: a method is a plain object. */
export function defineMethod(method: MethodDefinition): MethodDefinition {
  return method;
}
