/** One package, with what it wants set against what it declares. Each kind of problem is read off this. */
import { getOrCreate } from '../model/collections.js';
import { isEarly, isNeutral } from '../model/package.js';
import { Declared } from '../relations/declared.js';
import type { Minimum, Minimums } from '../relations/minimums.js';
import type { Universe } from '../relations/universe.js';
import type { GivenPackages } from './given-packages.js';
import type { Inspection, Want } from './inspect.js';
import { type Suppliers, suppliersOf } from './suppliers.js';

/** What is known of the packages of one format. */
export interface World {
  universe: Universe;
  /** Without the installed packages. */
  installable: Universe;
  given: GivenPackages;
  essential: ReadonlySet<string>;
  /** The Essential packages, as if every package declared them. */
  base: Declared;
  minimums: Minimums;
}

/** How the declared relations meet a want, from the best to the worst. */
export type Cover =
  | { is: 'declared' }
  | { is: 'brought'; by: string }
  /** It is declared, but not for the time at which it is needed. */
  | { is: 'untimely' }
  | { is: 'weak'; by: string | undefined }
  /** Only an alternative that is not the first brings it. */
  | { is: 'possible'; by: string }
  | { is: 'absent' };

export interface CoveredWant extends Want, Suppliers {
  cover: Cover;
}

export class Subject {
  readonly hard: Declared;
  readonly weak: Declared;
  readonly wants: CoveredWant[];
  private readonly minimums = new Map<string, Minimum>();
  private readonly early: Declared;
  /** What stays installed with the package. */
  private readonly lasting: Declared;

  constructor(
    readonly inspection: Inspection,
    readonly world: World,
  ) {
    const { requires, preRequires, recommends, suggests, installOnly = [] } = inspection.record;
    const { universe, given } = world;
    const hard = [...preRequires, ...requires];
    this.hard = new Declared(hard, universe);
    this.early = new Declared(preRequires, universe);
    this.lasting =
      installOnly.length > 0
        ? new Declared(
            hard.filter((text) => !installOnly.includes(text)),
            universe,
          )
        : this.hard;
    this.weak = new Declared([...recommends, ...suggests], universe);
    this.wants = inspection.wants.flatMap((want) => {
      const suppliers = suppliersOf(want, universe, given);
      return suppliers ? { ...want, ...suppliers, cover: this.coverOf(want, suppliers.names) } : [];
    });
  }

  /** The line that declares it as strongly as it is needed. */
  lineFor({ need, scriptlet, dependency, owner }: CoveredWant): string {
    const { dialect } = this.world.universe;
    const { version, matters } = (owner && !dialect.hasCapabilities && this.minimumOf(owner)) || {};
    return dialect.lineFor(matters ? `${dependency} (>= ${version})` : dependency, need, scriptlet);
  }

  /** Of a library's package, for all the files that link it and are no mere add-ons. */
  minimumOf(owner: string): Minimum {
    return getOrCreate(this.minimums, owner, () => {
      const linking = this.wants.filter((want) => want.owner === owner && want.need !== 'optional');
      return this.world.minimums.of(
        owner,
        linking.map(({ load }) => load!),
      );
    });
  }

  /** Why the repositories cannot tell that nothing has a file. */
  get blindSpot(): string | undefined {
    const { format, record } = this.inspection;
    const summaries = this.world.universe.repositories.map(({ summary }) => summary);
    if (summaries.length === 0) return `no repository of ${format} packages was asked: name one with --index`;
    if (
      !isNeutral(record.architecture) &&
      !summaries.some(({ architectures }) => architectures.includes(record.architecture))
    ) {
      return `the repositories have no packages for ${record.architecture}`;
    }
    const unknown = this.hard.unknown.find((text) => !/^\/|\.so\b/.test(text));
    return unknown && `${unknown} may bring it, which no index knows`;
  }

  get hasAllFiles(): boolean {
    return this.world.universe.repositories.every(({ summary }) => summary.hasAllFiles);
  }

  private coverOf({ scriptlet }: Want, names: ReadonlySet<string>): Cover {
    const { record } = this.inspection;
    const { essential, base, universe } = this.world;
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
