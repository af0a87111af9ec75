/** A minimal system of one architecture, and what installing a package on it takes. */
import { getOrCreate } from '../../model/collections.js';
import { type PackageRecord, emptyRecord } from '../../model/package.js';
import { type Clause, Clauses } from './clauses.js';
import { type Failure, OutOfSteps, Search, type Solution } from './search.js';
import type { Universe } from './universe.js';

/** Each package that is brought, by its name, with the name of the one whose relation the root declares. */
export type Brought = Map<string, { record: PackageRecord; by: string }>;

/** Stands for the system where it asks for its Essential packages. */
const SYSTEM = 'every system';

const KEPT = 2000;

export class System {
  private readonly strict: Clauses;
  private readonly loose: Clauses;
  private readonly essential: PackageRecord;
  private readonly alone = new Map<string, Brought>();
  private minimal: { solution: Solution; isSound: boolean } | undefined;

  constructor(
    private readonly universe: Universe,
    private readonly architecture: string,
  ) {
    this.strict = new Clauses(universe, architecture, false);
    this.loose = new Clauses(universe, architecture, true);
    this.essential = this.needing(universe.essential, SYSTEM);
  }

  /** What is there before any package: the Essential and required ones, or what /bin/sh needs. */
  private get base(): { solution: Solution; isSound: boolean } {
    if (this.minimal) return this.minimal;
    const root = this.needing([...this.universe.essential, ...this.universe.minimal], SYSTEM);
    const search = this.search(false);
    const isSound = this.bounded(() => search.run([root])) === undefined;
    const { installed } = isSound ? search : this.loosely(root);
    return (this.minimal = { solution: installed, isSound });
  }

  /** A package of nothing but these relations. */
  needing(requires: readonly string[], name = ''): PackageRecord {
    return { ...emptyRecord(), name, architecture: this.architecture, requires: [...requires] };
  }

  /** `unknown` if the search was given up. Otherwise the failure, or what is installed with it. */
  install(root: PackageRecord): Failure | Solution | 'unknown' {
    const { solution, isSound } = this.base;
    return this.bounded(() => {
      const added = isSound ? this.search(false, solution) : undefined;
      if (added && !added.run([root])) return added.installed;
      // A package of the base may have to make way. If the Essential ones are broken themselves, they are left out.
      const anew = this.search(false, undefined, solution);
      return anew.run(isSound ? [root, this.essential] : [root]) ?? anew.installed;
    });
  }

  /** What the relations of `root` bring. Without a solution, what cannot be met is passed over. */
  brought(root: PackageRecord, solution?: Solution): Brought {
    const installed = solution ?? this.loosely(root, this.base.solution).installed;
    const clauses = solution ? this.strict : this.loose;
    const brought: Brought = new Map();
    const reached = new Map<PackageRecord, string | undefined>([[root, undefined]]);
    const chosen = ({ given, options }: Clause): PackageRecord | undefined =>
      given.every((one) => installed.has(one)) ? options.find((one) => installed.has(one)) : undefined;
    for (const [owner, by] of reached) {
      for (const record of clauses.of(owner).map(chosen)) {
        if (!record || reached.has(record)) continue;
        reached.set(record, by ?? record.name);
        brought.set(record.name, { record, by: by ?? record.name });
      }
    }
    return brought;
  }

  /** The same for one package, which many may name as an alternative. */
  broughtBy(name: string): Brought {
    if (this.alone.size > KEPT) this.alone.clear();
    return getOrCreate(this.alone, name, () => this.brought(this.needing([name])));
  }

  private loosely(root: PackageRecord, preferred?: Solution): Search {
    const search = this.search(true, undefined, preferred);
    this.bounded(() => search.run([root]));
    return search;
  }

  private search(isLoose: boolean, base?: Solution, preferred?: Solution): Search {
    const { canCoexist } = this.universe.dialect;
    return new Search(isLoose ? this.loose : this.strict, { base, preferred, isLoose, canCoexist });
  }

  private bounded<T>(search: () => T): T | 'unknown' {
    try {
      return search();
    } catch (error) {
      // Each choice is a level of the stack.
      if (error instanceof OutOfSteps || (error instanceof RangeError && /call stack/.test(error.message))) {
        return 'unknown';
      }
      throw error;
    }
  }
}
