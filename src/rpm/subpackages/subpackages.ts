import { InputError, UsageError } from '../../model/errors.js';
import { holderOf } from '../../model/paths.js';
import { DEPENDENCY_TYPES, type DependencyType, type Evidence, type Policy } from '../../model/report.js';
import { HOLE } from '../../model/text.js';
import { RECORDING_METHOD, type Use } from '../../model/use.js';
import type { PackageScope } from '../../need/weigh.js';
import type { MacroEngine } from '../macros/engine.js';
import { posixRegex } from '../macros/posix-regex.js';
import type { Contents } from '../spec/contents.js';
import type { SpecPackage } from '../spec/reader.js';
import { setupMethods } from '../../core/setup-methods.js';
import { idOf, setOf } from '../../core/job.js';
import { type Matcher, skipListMatcher } from '../../system/glob.js';
import type { Setup } from '../../pipeline/setup.js';

/** What the macros of a spec say about all of its packages. */
export interface SpecSettings {
  rules: Record<string, string | undefined>;
  skipLists: Record<string, Matcher | undefined>;
  /** The folders that `%add_findpackage_path` names. */
  path: string[];
  /** The sed scripts of `%filter_from_requires` and `%filter_from_provides`, by set. */
  sedScripts: Record<string, string | undefined>;
  filters: Map<DependencyType, { dependency: RegExp[]; file: RegExp[] }>;
}

export function settingsOf(
  engine: MacroEngine,
  fail: (message: string) => void,
  warn: (message: string) => void,
): Promise<SpecSettings> {
  const attempt = <T>(name: string, use: (value: string) => T): T[] => {
    try {
      const value = engine.value(name);
      if (value.includes(HOLE)) warn(`%${name} depends on a command that runs only with --allow-shell`);
      return value ? [use(value)] : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fail(`%${name}: ${error.message}`);
      return [];
    }
  };
  const bySet = <T>(key: string, use: (value: string) => T): Record<string, T | undefined> =>
    Object.fromEntries(['req', 'prov'].map((set) => [set, attempt(`_find${set}_${key}`, use)[0]]));
  const regexes = (name: string): RegExp[] =>
    [`__${name}`, `__global_${name}`].flatMap((macro) => attempt(macro, posixRegex));
  return engine.withLua(() => ({
    rules: bySet('method', String),
    skipLists: bySet('skiplist', (value) => skipListMatcher(value.split(/\s+/))),
    path: attempt('_findpackage_path', (value) => value.split(/[\s:]+/).filter(Boolean)).flat(),
    sedScripts: bySet('sed', String),
    filters: new Map(
      DEPENDENCY_TYPES.map((type) => [
        type,
        { dependency: regexes(`${type}_exclude`), file: regexes(`${type}_exclude_from`) },
      ]),
    ),
  }));
}

/** rpm takes a value that begins with `n` or `0` for "no". */
export const isOffToRpm = (rules: string): boolean => /^(?:[n0]|false$|off$)/i.test(rules);

/** The ids of a package's methods. Its tag, or else the spec's macro, narrows what the command line's rules leave. */
export async function methodsOf(
  spec: SpecPackage,
  settings: SpecSettings,
  { found, methods, messages }: Setup,
  { fail, warn }: Record<'fail' | 'warn', (message: string, line?: number) => void>,
): Promise<Set<string>> {
  const ids = new Set<string>();
  for (const { tag, text, line } of new Set([spec.rules.req ?? [], spec.rules.prov ?? []].flat())) {
    if (!isOffToRpm(text) || /^(?:n|no|none|0|false|off)$/i.test(text)) continue;
    warn(
      `rpm reads '${tag}: ${text}' as plain 'no' and runs no generator; write '${tag}: yes, ${text}'`,
      line,
    );
  }
  for (const set of ['req', 'prov'] as const) {
    const tag = spec.rules[set];
    // A name is accepted if either set has it: specs are written for other hosts too.
    const active = await setupMethods(set, tag?.text ?? settings.rules[set], {
      found,
      warn: messages.warn,
    }).catch((error: unknown) => {
      if (!(error instanceof UsageError)) throw error;
      fail(`${tag?.tag ?? `%_find${set}_method`}: ${error.message}`, tag?.line);
      return methods;
    });
    for (const method of active) if (method.set === set && methods.includes(method)) ids.add(idOf(method));
  }
  return ids;
}

export class Subpackage implements PackageScope {
  readonly name: string;
  readonly policies: Policy[] | undefined;
  readonly isSubpackage = true;
  readonly isWhole = true;
  /** Files that no `%files` section is known to take, and which may therefore be this package's. */
  strays: ReadonlySet<string> = new Set();

  /** Whether a folder holds one of its files. rpm makes such a folder, even if no `%files` line names it. */
  readonly holds = holderOf(() => this.contents.files.keys());

  /** `methods` has the ids of those that are active in it. */
  constructor(
    private readonly setup: Setup,
    readonly spec: SpecPackage,
    readonly contents: Contents,
    readonly settings: SpecSettings,
    readonly methods: Set<string>,
  ) {
    this.name = spec.name.replaceAll(HOLE, '%(...)');
    this.policies = spec.policies;
  }

  /** Its files, but also its name and its Provides tags: all that a requirement may name. */
  owns(name: string): boolean {
    return (
      this.contents.files.has(name) ||
      this.holds(name) ||
      name === this.name ||
      this.spec.provides.includes(name)
    );
  }

  repels(names: readonly string[]): boolean {
    return names.some((name) => this.spec.repelled.includes(name));
  }

  /** The types of dependency that the spec's filters take from a file. */
  typesExcludedFrom(path: string): DependencyType[] {
    return DEPENDENCY_TYPES.filter((type) =>
      this.settings.filters.get(type)!.file.some((pattern) => pattern.test(path)),
    );
  }

  /** Whether it lets a method see a file. */
  offers(method: string, path: string): boolean {
    const entry = this.contents.files.get(path);
    const set = setOf(method);
    const isShipped = entry ? !entry.inert : this.strays.has(path);
    return (
      isShipped &&
      // A recording counts unless every method is off.
      (method === RECORDING_METHOD
        ? [...this.methods].some((id) => setOf(id) === set)
        : this.methods.has(method)) &&
      this.setup.allows(set, path) &&
      !this.settings.skipLists[set]?.(path)
    );
  }

  claims({ method, file, scriptlet, package: name }: Evidence): boolean {
    if (scriptlet) return name === this.name && this.methods.has(method);
    return file === null ? this.methods.has(method) : this.offers(method, file);
  }

  excludes(use: Use, type: DependencyType): boolean {
    const { dependency, file } = this.settings.filters.get(type)!;
    const isFromExcluded = !use.scriptlet && file.some((pattern) => pattern.test(use.file ?? ''));
    return (
      isFromExcluded || dependency.some((pattern) => pattern.test(use.dependency)) || this.setup.excludes(use)
    );
  }
}
