import { uniqueBy } from '../model/collections.js';
import { alternativesOf, faultOf, isDependency, oneOf } from '../model/dependency.js';
import { quoted } from '../model/errors.js';
import type { Need, Observation, Provider } from '../model/observation.js';
import { baseName, isSystemShell, tidyPath } from '../model/paths.js';
import type { Evidence, Finding, Log, Place, Results, Skipped } from '../model/report.js';
import { type Resolution, prefersSbin, resolveCommand, resolvePath } from './find-package.js';
import type { Location, Locator } from './locator.js';
import { faultOfInterpreter, isUnmerged } from './interpreters.js';
import { askModule, resolveModule } from './modules.js';
import { type UnresolvedMode, assumedPath } from './unresolved.js';

export interface ResolveSettings {
  locator: Locator;
  buildFolders: readonly string[];
  /** Whether the path is among the files that are analysed, or is a folder that holds one. */
  isListed(path: string): boolean;
  /** False turns `(a or b)` into weak dependencies on each. */
  richDeps: boolean;
  /** Also finds the packages behind paths and capabilities, which takes longer. */
  findOwners: boolean;
  isForCheck?: boolean;
  unresolved: UnresolvedMode;
  log?: Log;
}

export interface Resolved extends Results {
  /** Findings that count only if their package does not have the file. */
  unlessOwned: Set<Finding>;
  /** Those of `skipped` that are needed, and that no index knows. */
  unresolved: Skipped[];
  unresolvedModules: Skipped[];
  unresolvedFiles: Skipped[];
}

type Of<Kind> = Extract<Observation, { kind: Kind }>;

/** `unresolved`: it is for a command, or for one of several, that no index knows. */
type Use = Need & { unresolved?: boolean };

const nameOf = (capability: string): string => capability.split(' ', 1)[0]!;

const isNotFound = (resolution: Resolution): boolean =>
  'skip' in resolution && resolution.skip === 'not-found';

function evidenceOf(need: Omit<Need, 'type'>, command?: string): Evidence {
  return withEvidence({ method: need.method, file: need.file }, need, command);
}

function withEvidence<T extends Evidence>(evidence: T, need: Omit<Need, 'type'>, command?: string): T {
  if (need.line !== undefined) evidence.line = need.line;
  if (command !== undefined) evidence.command = command;
  if (need.chain) evidence.chain = need.chain;
  if (need.explanation) evidence.explanation = need.explanation;
  if (need.scriptlet) Object.assign(evidence, { scriptlet: need.scriptlet, package: need.package });
  return evidence;
}

class Resolver {
  readonly results: Resolved = {
    findings: [],
    skipped: [],
    diagnostics: [],
    unlessOwned: new Set(),
    unresolved: [],
    unresolvedModules: [],
    unresolvedFiles: [],
  };
  private readonly valid = new Set<string>();

  constructor(private readonly settings: ResolveSettings) {}

  ask(observation: Observation): void {
    const { locator } = this.settings;
    const findOwners = this.findsOwners(observation);
    if (observation.kind === 'module') for (const module of observation.modules) askModule(module, locator);
    else if (observation.kind === 'capability') {
      if (findOwners && observation.provider) {
        locator.askProvider(nameOf(observation.name), observation.provider);
      }
      if (findOwners && observation.name.startsWith('/')) locator.askPath(observation.name);
    } else if (
      observation.kind === 'command' ||
      observation.kind === 'path' ||
      observation.kind === 'one-of'
    ) {
      if (observation.kind === 'command') {
        observation.probed?.forEach((name) => locator.askCommand(baseName(name)));
      }
      for (const name of observation.kind === 'one-of' ? observation.names : [observation.name]) {
        if (!name.includes('/') && observation.kind !== 'path') locator.askCommand(name);
        else if (!name.startsWith('/')) continue;
        else if (
          findOwners ||
          observation.kind === 'one-of' ||
          (observation.kind === 'path' &&
            (observation.ifKnown || (observation.interpreter && isUnmerged(name))))
        ) {
          locator.askPath(tidyPath(name));
        } else if (observation.kind !== 'path' || !observation.interpreter) {
          locator.askIfShipped(tidyPath(name));
        }
      }
    }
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
      case 'skip':
        return void this.results.skipped.push(
          Object.assign(evidenceOf(observation, observation.command), { reason: observation.reason }),
        );
      case 'note':
        return this.settings.log?.(
          1,
          [observation.method, observation.file, observation.message].filter(Boolean).join(': '),
        );
      case 'diagnostic':
        return this.diagnose(observation, observation.level, observation.message, observation.ifRun);
    }
  }

  /** A postrm may use only what Essential packages have, which takes knowing the owners. */
  private findsOwners(observation: Observation | Need): boolean {
    return this.settings.findOwners || ('scriptlet' in observation && observation.scriptlet === 'postrm');
  }

  private capability(need: Of<'capability'>): void {
    const { locator } = this.settings;
    const { name, provider } = need;
    const located = this.findsOwners(need) && need.type !== 'provides';
    const found = !located
      ? undefined
      : provider
        ? locator.provider(nameOf(name), provider)
        : name.startsWith('/')
          ? locator.file(name)
          : undefined;
    const finding = this.record(need, found ? { ...found, dependency: name } : { dependency: name });
    if (finding && located && provider === null) finding.owners = [];
    if (finding && provider) this.noteSearch(finding, nameOf(name), [provider]);
  }

  private command(need: Of<'command'>): void {
    let resolution = this.program(need.name, need);
    if (need.tentative && isNotFound(resolution)) resolution = { skip: 'function' };
    // Where a repository lacks it, the path would block the install.
    if (
      need.interpreter &&
      isNotFound(resolution) &&
      !this.settings.locator.isUnshipped(assumedPath(need.name))
    ) {
      resolution = { dependency: assumedPath(need.name) };
      this.diagnose(
        need,
        'warning',
        `no index has the interpreter ${need.name}; assuming ${resolution.dependency}`,
      );
    }
    const { dependency } = resolution;
    const companion =
      dependency && need.probed?.find((name) => this.program(baseName(name), need).dependency === dependency);
    if (companion) {
      const explanation = `it runs only if a probe finds ${companion}, which comes in the same package`;
      need = { ...need, type: 'recommends', explanation };
    }
    this.record(
      isNotFound(resolution) ? this.unknown(need) : need,
      this.orAssumed(need.name, resolution),
      need.name,
    );
  }

  private file(need: Of<'path'>): void {
    const { locator, unresolved } = this.settings;
    if (need.interpreter) this.checkInterpreter(need);
    const resolution = this.path(need.name, need);
    const path = tidyPath(need.name);
    const isUnknown =
      resolution.dependency !== undefined &&
      !need.interpreter &&
      !isSystemShell(path) &&
      !this.settings.isListed(path) &&
      (need.ifKnown ? !locator.file(path) : locator.isUnshipped(path));
    if (isUnknown && unresolved !== 'require' && unresolved !== 'weak') {
      const skipped = { ...evidenceOf(need, path), reason: 'not-found' as const };
      this.results.skipped.push(skipped);
      if (need.type === 'requires') this.results.unresolvedFiles.push(skipped);
      return;
    }
    const finding = this.record(isUnknown ? this.unknown(need) : need, resolution);
    if (finding && need.unlessOwned) this.results.unlessOwned.add(finding);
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

  private recordAny(need: Use, members: { name: string; resolution: Resolution }[]): void {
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
      const { name, resolution } = member;
      if (resolution.dependency === undefined || member === own) this.record(need, resolution, name);
      else if (weak) {
        for (const one of alternativesOf(resolution.dependency)) {
          this.record({ ...need, type: 'recommends' }, resolution, name, one);
        }
      } else this.record(need, resolution, name, oneOf(known));
    }
  }

  private module(need: Of<'module'>): void {
    const members = need.modules.map((module) => ({
      name: module.name,
      resolution: resolveModule(module, this.settings.locator),
    }));
    if (
      this.settings.isForCheck &&
      !need.tentative &&
      members.every(({ resolution }) => isNotFound(resolution))
    ) {
      need.modules.forEach(
        ({ name, capability = name }, i) => (members[i]!.resolution = { dependency: capability }),
      );
    }
    if (members.some(({ resolution }) => !isNotFound(resolution))) {
      const before = this.results.findings.length;
      this.recordAny(need, members);
      for (const finding of this.results.findings.slice(before)) {
        const {
          name,
          files,
          folders,
          capability = name,
        } = need.modules.find((one) => one.name === finding.command)!;
        this.noteSearch(
          finding,
          capability,
          files.map((file) => ({ file, folders })),
        );
      }
      return;
    }
    for (const { name } of members) {
      const skipped = { ...evidenceOf(need, name), reason: 'not-found' as const };
      this.results.skipped.push(skipped);
      if (need.type === 'requires' && !need.tentative) this.results.unresolvedModules.push(skipped);
    }
  }

  private noteSearch(finding: Finding, capability: string, sought: readonly Provider[]): void {
    if (!this.settings.isForCheck) return;
    finding.sought = sought;
    finding.otherOwners =
      sought.map((provider) => this.settings.locator.allOwners(provider)).find(({ length }) => length > 0) ??
      [];
    if (capability.includes('(')) finding.otherOwners.push(capability);
  }

  private checkInterpreter(need: Of<'path'>): void {
    const fault = faultOfInterpreter(tidyPath(need.name), this.settings.locator);
    if (fault) this.diagnose(need, 'warning', fault);
  }

  /** The need for what no index knows. */
  private unknown(need: Need): Use {
    if (this.settings.unresolved !== 'weak' || need.type !== 'requires') return { ...need, unresolved: true };
    return { ...need, type: 'recommends', explanation: 'no index knows it, and --unresolved is weak' };
  }

  private orAssumed(name: string, resolution: Resolution): Resolution {
    const assumes = this.settings.unresolved === 'weak' || this.settings.unresolved === 'require';
    // What is no plain file name is more likely a misread word than a program.
    const isPlausible = /^[\w/][\w./+@-]*$/.test(name);
    return assumes && isPlausible && isNotFound(resolution)
      ? { dependency: tidyPath(assumedPath(name)) }
      : resolution;
  }

  private program(name: string, need: Need): Resolution {
    const { locator } = this.settings;
    if (!name.includes('/')) {
      return resolveCommand(name, locator, need.scriptlet !== undefined || prefersSbin(need.file));
    }
    const resolution = this.path(name, need);
    // As a requirement, it would make the package uninstallable.
    const isUnshipped = resolution.dependency !== undefined && locator.isUnshipped(resolution.dependency);
    return isUnshipped ? { skip: 'not-found' } : resolution;
  }

  private path(path: string, need: Need): Resolution {
    const { locator, buildFolders } = this.settings;
    const resolution = resolvePath(path, locator, buildFolders);
    if (resolution.dependency === undefined || resolution.via || !this.findsOwners(need)) return resolution;
    return { ...locator.file(tidyPath(path)), dependency: resolution.dependency };
  }

  private record(need: Use, resolution: Resolution, command?: string, rich?: string): Finding | undefined {
    if ('level' in resolution) return void this.diagnose(need, resolution.level, resolution.message);
    if ('skip' in resolution) {
      const { skip: reason, explanation = need.explanation } = resolution;
      const subject = command ?? (need as Of<'path'>).name;
      const skipped = { ...evidenceOf({ ...need, explanation }, subject), reason };
      if (need.unresolved && need.type === 'requires') this.results.unresolved.push(skipped);
      return void this.results.skipped.push(skipped);
    }
    const dependency = rich ?? resolution.dependency;
    if (!this.valid.has(dependency)) {
      if (!isDependency(dependency)) return void this.invalid(need, resolution, command);
      this.valid.add(dependency);
    }
    const finding: Finding = withEvidence(
      { type: need.type, dependency, method: need.method, file: need.file },
      need,
      command,
    );
    if (need.need) Object.assign(finding, { need: need.need, needReason: need.needReason });
    if (need.doubt && this.settings.isForCheck) finding.doubt = need.doubt;
    if (need.reachedFrom) finding.reachedFrom = need.reachedFrom;
    if (resolution.via) addLocation(finding, resolution as Location);
    this.results.findings.push(finding);
    return finding;
  }

  private invalid(
    need: Need,
    { dependency, via }: { dependency: string; via?: string },
    command?: string,
  ): void {
    // A file of the package may have any name, as long as nothing has to require it.
    if (via === 'buildroot') {
      this.results.skipped.push({ ...evidenceOf(need, command ?? dependency), reason: 'self' });
    } else {
      this.diagnose(
        need,
        'error',
        `${quoted(dependency)} ${faultOf(dependency) ?? 'is no valid dependency'}`,
      );
    }
  }

  private diagnose(
    at: Omit<Place, 'method'> & { method: string | null },
    level: 'warning' | 'error',
    message: string,
    ifRun?: boolean,
  ): void {
    const { method, file, line } = at;
    this.results.diagnostics.push({
      level,
      method,
      file,
      ...(line === undefined ? {} : { line }),
      message,
      ...(ifRun ? { ifRun } : {}),
    });
  }
}

function addLocation(finding: Finding, { path, via, ownership }: Location): void {
  if (path) finding.path = path;
  finding.via = via;
  const owners = ownership && (ownership.virtual ? [ownership.virtual] : ownership.packages);
  if (owners?.length && owners.join() !== finding.dependency) finding.owners = owners;
}

/** Turns what methods saw into dependencies. The list is emptied on the way, to save memory. */
export async function resolveObservations(
  observations: Observation[],
  settings: ResolveSettings,
): Promise<Resolved> {
  const resolver = new Resolver(settings);
  for (const observation of observations) resolver.ask(observation);
  await settings.locator.load();
  observations.reverse();
  while (observations.length > 0) resolver.resolve(observations.pop()!);
  return resolver.results;
}
