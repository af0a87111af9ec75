/**
 * Looks for a set of packages that satisfies every member's clauses: a search with propagation and backjumping. It
 * installs only what a clause asks for, so the set is what a package manager would bring.
 */
import { getOrCreate } from '../../model/collections.js';
import { LIMITS } from '../../model/limits.js';
import type { PackageRecord } from '../../model/package.js';
import type { Clause, Clauses } from './clauses.js';

/** Each package, with the clause that asked for it. */
export type Solution = Map<PackageRecord, Clause | undefined>;

export interface Failure {
  /** The clause that could not be met, or the one that asked for a second version of `rivals[0]`. */
  clause: Clause;
  rivals: readonly PackageRecord[];
  /** The clauses that led to its owner, and to each rival, from the outermost. */
  chains: Clause[][];
}

/** The installed packages that cannot stand together, and what was the first to show that. */
interface Nogood {
  culprits: Set<PackageRecord>;
  failure: Failure;
}

export class OutOfSteps extends Error {}

export interface SearchSettings {
  /** They count as installed, and have all that they need. */
  base?: Solution;
  /** They are tried first. */
  preferred?: Solution;
  /** What cannot be met is passed over. */
  isLoose?: boolean;
  canCoexist(a: PackageRecord, b: PackageRecord): boolean;
}

export class Search {
  readonly installed: Solution = new Map();
  private readonly trail: PackageRecord[] = [];
  private readonly byName = new Map<string, PackageRecord[]>();
  /** The clauses of installed packages that the key would bring into force. */
  private readonly watching = new Map<PackageRecord, Clause[]>();
  private readonly agenda: Clause[] = [];
  private steps = 0;

  constructor(
    private readonly clauses: Clauses,
    private readonly settings: SearchSettings,
  ) {
    for (const [record, cause] of settings.base ?? []) this.install(record, cause);
    this.agenda.length = 0;
  }

  /** Undefined if it succeeds. */
  run(roots: readonly PackageRecord[]): Failure | undefined {
    for (const root of roots) {
      const rivals = this.rivalsOf(root);
      if (rivals.length > 0) return { clause: this.installed.get(rivals[0]!)!, rivals, chains: [] };
      if (!this.installed.has(root)) this.install(root, undefined);
    }
    return this.solve(0, [])?.failure;
  }

  /** The agenda is done up to `from`, apart from the `choices` that were put off. */
  private solve(from: number, choices: readonly Clause[]): Nogood | undefined {
    const start = this.trail.length;
    const waiting = [...choices];
    let nogood: Nogood | undefined;
    // What leaves no choice comes first, as it may settle the choices.
    for (; from < this.agenda.length && !nogood; from++) {
      const clause = this.agenda[from]!;
      if (!this.isOpen(clause)) continue;
      if (clause.options.length > 1) waiting.push(clause);
      else if (clause.options.length === 1) nogood = this.attempt(clause.options[0]!, clause);
      else if (!this.settings.isLoose) nogood = this.nogood(clause, []);
    }
    const open = nogood ? [] : waiting.filter((clause) => this.isOpen(clause));
    if (open.length > 0) nogood = this.choose(open[0]!, from, open.slice(1));
    if (!nogood) return undefined;
    // Each of these was forced, so the blame goes to what forced it.
    for (const record of this.trail.slice(start).reverse()) {
      if (nogood.culprits.delete(record)) this.blame(nogood, this.installed.get(record)!);
    }
    return nogood;
  }

  private choose(clause: Clause, from: number, rest: readonly Clause[]): Nogood | undefined {
    const [trail, agenda, { preferred, isLoose }] = [this.trail.length, this.agenda.length, this.settings];
    const options = clause.options.toSorted(
      (a, b) => Number(!preferred?.has(a)) - Number(!preferred?.has(b)),
    );
    let all: Nogood | undefined;
    for (const option of isLoose ? options.slice(0, 1) : options) {
      const nogood = this.attempt(option, clause) ?? this.solve(from, rest);
      if (!nogood) return undefined;
      const wasInstalled = this.installed.has(option);
      for (const record of this.trail.splice(trail)) this.installed.delete(record);
      this.agenda.length = agenda;
      // If this choice played no part, no other can help.
      if (wasInstalled && !nogood.culprits.delete(option)) return nogood;
      if (all) for (const culprit of nogood.culprits) all.culprits.add(culprit);
      else all = nogood;
    }
    return this.blame(all!, clause);
  }

  private attempt(record: PackageRecord, cause: Clause): Nogood | undefined {
    const rivals = this.rivalsOf(record);
    if (rivals.length === 0) this.install(record, cause);
    return rivals.length === 0 || this.settings.isLoose ? undefined : this.nogood(cause, rivals);
  }

  private install(record: PackageRecord, cause: Clause | undefined): void {
    this.installed.set(record, cause);
    this.trail.push(record);
    const namesakes = getOrCreate(this.byName, record.name, () => []);
    const isNew = !namesakes.includes(record);
    if (isNew) namesakes.push(record);
    for (const clause of this.clauses.of(record)) {
      this.agenda.push(clause);
      if (isNew) for (const other of clause.given) getOrCreate(this.watching, other, () => []).push(clause);
    }
    for (const clause of this.watching.get(record) ?? []) this.agenda.push(clause);
  }

  private isOpen({ owner, given, options }: Clause): boolean {
    if (++this.steps > LIMITS.solverSteps) throw new OutOfSteps();
    const has = (record: PackageRecord): boolean => this.installed.has(record);
    return has(owner) && given.every(has) && !options.some(has);
  }

  private rivalsOf(record: PackageRecord): PackageRecord[] {
    return (this.byName.get(record.name) ?? []).filter(
      (other) => other !== record && this.installed.has(other) && !this.settings.canCoexist(record, other),
    );
  }

  private nogood(clause: Clause, rivals: readonly PackageRecord[]): Nogood {
    const chainTo = (record: PackageRecord): Clause[] => {
      const chain: Clause[] = [];
      for (let cause = this.installed.get(record); cause; cause = this.installed.get(cause.owner)) {
        chain.push(cause);
      }
      return chain.reverse();
    };
    const failure = { clause, rivals, chains: [clause.owner, ...clause.given, ...rivals].map(chainTo) };
    return this.blame({ culprits: new Set(rivals), failure }, clause);
  }

  private blame(nogood: Nogood, { owner, given }: Clause): Nogood {
    for (const record of [owner, ...given]) nogood.culprits.add(record);
    return nogood;
  }
}
