import { resolve } from 'node:path';
import { alternativesOf } from '../model/dependency.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Load } from '../model/load.js';
import type { Observed } from '../model/observation.js';
import { baseName, holderOf, isInside } from '../model/paths.js';
import { type Diagnostic, type Finding, POLICIES, type Report, type Skipped } from '../model/report.js';
import { escapeRegExp, sortedSet } from '../model/text.js';
import { MainGlobs } from '../need/main-commands.js';
import { Weighing } from '../need/weighing.js';
import { type PackageScope, type WeighedFinding, assemble, orderedDiagnostics } from '../report/assemble.js';
import { traceReport } from '../report/trace.js';
import { type Directive, Directives } from '../resolve/directives.js';
import { Indexes } from '../indexes/indexes.js';
import { Locator } from '../resolve/locator.js';
import { type Resolved, resolveObservations } from '../resolve/resolve-observations.js';
import { followSearchPaths } from '../resolve/search-paths.js';
import {
  UNRESOLVED_MODES,
  type UnresolvedMode,
  assumedPath,
  unresolvedDiagnostics,
} from '../resolve/unresolved.js';
import type { InputSettings } from '../core/inputs.js';
import { type Method, idOf } from '../core/job.js';
import { applyRules } from '../core/rules.js';
import { runOnWorkspace } from '../core/run-methods.js';
import { describeStrayModules, findMethods } from '../core/setup-methods.js';
import { Workspace } from '../core/workspace.js';
import { interruptibly } from '../system/cleanup.js';
import { type Matcher, skipListMatcher, skipMatcher } from '../system/glob.js';
import type { AnalyzeOptions } from './options.js';
import { withEmbeddedCode } from '../core/embedded-code.js';
import { mismatchOf, targetOf } from './target.js';

export type Rules = Pick<AnalyzeOptions, 'methods' | 'reqMethods' | 'provMethods'>;

export interface Reported {
  report: Report;
  /** Its findings again, for those who explain them. */
  weighed: WeighedFinding[];
}

const STANDARD_SETS = ['req', 'prov'];

/** A name such as libstdc++6 is no regular expression, and stands for itself. */
function compileExclude(pattern: string | RegExp): RegExp {
  try {
    return new RegExp(pattern, typeof pattern === 'string' ? '' : pattern.flags.replace(/[gy]/g, ''));
  } catch (error) {
    if (/^\w[\w./-]*\+\+[\w.+-]*(?: \(.*\))?$/.test(`${pattern}`)) {
      return new RegExp(escapeRegExp(`${pattern}`));
    }
    throw new UsageError(`--exclude: ${causeOf(error)}`);
  }
}

const LIST_OPTIONS = [
  'indexes',
  'path',
  'methodsDirs',
  'fileattrs',
  'sets',
  'skip',
  'main',
  'exclude',
  'define',
  'load',
] as const;

/** What the types would refuse, for callers in plain JavaScript. */
function checkOptions(options: AnalyzeOptions): void {
  const single = LIST_OPTIONS.find((name) => typeof options[name] === 'string' && options[name]);
  if (single) throw new UsageError(`the option ${single} takes a list: ['${String(options[single])}']`);
  if (options.policy !== undefined && !POLICIES.includes(options.policy)) {
    throw new UsageError(`the option policy takes one of ${POLICIES.join(', ')}`);
  }
  if (options.unresolved !== undefined && !UNRESOLVED_MODES.includes(options.unresolved)) {
    throw new UsageError(`the option unresolved takes one of ${UNRESOLVED_MODES.join(', ')}`);
  }
}

/** One way through the program. Its steps are called in the order in which they stand here. */
export class Analysis {
  /** Every method that was found, active or not. */
  methods: Method[];
  /** What the package is called, when all the files are one. */
  title: string | undefined;
  /** A spec says what the packages are. */
  isForRpm = false;
  /** What the findings of the last report load, if loads are followed. */
  readonly loads = new Map<Finding, Load>();
  /** The comments that matched nothing in the last look-up. */
  idleDirectives: Directive[] = [];
  private active: readonly Method[] = [];
  private readonly isListed: (path: string) => boolean;
  private readonly sets: readonly string[];
  private readonly skips: Matcher;
  private readonly skipLists: Record<string, Matcher | undefined>;
  private readonly excluded: RegExp[];

  static async start(options: AnalyzeOptions): Promise<Analysis> {
    checkOptions(options);
    const diagnostics: Diagnostic[] = [];
    const warn = (message: string): void =>
      void diagnostics.push({ level: 'warning', method: null, file: null, message });
    const workspace = new Workspace({ ...options, target: targetOf(options, warn) });
    const indexes = await Indexes.open(workspace.host, options.isLinked ? undefined : options.indexes, {
      ...options,
      warn,
    });
    return new Analysis(options, workspace, indexes, diagnostics);
  }

  private constructor(
    readonly options: AnalyzeOptions,
    readonly workspace: Workspace,
    public indexes: Indexes,
    readonly diagnostics: Diagnostic[],
  ) {
    const { sets = STANDARD_SETS, methodsDirs, skip = [], skipDocs = true } = options;
    this.sets = sets;
    const holds = holderOf(() => workspace.listed);
    this.isListed = (path) => workspace.listed.has(path) || holds(path);
    this.methods = sortedSet([...STANDARD_SETS, ...sets]).flatMap((set) =>
      findMethods(set, { methodsDirs, warn: (message) => this.warn(message) }),
    );
    if (options.log) {
      for (const line of describeStrayModules(methodsDirs ?? [])) options.log(1, `reqprov: ${line}`);
    }
    const skipped = skipMatcher(skip);
    this.skips = (path) => (skipDocs && isInside(path, '/usr/share/doc')) || skipped(path);
    this.skipLists = {
      req: skipListMatcher(options.reqSkipList ?? []),
      prov: skipListMatcher(options.provSkipList ?? []),
    };
    this.excluded = (options.exclude ?? []).map(compileExclude);
  }

  warn(message: string, file: string | null = null, line?: number): void {
    this.diagnostics.push({ level: 'warning', method: null, file, ...(line ? { line } : {}), message });
  }

  fail(message: string, file: string | null = null, line?: number): void {
    this.diagnostics.push({
      level: 'error',
      method: null,
      file,
      ...(line ? { line } : {}),
      message,
      failed: true,
    });
  }

  /** Each replaces a method of its name and set. */
  addMethods(methods: readonly Method[]): void {
    this.methods = [
      ...new Map([...this.methods, ...methods].map((method) => [idOf(method), method])).values(),
    ];
  }

  /** The methods that the rules leave active. A name in `methods` need exist in only one set. */
  select(rules: Rules = this.options): Method[] {
    return this.sets.flatMap((set) => {
      const own = { req: rules.reqMethods, prov: rules.provMethods }[set];
      const members = this.methods.filter((method) => method.set === set);
      const names = sortedSet((own === undefined ? this.methods : members).map((method) => method.name));
      const { active, warnings } = applyRules(own ?? rules.methods ?? '', names);
      warnings.forEach((warning) => this.warn(warning));
      return members.filter((method) => active.has(method.name));
    });
  }

  get inputSettings(): InputSettings {
    const { log, progress, classified } = this.options;
    return {
      wants: (path) => !this.skips(path),
      diagnostics: this.diagnostics,
      log,
      classified,
      progress: progress && ((files) => progress(0, files)),
    };
  }

  /** Whether the user's options let the methods of a set see a file. */
  allows(set: string, path: string): boolean {
    return !this.skips(path) && !this.skipLists[set]?.(path);
  }

  run(methods: readonly Method[], offers?: (method: Method, path: string) => boolean): Promise<Observed[]> {
    this.active = methods;
    return runOnWorkspace(this.workspace, methods, {
      ...this.options,
      offers: (method, path) => !this.skipLists[method.set]?.(path) && (offers?.(method, path) ?? true),
    });
  }

  /** Adds what takes the observations of all the methods. No index is asked yet. */
  async complete(observations: Observed[], active = this.active): Promise<Observed[]> {
    const { workspace } = this;
    return followSearchPaths(await withEmbeddedCode(observations, workspace, active), workspace.buildroot);
  }

  async resolve(seen: Observed[]): Promise<Resolved> {
    return this.lookUp(await this.complete(seen));
  }

  /** The second half of `resolve`. It empties the list. */
  async lookUp(completed: Observed[]): Promise<Resolved> {
    const directives = new Directives(completed);
    const observations = directives.before(completed);
    const { buildroot, host, buildrootSpellings } = this.workspace;
    const { path, log, buildDir, richDeps = true, findOwners = false } = this.options;
    const resolved = await resolveObservations(observations, {
      locator: new Locator({ buildroot, host, indexes: this.indexes, path, isForRpm: this.isForRpm }),
      isListed: this.isListed,
      buildFolders: [
        ...buildrootSpellings,
        ...(buildDir && resolve(buildDir) !== '/' ? [resolve(buildDir)] : []),
      ],
      richDeps,
      findOwners,
      needsOwners: (seen) => directives.concern(seen) || (this.isForRpm && seen.facts?.isCautious === true),
      versionOf: (name) => this.indexes.versionOf(name),
      unresolved: this.unresolved,
      log,
    });
    const results = directives.after(resolved);
    this.idleDirectives = directives.idle;
    // `check` says these of all its packages together.
    if (!this.options.isLinked) {
      for (const { file, line, verb, name } of directives.idle) {
        log?.(1, `reqprov: ${file}:${line}: 'reqprov: ${verb} ${name}' matches nothing`);
      }
      const mismatch = mismatchOf(this.options.distro, this.indexes.formats);
      if (mismatch) this.warn(mismatch);
      const main = new MainGlobs(this.options.main);
      main.see(this.workspace.files.keys());
      main.warnings().forEach((warning) => this.warn(warning));
    }
    results.diagnostics = results.diagnostics.concat(this.diagnostics);
    return results;
  }

  /** Where packages are printed, `--exclude` also takes the whole name of what they are needed for. */
  excludes({
    dependency,
    command,
    owners = [],
  }: Pick<Finding, 'dependency' | 'command' | 'owners'>): boolean {
    if (this.excluded.length === 0) return false;
    const whole = this.options.followsLoads ? [command ?? '', ...(owners.length === 1 ? owners : [])] : [];
    return (
      [dependency, ...alternativesOf(dependency)].some((text) => this.isExcluded(text)) ||
      whole.some((name) => this.excluded.some((pattern) => name !== '' && pattern.exec(name)?.[0] === name))
    );
  }

  isExcluded(text: string): boolean {
    return (
      this.excluded.some((pattern) => pattern.test(text)) || (this.options.exclude?.includes(text) ?? false)
    );
  }

  private get unresolved(): UnresolvedMode {
    return this.options.keepsUnresolved ? 'keep' : (this.options.unresolved ?? 'warn');
  }

  private folderTitle(): string | undefined {
    const { buildroot } = this.workspace;
    return buildroot && baseName(buildroot.root);
  }

  /** All the files as one package. */
  wholeScope(title = this.folderTitle()): PackageScope {
    this.title = title;
    let last = { method: '', file: null as string | null, isClaimed: true };
    return {
      name: null,
      title,
      owns: this.isListed,
      // A method may report on a file that it was not given, such as a sourced one.
      claims: ({ method, file }) => {
        // The results of one file come in a row.
        if (file !== last.file || method !== last.method) {
          last = { method, file, isClaimed: file === null || this.allows(setOf(method), file) };
        }
        return last.isClaimed;
      },
      excludes: (finding) => this.excludes(finding),
    };
  }

  report(results: Resolved, scopes: readonly PackageScope[], dropsSelf: boolean): Reported {
    return interruptibly(() => this.weigh(results, scopes, dropsSelf));
  }

  private weigh(results: Resolved, scopes: readonly PackageScope[], dropsSelf: boolean): Reported {
    // What the user has excluded, or a package of the report provides, is not missed.
    const isMissed = (use: Skipped): boolean => {
      const spellings = [use.command!, assumedPath(use.command!)];
      const isMissedBy = (scope: PackageScope): boolean =>
        scope.claims(use) &&
        !spellings.some((dependency) => scope.excludes({ ...use, type: 'requires', dependency }));
      return scopes.some(isMissedBy) && !scopes.some((scope) => scope.owns(spellings[1]!));
    };
    const { policy = 'strict', main = [], listsOnly, log, followsLoads } = this.options;
    const { files } = this.workspace;
    const { weighed, weighings, ...lists } = assemble(results, {
      scopes,
      dropsSelf,
      followsLoads,
      policy,
      listsOnly: listsOnly && !log,
      weighingOf: (scope, uses, links) => {
        const own = [...files.values()].filter(({ path }) => scope.owns(path));
        return new Weighing(
          { name: scope.title ?? scope.name, files: own, roles: results.roles, uses, links },
          main,
        );
      },
    });
    const isExample = (file: string | null): boolean =>
      file !== null && weighings.some((one) => one.idleRole(file));
    // A fault that only matters when the file runs is a warning where nothing does so.
    const diagnostics = results.diagnostics.map(({ ifRun, ...diagnostic }): Diagnostic => {
      const { file, method } = diagnostic;
      const isIdle = ifRun && file !== null && files.has(file) && !weighings.some((one) => one.mayRun(file));
      return isIdle || (method !== null && isExample(file))
        ? { ...diagnostic, level: 'warning', ...(diagnostic.failed && { failed: undefined }) }
        : diagnostic;
    });
    const missed = (uses: Skipped[], kind: 'command' | 'module' | 'file'): Diagnostic[] =>
      unresolvedDiagnostics(
        uses.filter((use) => isMissed(use) && !isExample(use.file)),
        kind,
        this.unresolved,
        this.indexes,
      );
    const unresolved = [
      missed(results.unresolved, 'command'),
      missed(results.unresolvedModules, 'module'),
      missed(results.unresolvedFiles, 'file'),
    ];
    const report = { ...lists, diagnostics: orderedDiagnostics(diagnostics.concat(...unresolved)) };
    for (const { finding, facts } of followsLoads ? weighed : []) {
      if (facts?.load) this.loads.set(finding, facts.load);
    }
    if (log) traceReport(report, log);
    return { report, weighed };
  }
}

/** `req` for `shell.req`. */
export function setOf(method: string): string {
  return method.slice(method.indexOf('.') + 1);
}
