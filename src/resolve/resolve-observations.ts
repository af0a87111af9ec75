import { uniqueBy } from '../model/collections.js';
import { alternativesOf, faultOf, isDependency, oneOf } from '../model/dependency.js';
import { warningAt } from '../model/diagnostics.js';
import { quoted } from '../model/errors.js';
import type { Load } from '../model/load.js';
import type { UseObservation, Observation, Provider } from '../model/observation.js';
import { baseName, isSystemShell, tidyPath } from '../model/paths.js';
import type { Diagnostic, Evidence, Finding, Log, Place } from '../model/report.js';
import type { Facts, Unresolved, Use, Uses } from '../model/use.js';
import { compareVersions } from '../model/version.js';
import { isHard } from '../need/rules.js';
import { interruptibly } from '../system/cleanup.js';
import { type Resolution, prefersSbin, resolveCommand, resolvePath } from './find-package.js';
import type { Location, Locator } from './locator.js';
import { faultOfInterpreter, isUnmerged } from './interpreters.js';
import { askModule, resolveModule } from './modules.js';
import type { Ownership } from '../indexes/package-index.js';
import { type UnresolvedMode, assumedPath, assumesPaths } from './unresolved.js';
import { restated, weakened, withFacts } from './with-facts.js';

export interface ResolveSettings {
  locator: Locator;
  buildFolders: readonly string[];
  /** Whether the path is among the files that are analysed, or is a folder that holds one. */
  isListed(path: string): boolean;
  /** False turns `(a or b)` into weak dependencies on each. */
  richDeps: boolean;
  /** Also finds the packages behind paths and capabilities, which takes longer. */
  findOwners: boolean;
  /** Looks every requirement up, and marks those that no index has. */
  confirms: boolean;
  /** Whether the packages are found for this line anyway. */
  needsOwners(seen: Pick<UseObservation, 'file' | 'facts'>): boolean;
  /** The version that the indexes have of a package. */
  versionOf(name: string): Promise<string | undefined>;
  unresolved: UnresolvedMode;
  log?: Log;
}

type Of<Kind> = Extract<Observation, { kind: Kind }>;

/** `unresolved`: it is for a command, or for one of several, that no index knows. */
type Sought = UseObservation & { unresolved?: boolean };

const nameOf = (capability: string): string => capability.split(' ', 1)[0]!;

const isNotFound = (resolution: Resolution): boolean =>
  'skip' in resolution && resolution.skip === 'not-found';

const NO_OWNER: Ownership = { packages: [] };

interface Member {
  name: string;
  resolution: Resolution;
  facts?: Facts;
}

/** Undefined for a path that is run. */
function providerOf({ name, manner, folders = [] }: Load): Provider | undefined {
  return manner === 'run' && name.startsWith('/') ? undefined : { file: baseName(name), folders };
}

function evidenceOf(seen: UseObservation, command?: string): Evidence {
  return withEvidence({ method: seen.method, file: seen.file }, seen, command);
}

function withEvidence<T extends Evidence>(evidence: T, seen: UseObservation, command?: string): T {
  if (seen.line !== undefined) evidence.line = seen.line;
  if (command !== undefined) evidence.command = command;
  if (seen.chain) evidence.chain = seen.chain;
  if (seen.explanation) evidence.explanation = seen.explanation;
  if (seen.scriptlet) Object.assign(evidence, { scriptlet: seen.scriptlet, package: seen.package });
  return evidence;
}

class Resolver {
  readonly results: Uses = {
    uses: [],
    skipped: [],
    diagnostics: [],
    links: [],
    gaps: [],
    roles: new Map(),
    unresolved: [],
  };
  private readonly valid = new Set<string>();

  constructor(private readonly settings: ResolveSettings) {}

  ask(seen: Observation): void {
    const { locator, unresolved } = this.settings;
    const findOwners = this.findsOwners(seen);
    if (seen.kind === 'module') for (const module of seen.modules) askModule(module, locator);
    else if (seen.kind === 'load' && unresolved === 'keep') {
      const provider = providerOf(seen.facts!.load!);
      if (provider) locator.askProvider(seen.name, provider);
      else locator.askPath(tidyPath(seen.name));
    } else if (seen.kind === 'capability' && findOwners) {
      if (seen.provider) locator.askProvider(nameOf(seen.name), seen.provider);
      if (seen.name.startsWith('/')) locator.askPath(seen.name);
    } else if (seen.kind === 'path' && seen.name.startsWith('/')) {
      const { name, ifKnown, interpreter } = seen;
      // Most links stay within the package, and no index can add to that.
      if (seen.unlessOwned && this.settings.isListed(name) && locator.inBuildroot(name)) return;
      if (findOwners || ifKnown || (interpreter && isUnmerged(name))) locator.askPath(tidyPath(name));
      else if (!interpreter) locator.askIfShipped(tidyPath(name));
    } else if (seen.kind === 'command') {
      seen.probed?.forEach((name) => locator.askCommand(baseName(name)));
      this.askProgram(seen.name, findOwners);
    } else if (seen.kind === 'one-of') for (const name of seen.names) this.askProgram(name, true);
  }

  private askProgram(name: string, findOwners: boolean): void {
    const { locator } = this.settings;
    if (!name.includes('/')) locator.askCommand(name);
    else if (name.startsWith('/')) locator[findOwners ? 'askPath' : 'askIfShipped'](tidyPath(name));
  }

  resolve(observation: Observation): void {
    switch (observation.kind) {
      case 'capability':
        return this.capability(observation);
      case 'command':
        return this.command(observation);
      case 'one-of':
        return this.oneOf(observation);
      case 'module':
        return this.module(observation);
      case 'path':
        return this.file(observation);
      case 'load':
        return this.load(observation);
      case 'search-path':
      case 'comment':
      case 'code':
        return;
      case 'link': {
        const { to, part, facts } = observation;
        return void this.results.links.push(Object.assign(evidenceOf(observation), { to, part, facts }));
      }
      case 'gap':
        return void this.results.gaps.push(observation);
      case 'role':
        return void (observation.file !== null && this.results.roles.set(observation.file, observation));
      case 'skip':
        // A file of the package gives no dependency, but what it needs is needed from here.
        if (observation.reason === 'self' && observation.command!.startsWith('/')) {
          this.resolve({ ...observation, kind: 'link', to: observation.command! });
        }
        return void this.results.skipped.push(
          Object.assign(evidenceOf(observation, observation.command), { reason: observation.reason }),
        );
      case 'note':
        return this.settings.log?.(
          1,
          [observation.method, observation.file, observation.message].filter(Boolean).join(': '),
        );
      case 'diagnostic':
        return this.diagnose(observation, observation.level, observation.message);
    }
  }

  /** A postrm may use only what Essential packages have, which takes knowing the owners. */
  private findsOwners(observation: Observation | UseObservation): boolean {
    return (
      this.settings.findOwners ||
      ('scriptlet' in observation && observation.scriptlet === 'postrm') ||
      this.settings.needsOwners(observation)
    );
  }

  private capability(seen: Of<'capability'>): void {
    const { locator } = this.settings;
    const { name, provider } = seen;
    const located = this.findsOwners(seen) && seen.type !== 'provides';
    const found = !located
      ? undefined
      : provider
        ? this.provided(nameOf(name), provider, seen.facts?.load)
        : name.startsWith('/')
          ? locator.file(name)
          : undefined;
    const ownership = located && provider === null ? NO_OWNER : found?.ownership;
    const searched = located && provider ? withFacts(seen, this.searchOf(nameOf(name), [provider])) : seen;
    this.record(searched, { ...found, ownership, dependency: name });
  }

  private provided(name: string, provider: Provider, load: Load | undefined): Location | undefined {
    const { locator } = this.settings;
    if (load?.own) return locator.inBuildroot(load.own);
    return provider.folders.length > 0 ? locator.provider(name, provider) : undefined;
  }

  /** A file of the package becomes a link. Any other has no name in rpm's spelling, so only `keep` records it. */
  private load(seen: Of<'load'>): void {
    const { locator, unresolved } = this.settings;
    const load = seen.facts!.load!;
    const provider = providerOf(load);
    const path = tidyPath(seen.name);
    const own =
      load.own ?? (provider ? undefined : (locator.inBuildroot(seen.name) ?? locator.ownFile(path))?.path);
    if (own) this.resolve({ ...seen, kind: 'link', to: own });
    if (unresolved !== 'keep' || (own && !load.madeFor)) return;
    if (!provider) return this.file({ ...seen, kind: 'path' });
    const found = this.provided(seen.name, provider, load);
    const searched = withFacts(seen, this.searchOf(seen.name, [provider]));
    this.record(searched, { ...found, dependency: provider.file.replace(/[^\w.+-]/g, '_') });
  }

  private command(seen: Of<'command'>): void {
    let resolution = this.program(seen.facts?.onPath ?? seen.name, seen);
    if (seen.tentative && isNotFound(resolution)) resolution = { skip: 'function' };
    // Where a repository lacks it, the path would block the install.
    if (
      seen.interpreter &&
      isNotFound(resolution) &&
      !this.settings.locator.isUnshipped(assumedPath(seen.name))
    ) {
      resolution = { dependency: assumedPath(seen.name) };
      const message = `no index has the interpreter ${seen.name}; assuming ${resolution.dependency}`;
      this.diagnose(seen, 'warning', message);
    }
    const { dependency } = resolution;
    const companion =
      dependency && seen.probed?.find((name) => this.program(baseName(name), seen).dependency === dependency);
    if (companion) {
      const explanation = `it runs only if a probe finds ${companion}, which comes in the same package`;
      seen = { ...weakened(seen, 'probed'), explanation };
    }
    const sought = isNotFound(resolution) ? this.unknown(seen) : seen;
    this.record(sought, this.orAssumed(seen.name, resolution), seen.name);
  }

  private file(seen: Of<'path'>): void {
    const { locator, unresolved } = this.settings;
    const path = tidyPath(seen.name);
    const fault = seen.interpreter && faultOfInterpreter(path, locator);
    if (fault) this.diagnose(seen, 'warning', fault);
    const resolution = this.path(seen.name, seen);
    const isUnknown =
      resolution.dependency !== undefined &&
      !seen.interpreter &&
      !isSystemShell(path) &&
      !this.settings.isListed(path) &&
      (seen.ifKnown ? !locator.file(path) : locator.isUnshipped(path));
    if (isUnknown && !assumesPaths(unresolved)) {
      return this.notFound(seen, path, isHard(seen) && 'file');
    }
    const sought = isUnknown ? this.unknown(seen) : seen;
    this.record(seen.unlessOwned ? withFacts(sought, { unlessOwned: true }) : sought, resolution);
  }

  private oneOf(given: Of<'one-of'>): void {
    const { locator } = this.settings;
    const isUnknownPath = (name: string): boolean => name.startsWith('/') && !locator.file(tidyPath(name));
    const all = given.names.map((name) => this.program(name, given));
    // A path that no index knows drops out, if that leaves anything.
    const hasKnown = given.names.some((name, i) => !isUnknownPath(name) && !isNotFound(all[i]!));
    const found = all.map((resolution, i): Resolution =>
      hasKnown && isUnknownPath(given.names[i]!) ? { skip: 'not-found' } : resolution,
    );
    const members = given.names.map((name, i) => ({
      name,
      resolution: hasKnown && isUnknownPath(name) ? found[i]! : this.orAssumed(name, found[i]!),
    }));
    this.recordAny(found.every(isNotFound) ? this.unknown(given) : given, members);
  }

  private recordAny(seen: Sought, members: Member[]): void {
    const known = uniqueBy(
      members.flatMap(({ resolution }) =>
        resolution.dependency === undefined ? [] : alternativesOf(resolution.dependency),
      ),
      (name) => name,
    );
    const own = members.find(({ resolution }) => 'via' in resolution && resolution.via === 'buildroot');
    // Any one will do: with one in the package, or no way to say "or", the others are merely welcome.
    const weak = known.length > 1 && (own !== undefined || !this.settings.richDeps);
    for (const member of members) {
      const { name, resolution, facts } = member;
      const one = facts ? withFacts(seen, facts) : seen;
      if (resolution.dependency === undefined || member === own) this.record(one, resolution, name);
      else if (weak) {
        for (const dependency of alternativesOf(resolution.dependency)) {
          this.record(weakened(one, 'one-of-several'), resolution, name, dependency);
        }
      } else this.record(one, resolution, name, oneOf(known));
    }
  }

  private module(seen: Of<'module'>): void {
    const { locator, findOwners, unresolved } = this.settings;
    const found = seen.modules.map((module) => resolveModule(module, locator));
    const isUnknown = found.every(isNotFound);
    if (isUnknown && (unresolved !== 'keep' || seen.tentative)) {
      for (const { name } of seen.modules) {
        this.notFound(seen, name, isHard(seen) && !seen.tentative && 'module');
      }
      return;
    }
    const {
      since,
      cause = since &&
        `${since.package} lacks it since ${since.version}, and no package of the release stands in`,
    } = seen.facts ?? {};
    if (isUnknown && cause) {
      seen = withFacts(seen, { load: { name: seen.modules[0]!.name, folders: [], cause } });
    }
    const members = seen.modules.map(({ name, files, folders, capability = name }, i) => ({
      name,
      resolution: isUnknown ? { dependency: capability } : found[i]!,
      facts: findOwners
        ? this.searchOf(
            capability,
            files.map((file) => ({ file, folders })),
          )
        : undefined,
    }));
    this.recordAny(seen, members);
  }

  private searchOf(capability: string, sought: readonly Provider[]): Facts {
    const owners = sought
      .map((provider) => this.settings.locator.allOwners(provider))
      .find(({ length }) => length > 0);
    return { sought, otherOwners: [...(owners ?? []), ...(capability.includes('(') ? [capability] : [])] };
  }

  /** `missedAs` is false for what nobody misses. */
  private notFound(seen: UseObservation, name: string, missedAs: Unresolved['kind'] | false): void {
    const use = { ...evidenceOf(seen, name), reason: 'not-found' as const };
    this.results.skipped.push(use);
    if (missedAs) this.results.unresolved.push({ kind: missedAs, use });
  }

  /** Marks a use that no index knows, or makes it optional for `--unresolved weak`. */
  private unknown(seen: UseObservation): Sought {
    if (this.settings.unresolved !== 'weak' || !isHard(seen)) return { ...seen, unresolved: true };
    const explanation = 'no index knows it, and --unresolved is weak';
    return { ...restated(seen, { stated: { need: 'optional', needReason: explanation } }), explanation };
  }

  private orAssumed(name: string, resolution: Resolution): Resolution {
    // What is no plain file name is more likely a misread word than a program.
    const isPlausible = /^[\w/][\w./+@-]*$/.test(name);
    return assumesPaths(this.settings.unresolved) && isPlausible && isNotFound(resolution)
      ? { dependency: tidyPath(assumedPath(name)) }
      : resolution;
  }

  private program(name: string, seen: UseObservation): Resolution {
    const { locator } = this.settings;
    if (!name.includes('/')) {
      return resolveCommand(name, locator, seen.scriptlet !== undefined || prefersSbin(seen.file));
    }
    const resolution = this.path(name, seen);
    // As a requirement, it would make the package uninstallable.
    const isUnshipped = resolution.dependency !== undefined && locator.isUnshipped(resolution.dependency);
    return isUnshipped ? { skip: 'not-found' } : resolution;
  }

  private path(path: string, seen: UseObservation): Resolution {
    const { locator, buildFolders } = this.settings;
    const resolution = resolvePath(path, locator, buildFolders, this.settings.unresolved === 'keep');
    if (resolution.dependency === undefined || resolution.via) return resolution;
    // rpm itself requires an interpreter by its path, and so its package provides that.
    const isAsIs = seen.facts?.isStock || this.settings.unresolved === 'keep';
    const owners = isAsIs ? [] : locator.ownersInPlaceOf(resolution.dependency);
    const isNamed = owners.length === 1 || (owners.length > 1 && this.settings.richDeps);
    if (!isNamed && !this.findsOwners(seen)) return resolution;
    return { ...locator.file(tidyPath(path)), dependency: isNamed ? oneOf(owners) : resolution.dependency };
  }

  private record(seen: Sought, resolution: Resolution, command?: string, rich?: string): void {
    if ('level' in resolution) return void this.diagnose(seen, resolution.level, resolution.message);
    if ('skip' in resolution) {
      const { skip: reason, explanation = seen.explanation } = resolution;
      const name = command ?? (seen as Of<'path'>).name;
      const skipped = { ...evidenceOf({ ...seen, explanation }, name), reason };
      if (seen.unresolved && isHard(seen)) {
        this.results.unresolved.push({ kind: 'command', use: skipped });
      }
      return void this.results.skipped.push(skipped);
    }
    const dependency = rich ?? resolution.dependency;
    if (!this.valid.has(dependency)) {
      if (!isDependency(dependency)) return void this.invalid(seen, resolution, command);
      this.valid.add(dependency);
    }
    const use: Use = withEvidence(
      { type: seen.type, dependency, method: seen.method, file: seen.file },
      seen,
      command,
    );
    if (seen.facts) use.facts = seen.facts;
    const { unresolved, locator } = this.settings;
    if (unresolved === 'keep' && locator.isUnshipped(dependency)) {
      use.facts = { ...use.facts, isUnshipped: true };
    }
    if (resolution.isForeign) use.facts = { ...use.facts, isForeign: true };
    else if (this.settings.confirms && isUnknown(seen, resolution)) {
      use.facts = { ...use.facts, isUnknown: true };
    }
    this.results.uses.push(Object.assign(use, locationOf(resolution, dependency)));
  }

  private invalid(
    seen: UseObservation,
    { dependency, via }: { dependency: string; via?: string },
    command?: string,
  ): void {
    // A file of the package may have any name, as long as nothing has to require it.
    if (via === 'buildroot') {
      this.resolve({ ...seen, kind: 'skip', reason: 'self', command: command ?? dependency });
    } else {
      const fault = faultOf(dependency) ?? 'is no valid dependency';
      this.diagnose(seen, 'error', `${quoted(dependency)} ${fault}`);
    }
  }

  private diagnose(at: Pick<Diagnostic, keyof Place>, level: Diagnostic['level'], message: string): void {
    const { failed, ifRun, limit } = at as Diagnostic;
    this.results.diagnostics.push({
      ...warningAt(at, message),
      level,
      ...(failed && { failed }),
      ...(limit && { limit }),
      ...(ifRun && { ifRun }),
    });
  }
}

function isUnknown({ type }: UseObservation, { via = 'host', ownership }: Partial<Location>): boolean {
  return type !== 'provides' && via === 'host' && ownership !== NO_OWNER;
}

function locationOf({ path, via, ownership }: Partial<Location>, dependency: string): Partial<Finding> {
  const location: Partial<Finding> = {};
  if (path) location.path = path;
  if (via) location.via = via;
  const owners = ownership && (ownership.virtual ? [ownership.virtual] : ownership.packages);
  if (ownership === NO_OWNER || (owners?.length && owners.join() !== dependency)) location.owners = owners;
  return location;
}

/** By the numbers alone, on which dpkg and rpm agree. */
function isAtLeast(version: string | undefined, minimum: string): boolean {
  return compareVersions(/^(?:\d+:)?([\d.]*)/.exec(version ?? '')![1]!, minimum) >= 0;
}

/** Asks the indexes everything at once, and then resolves each observation. */
export async function resolveObservations(
  observations: readonly Observation[],
  settings: ResolveSettings,
): Promise<Uses> {
  const resolver = new Resolver(settings);
  const idle = new Set<Observation>();
  for (const seen of observations) {
    const since = seen.kind === 'module' ? seen.facts?.since : undefined;
    if (since && !isAtLeast(await settings.versionOf(since.package), since.version)) idle.add(seen);
    else resolver.ask(seen);
  }
  await settings.locator.load();
  interruptibly(() => {
    for (const seen of observations) if (!idle.has(seen)) resolver.resolve(seen);
  });
  return resolver.results;
}
