/** One package, with its requirements set against what it declares. Each kind of problem is read off this. */
import { getOrCreate } from '../model/collections.js';
import { type PackageRecord, isEarly } from '../model/package.js';
import { Declared } from '../packages/relations/declared.js';
import type { Minimum } from '../packages/relations/minimums.js';
import type { System } from '../packages/relations/system.js';
import type { Inspection } from './inspect.js';
import type { Requirement } from './requirements.js';
import { type Suppliers, pathsOf, suppliersOf } from './suppliers.js';
import type { KnownPackages } from './known-packages.js';

/** How the declared relations meet a requirement, from the best to the worst. */
export type Cover =
  | { is: 'declared' }
  | { is: 'brought'; by: string }
  /** It is declared, but not for the time at which it is needed. */
  | { is: 'untimely' }
  | { is: 'weak'; by: string | undefined }
  /** Only an alternative that is not the first brings it. */
  | { is: 'possible'; by: string }
  | { is: 'absent' };

export interface CoveredRequirement extends Requirement, Suppliers {
  cover: Cover;
}

export class Comparison {
  readonly hard: Declared;
  readonly weak: Declared;
  readonly requirements: CoveredRequirement[];
  /** What installing it on a minimal system comes to. */
  readonly installation: ReturnType<System['install']>;
  private readonly minimums = new Map<string, Minimum>();
  private readonly early: Declared;
  /** What stays installed with the package. */
  private readonly lasting: Declared;

  constructor(
    readonly inspection: Inspection,
    readonly packages: KnownPackages,
    readonly isExcluded: (text: string) => boolean,
  ) {
    const { record } = inspection;
    const { requires, preRequires, recommends, suggests, installOnly = [] } = record;
    const { universe, given, system } = packages;
    const hard = [...preRequires, ...requires];
    const own = universe
      .packages(record.name)
      .find((one) => one.version === record.version && one.architecture === record.architecture)!;
    // Of two builds with one version, each is judged by its own relations.
    const root = JSON.stringify(own) === JSON.stringify(record) ? own : record;
    this.installation = system.install(root);
    const solution = this.installation instanceof Map ? this.installation : undefined;
    const declared = (texts: readonly string[]): Declared => new Declared(texts, universe, system);
    this.hard = new Declared(hard, universe, system, solution && system.brought(root, solution));
    this.early = declared(preRequires);
    this.lasting =
      installOnly.length > 0 ? declared(hard.filter((text) => !installOnly.includes(text))) : this.hard;
    this.weak = declared([...recommends, ...suggests]);
    this.requirements = inspection.requirements.flatMap((requirement) => {
      const suppliers = suppliersOf(requirement, universe, given);
      return suppliers ? this.covered(requirement, suppliers) : [];
    });
  }

  /** The line that declares it as strongly as it is needed. */
  lineFor({ need, scriptlet, dependency, owner }: CoveredRequirement): string {
    const { dialect } = this.packages.universe;
    const { version, matters } = (owner && !dialect.hasCapabilities && this.minimumOf(owner)) || {};
    return dialect.lineFor(matters ? `${dependency} (>= ${version})` : dependency, need, scriptlet);
  }

  /** Of a library's package, for all the files that link it and are no mere add-ons. */
  minimumOf(owner: string): Minimum {
    return getOrCreate(this.minimums, owner, () => {
      const linking = this.requirements.filter(
        (requirement) => requirement.owner === owner && requirement.need !== 'optional',
      );
      return this.packages.minimums.of(
        owner,
        linking.map(({ load }) => load!),
      );
    });
  }

  /** Why the repositories cannot tell that nothing has a name. */
  get blindSpot(): string | undefined {
    const { format, record, unknown } = this.inspection;
    const { universe } = this.packages;
    if (universe.repositories.length === 0) {
      return `no repository of ${format} packages was asked: name one with --index`;
    }
    if (unknown) return `the repositories have no packages for ${record.architecture}`;
    return universe.hasBase ? undefined : "the distribution's repository is missing";
  }

  /** The same for a file, which a dependency may have that no index describes. */
  get blindSpotForFiles(): string | undefined {
    const unknown = this.hard.unknown.find((text) => !/^\/|\.so\b/.test(text));
    return this.blindSpot ?? (unknown && `${unknown} may bring it, which no index knows`);
  }

  /** Whether the files are known of the base system, and of all that the package brings. */
  get hasAllFiles(): boolean {
    const { universe } = this.packages;
    const homes = [...this.hard.brought.values()].map(({ record }) => universe.homeOf(record));
    return (
      universe.repositories.some(({ summary }) => summary.hasAllFiles) &&
      homes.every((set) => set?.summary.hasAllFiles !== false)
    );
  }

  /** The version of a package that is installed with this one may lack what another version has. */
  private covered(requirement: Requirement, suppliers: Suppliers): CoveredRequirement {
    const { universe } = this.packages;
    const paths = requirement.lookups.flatMap((lookup) => [
      ...pathsOf(lookup),
      ...(lookup.path ? [lookup.path] : []),
    ]);
    const supplies = (record: PackageRecord): boolean =>
      paths.some((path) => universe.ships(record, path)) ||
      record.provides.some(
        (provide) => provide.includes('(') && suppliers.names.has(provide.split(' ', 1)[0]!),
      );
    const outdated = [...suppliers.names].filter((name) => {
      const record = this.hard.brought.get(name)?.record;
      const others = record
        ? universe
            .packages(name)
            .filter((one) => one !== record && universe.homeOf(one)!.kind !== 'installed')
        : [];
      return others.length > 0 && !supplies(record!) && others.some(supplies);
    });
    const names = new Set([...suppliers.names].filter((name) => !outdated.includes(name)));
    const isStale = outdated.includes(suppliers.dependency) && universe.dialect.hasCapabilities;
    const dependency = (isStale && requirement.lookups[0]!.path) || suppliers.dependency;
    return { ...requirement, ...suppliers, names, dependency, cover: this.coverOf(requirement, names) };
  }

  private coverOf({ scriptlet }: Requirement, names: ReadonlySet<string>): Cover {
    const { record } = this.inspection;
    const { essential, base, universe } = this.packages;
    const timely = isEarly(scriptlet) ? this.early : scriptlet ? this.hard : this.lasting;
    const isImplicit = [...names].some((name) => universe.dialect.goesWithoutSaying(name, essential));
    if (isImplicit || names.has(record.name) || timely.namesAny(names)) return { is: 'declared' };
    const by = timely.bringerOf(names) ?? base.bringerOf(names);
    if (by) return { is: 'brought', by };
    if (this.hard.namesAny(names) || this.hard.bringerOf(names)) return { is: 'untimely' };
    if (this.weak.namesAny(names)) return { is: 'weak', by: undefined };
    const weakly = this.weak.bringerOf(names);
    if (weakly) return { is: 'weak', by: weakly };
    const possibly = this.hard.possibleBringerOf(names);
    return possibly ? { is: 'possible', by: possibly } : { is: 'absent' };
  }
}
