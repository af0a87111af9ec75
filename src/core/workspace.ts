import type { Stats } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import pLimit from 'p-limit';
import type { FileView } from '../method.js';
import { getOrCreate } from '../model/collections.js';
import { UsageError, checkTimeout } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import type { PackageFormat } from '../model/package.js';
import { holderOf } from '../model/paths.js';
import type { Diagnostic } from '../model/report.js';
import { userFolder } from '../system/files.js';
import { Tree } from '../system/tree.js';
import { ClassifiedFile, type FileFacts, classify } from './file.js';

export interface WorkspaceOptions {
  /** Without one, files are analysed where they lie on the host. */
  buildroot?: string;
  /** The system whose packages and files are meant. Default: `/`. */
  root?: string;
  /** False leaves out `Requires.private` and `Requires.internal` of .pc files. */
  requiresPrivate?: boolean;
  /** @internal The files are a source tree, whose scripts are followed where they are run. */
  runsOwnScripts?: boolean;
  /** @internal What a built package declares. */
  architecture?: string;
  /** @internal */
  packageFormat?: PackageFormat;
  /** @internal */
  runsLdconfig?: boolean;
  /** @internal For `Context.followsLoads`. No stage reads it. */
  followsLoads?: boolean;
  /** @internal Every method gets every file, whatever its attribute says. */
  force?: boolean;
  /** How many programs may run at once. Default: the CPUs that this process may use. */
  jobs?: number;
  /** Seconds after which a plug-in is given up. */
  timeout?: number;
  /** 0 to 3, as the number of `-v`. */
  verbosity?: number;
}

/** @internal What the methods that start programs need besides. */
export interface ProcessSettings {
  seconds: number;
  env: Record<string, string>;
  /** Bounds the number of child processes. */
  limit<T>(task: () => Promise<T>): Promise<T>;
}

/** @internal The classified files of one run, and the trees in which they lie. */
export class Workspace {
  readonly buildroot: Tree | undefined;
  readonly host: Tree;
  readonly processes: ProcessSettings;
  /** Everything that was walked or listed, folders included, by installed path. */
  readonly listed = new Set<string>();
  /** The files among them that could be read. */
  readonly files = new Map<string, ClassifiedFile>();
  /** How the caller spelt each file of a list. */
  readonly givenAs = new Map<string, string>();
  /** An error for each file or folder that could not be read. */
  readonly unreadable: Diagnostic[] = [];
  private readonly isAboveListed = holderOf(() => this.listed);

  constructor(readonly options: WorkspaceOptions) {
    const { buildroot, root = '/', jobs = availableParallelism(), timeout = LIMITS.methodSeconds } = options;
    if (!Number.isInteger(jobs) || jobs < 1) throw new UsageError('-j takes a whole number of at least 1');
    checkTimeout(timeout);
    this.buildroot = buildroot ? new Tree(userFolder(buildroot, 'the buildroot')) : undefined;
    if (this.buildroot?.root === '/') {
      throw new UsageError(
        'the buildroot cannot be /; to analyse installed files, list them without a buildroot',
      );
    }
    this.host = new Tree(userFolder(root, 'the root'));
    this.processes = {
      seconds: timeout,
      limit: pLimit(jobs),
      env: { RPM_BUILD_ROOT: this.buildroot?.root ?? '', RPM_SCRIPTS_DEBUG: String(options.verbosity || '') },
    };
  }

  /** The buildroot as the user spelt it and as it really is: either may have leaked into a file. */
  get buildrootSpellings(): string[] {
    return this.buildroot ? [resolve(this.options.buildroot!), this.buildroot.root] : [];
  }

  /** Whether the path was listed, or is a folder above one that was. */
  holds(path: string): boolean {
    return this.listed.has(path) || this.isAboveListed(path);
  }

  add(facts: FileFacts, content?: string): ClassifiedFile {
    const file = new ClassifiedFile(facts, content);
    this.files.set(file.path, file);
    return file;
  }

  buildrootView(): FileView {
    if (this.buildroot) return viewOf(this.buildroot, (path) => this.files.get(path));
    // A listed file keeps the name under which it was listed, which may pass through a link such as /lib.
    const tree = new Tree('/');
    let byRealPath: Map<string | undefined, ClassifiedFile> | undefined;
    const listed = (path: string, followLast: boolean): ClassifiedFile | undefined => {
      byRealPath ??= new Map([...this.files.values()].map((file) => [file.diskPath, file]));
      return byRealPath.get(tree.resolve(path, followLast));
    };
    return {
      open: (path) => listed(path, true),
      glob: (pattern) => tree.glob(pattern).filter((path) => listed(path, false)),
      resolve: (path) => listed(path, false)?.path ?? resolve(path),
    };
  }

  hostView(): FileView {
    return viewOf(this.host, () => undefined);
  }
}

/** @internal */
export function viewOf(tree: Tree, known: (path: string) => ClassifiedFile | undefined): FileView {
  const opened = new Map<string, ClassifiedFile | undefined>();
  const open = (path: string, stats: Stats): ClassifiedFile | undefined => {
    try {
      const facts = classify(path, tree.diskPath(path), stats);
      return facts && new ClassifiedFile(facts);
    } catch {
      return undefined; // Unreadable files that belong to the package were reported when they were listed.
    }
  };
  return {
    open: (path) =>
      getOrCreate(opened, path, () => {
        const found = tree.find(path);
        return found && (known(found.path) ?? open(found.path, found.stats));
      }),
    glob: (pattern) => tree.glob(pattern),
    resolve: (path) => tree.resolve(path, false) ?? resolve(path),
  };
}
