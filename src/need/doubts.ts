/** Where the shape of a package speaks against a need that the rules call core. Only `check` asks. */
import { getOrCreate, groupBy } from '../model/collections.js';
import type { Finding, Skipped } from '../model/report.js';
import type { FileGraph } from './graph.js';
import { PythonMetadata } from './python-metadata.js';
import type { PackagedFile } from './roles.js';

interface Shape {
  name: string | null;
  files: readonly PackagedFile[];
  findings: Finding[];
  skipped: Skipped[];
  graph: FileGraph;
  /** The main commands, the services and the scriptlets. */
  entries: readonly string[];
  commands: readonly string[];
  libraries: readonly string[];
}

/** A command that runs more programs of its package than this is a menu, and few runs take every path. */
const MANY_HELPERS = 8;
const MODULE = /\.(?:pm|py)$/;
/** What is loaded by the name of the distribution itself. */
const TOP_MODULE = /-packages\/[^/]+(?:\/__init__)?\.py$/;
const FEW_MODULES = 4;
/** The share of modules from which a dependency is one of the whole. A program often loads its modules in ways that are not followed. */
const WIDESPREAD = { library: 0.3, program: 0.05 };
const LIBRARY_NAME = /^(?:lib.+-(?:perl|java)$|node-|perl-|php-|python\d*-|ruby-)|-dev(?:el)?$/;

export class Doubts {
  private readonly helpers = new Map<string, string>();
  private readonly modules: ReadonlySet<string>;
  /** What is loaded whenever the package is used. Undefined if that is not known. */
  private readonly loaded: ReadonlySet<string> | undefined;
  /** What the main job runs or loads beyond doubt. */
  private readonly certain: ReadonlySet<string>;
  private readonly strays: Set<string>;
  private readonly peripheral = new Map<string, boolean>();
  private readonly byDependency: Map<string, Finding[]>;
  private readonly isLibrary: boolean;
  private readonly isApplication: boolean;
  private readonly graph: FileGraph;
  private readonly metadata: PythonMetadata;
  /** What the main commands and the module of the package's own name load. */
  private readonly front: ReadonlySet<string>;

  constructor({ name, files, findings, skipped, graph, entries, commands, libraries }: Shape) {
    this.graph = graph;
    this.metadata = new PythonMetadata({ findings, skipped });
    this.certain = graph.surelyReach([...entries, ...libraries]);
    this.isLibrary = LIBRARY_NAME.test(name ?? '');
    this.isApplication = !this.isLibrary && commands.length > 0;
    this.byDependency = groupBy(
      findings.filter(({ type, need }) => type === 'requires' && !need),
      ({ dependency }) => dependency,
    );
    const programs = new Set(
      files.flatMap(({ path, executable }) => (executable && !MODULE.test(path) ? path : [])),
    );
    for (const entry of entries) {
      const helpers = [...graph.reach([entry], false)].filter(
        (path) => programs.has(path) && !entries.includes(path),
      );
      if (helpers.length <= MANY_HELPERS) continue;
      for (const path of helpers) {
        this.helpers.set(path, `only some of the ${helpers.length} programs that it may run do`);
      }
    }
    this.modules = new Set(libraries.filter((path) => MODULE.test(path)));
    const stem = name?.replace(/^(?:lib|perl-|python\d*-)|-perl$/g, '').toLowerCase();
    const isNamesake = (path: string): boolean =>
      path
        .toLowerCase()
        .replace(/(?:\/__init__)?\.p[my]$/, '')
        .replace(/[/_]/g, '-')
        .endsWith(`${path.endsWith('.py') ? '-packages' : ''}-${stem}`);
    const tops = [...this.modules].filter((path) =>
      path.endsWith('.pm') ? isNamesake(path) : TOP_MODULE.test(path),
    );
    // A lone file beside the package proper is mostly a plug-in for some other program.
    const hasProper = commands.length > 0 || tops.some(isNamesake);
    this.strays = new Set(
      tops.filter((path) => hasProper && !path.endsWith('/__init__.py') && !isNamesake(path)),
    );
    const started = graph.reach([...entries, ...(this.isLibrary ? [] : commands)], false);
    for (const path of started) this.strays.delete(path);
    const namesakes = tops.filter(isNamesake);
    this.front = graph.reach([...entries, ...(namesakes.length > 0 ? namesakes : tops)], false);
    const isProgram = !this.isLibrary && [...started].some((path) => this.modules.has(path));
    this.loaded =
      isProgram || this.modules.size > FEW_MODULES ? graph.reach([...started, ...tops], false) : undefined;
  }

  /** `users` are the files of the main job that need it, and `isCommon` says that half of the commands do. */
  about(
    { scriptlet, dependency, file }: Finding,
    users: readonly string[],
    isCommon: boolean,
  ): string | undefined {
    // Debian runs it before the dependencies are there, so that it must be able to do without them.
    if (scriptlet) {
      return scriptlet === 'config' ? 'a config script needs it only for some answers' : undefined;
    }
    if (this.isApplication && file?.endsWith('.pc')) {
      return 'only those who build against the program need it';
    }
    if (isCommon && !this.isLibrary) return undefined;
    if (isCommon && users.length === 0) return "a library's commands are mostly extras";
    if (users.length > 0 && !users.some((user) => this.certain.has(user))) {
      return 'the line that leads to its file may never run';
    }
    if (users.every((user) => this.helpers.has(user))) return this.helpers.get(users[0]!);
    if (users.length > 0 && users.every((user) => this.strays.has(user))) {
      return 'the module is an extra, which the package starts without';
    }
    const said = this.metadata.says(dependency);
    if (said === 'extra' && !users.some((user) => this.front.has(user))) {
      return "the package's metadata asks for it only as an extra";
    }
    const loaded = this.loaded ?? (said === 'nothing' ? this.front : undefined);
    const isIdle = users.every((user) => this.modules.has(user) && loaded?.has(user) === false);
    return isIdle && this.isPeripheral(dependency)
      ? 'only a few modules load it, and the package starts without them'
      : undefined;
  }

  private isPeripheral(dependency: string): boolean {
    return getOrCreate(this.peripheral, dependency, () => {
      const files = this.byDependency.get(dependency)?.flatMap(({ file }) => file ?? []) ?? [];
      const count = [...this.graph.leadingTo(files)].filter((path) => this.modules.has(path)).length;
      return count === 1 || count < this.modules.size * WIDESPREAD[this.isLibrary ? 'library' : 'program'];
    });
  }
}
