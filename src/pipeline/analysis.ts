import { resolve } from 'node:path';
import { alternativesOf } from '../model/dependency.js';
import { UsageError, causeOf } from '../model/errors.js';
import type { Observation } from '../model/observation.js';
import { isInside } from '../model/paths.js';
import type { Diagnostic, Finding, Report } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import { type PackageScope, assemble } from '../report/assemble.js';
import { traceReport } from '../report/trace.js';
import { Indexes } from '../resolve/indexes.js';
import { Locator } from '../resolve/locator.js';
import { type Resolved, resolveObservations } from '../resolve/resolve-observations.js';
import type { InputSettings } from '../runner/inputs.js';
import { type Method, idOf } from '../runner/job.js';
import { applyRules } from '../runner/rules.js';
import { runOnWorkspace } from '../runner/run-methods.js';
import { findMethods } from '../runner/setup-methods.js';
import { Workspace } from '../runner/workspace.js';
import { type Matcher, globMatcher, skipListMatcher } from '../system/glob.js';
import type { AnalyzeOptions } from './options.js';

export type Rules = Pick<AnalyzeOptions, 'methods' | 'reqMethods' | 'provMethods'>;

const STANDARD_SETS = ['req', 'prov'];

function compileExclude(pattern: string | RegExp): RegExp {
  try {
    return new RegExp(pattern, typeof pattern === 'string' ? '' : pattern.flags.replace(/[gy]/g, ''));
  } catch (error) {
    throw new UsageError(`--exclude: ${causeOf(error)}`);
  }
}

/** One way through the program. Its steps are called in the order in which they stand here. */
export class Analysis {
  readonly workspace: Workspace;
  readonly indexes: Indexes;
  readonly diagnostics: Diagnostic[] = [];
  /** Every method that was found, active or not. */
  methods: Method[];
  private readonly sets: readonly string[];
  private readonly skips: Matcher;
  private readonly skipLists: Record<string, Matcher | undefined>;
  private readonly excluded: RegExp[];

  constructor(readonly options: AnalyzeOptions) {
    const { sets = STANDARD_SETS, methodsDirs, skip = [], skipDocs = true } = options;
    this.workspace = new Workspace(options);
    this.indexes = new Indexes(this.workspace.host, options.indexes?.length ? options.indexes : undefined);
    this.sets = sets;
    this.methods = sortedSet([...STANDARD_SETS, ...sets]).flatMap((set) =>
      findMethods(set, { methodsDirs, warn: (message) => this.warn(message) }),
    );
    // A glob without a slash is about the file's name, as in .gitignore.
    const skipped = globMatcher(skip.map((glob) => (/^(?:\/|\*\*|\{)/.test(glob) ? glob : `**/${glob}`)));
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
    const { log, progress } = this.options;
    return {
      wants: (path) => !this.skips(path),
      diagnostics: this.diagnostics,
      log,
      progress: progress && ((files) => progress(0, files)),
    };
  }

  /** Whether the user's options let the methods of a set see a file. */
  allows(set: string, path: string): boolean {
    return !this.skips(path) && !this.skipLists[set]?.(path);
  }

  run(
    methods: readonly Method[],
    offers?: (method: Method, path: string) => boolean,
  ): Promise<Observation[]> {
    return runOnWorkspace(this.workspace, methods, {
      ...this.options,
      offers: (method, path) => !this.skipLists[method.set]?.(path) && (offers?.(method, path) ?? true),
    });
  }

  async resolve(observations: Observation[]): Promise<Resolved> {
    const { buildroot, host, buildrootSpellings } = this.workspace;
    const { path, log, buildDir, richDeps = true, findOwners = false } = this.options;
    const results = await resolveObservations(observations, {
      locator: new Locator({ buildroot, host, indexes: this.indexes, path, log }),
      buildFolders: [
        ...buildrootSpellings,
        ...(buildDir && resolve(buildDir) !== '/' ? [resolve(buildDir)] : []),
      ],
      richDeps,
      findOwners,
      log,
    });
    if (results.skipped.some(({ reason }) => reason === 'not-found') && (await this.indexes.areEmpty())) {
      this.warn(
        'no dpkg or rpm database was found, so commands cannot be resolved; name a contents file with --index',
      );
    }
    results.diagnostics = results.diagnostics.concat(this.diagnostics);
    return results;
  }

  excludes({ dependency }: Finding): boolean {
    if (this.excluded.length === 0) return false;
    return [dependency, ...alternativesOf(dependency)].some((text) =>
      this.excluded.some((pattern) => pattern.test(text)),
    );
  }

  /** All the files as one package. */
  wholeScope(): PackageScope {
    return {
      name: null,
      owns: (path) => this.workspace.listed.has(path),
      // A method may report on a file that it was not given, such as a sourced one.
      claims: ({ method, file }) => file === null || this.allows(setOf(method), file),
      excludes: (finding) => this.excludes(finding),
    };
  }

  report(results: Resolved, scopes: readonly PackageScope[], dropSelf: boolean): Report {
    const report = assemble(results, {
      scopes,
      dropsSelf: (finding) => dropSelf || results.unlessOwned.has(finding),
    });
    if (this.options.log) traceReport(report, this.options.log);
    return report;
  }
}

/** `req` for `shell.req`. */
export function setOf(method: string): string {
  return method.slice(method.indexOf('.') + 1);
}
