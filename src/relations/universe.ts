/** All the packages of one format that are known, and which of them satisfy or bring what. */
import { getOrCreate, uniqueBy } from '../model/collections.js';
import type { PackageFormat, PackageRecord, PackageSet } from '../model/package.js';
import { COMMAND_FOLDERS, usrTwin } from '../model/paths.js';
import type { Dialect } from './dialect.js';
import { DIALECTS } from './dialects.js';
import { type Relation, type Simple, isCompound, membersOf } from './relation.js';

const PRIORITIES = ['required', 'important', 'standard', 'optional', undefined, 'extra'];

/** Of two packages that would do, the lower is the more standard. */
export function standingOf({ essential, priority }: Partial<PackageRecord>): number {
  return essential ? -2 : PRIORITIES.indexOf(priority);
}

export class Universe {
  readonly sets: readonly PackageSet[];
  private readonly dependencies = new Map<string, string[]>();
  private commandOwners: Map<string, string[]> | undefined;
  private readonly offers = new Map<string, { record: PackageRecord; offer: Simple }[]>();

  /** Of packages with one name, that of the earliest set counts for what it brings. */
  constructor(
    readonly format: PackageFormat,
    sets: readonly PackageSet[],
  ) {
    this.sets = sets.filter(({ summary }) => summary.format === format);
  }

  get repositories(): PackageSet[] {
    return this.sets.filter(({ kind }) => kind === 'repository');
  }

  packages(name: string): PackageRecord[] {
    return this.sets.flatMap((set) => set.packages(name));
  }

  /** The version that would be installed from the repositories. */
  newest(name: string): PackageRecord | undefined {
    const records = this.repositories.flatMap((set) => set.packages(name));
    return records.toSorted((a, b) => this.dialect.compare(b.version, a.version))[0];
  }

  ownersOf(path: string): string[] {
    const twin = usrTwin(path);
    return [
      ...new Set(this.sets.flatMap((set) => [...set.ownersOf(path), ...(twin ? set.ownersOf(twin) : [])])),
    ];
  }

  /** The packages that ship commands, by the command's name without a version or variant: `php` for `php8.2`, `vim` for `vim.tiny`. */
  get commands(): ReadonlyMap<string, string[]> {
    if (this.commandOwners) return this.commandOwners;
    this.commandOwners = new Map();
    for (const set of this.sets) {
      for (const folder of COMMAND_FOLDERS) {
        for (const name of set.namesIn(folder)) {
          getOrCreate(this.commandOwners, name.replace(/-?\d[\d.]*$|\.\w+$/, ''), () => []).push(
            ...set.ownersOf(`${folder}/${name}`),
          );
        }
      }
    }
    return this.commandOwners;
  }

  get dialect(): Dialect {
    return DIALECTS[this.format];
  }

  /** The packages that satisfy it: those of that name first, then the most standard. */
  satisfiers(wanted: Simple): PackageRecord[] {
    return this.offersOf(wanted.name)
      .filter(({ offer }) => this.dialect.meets(offer, wanted))
      .map(({ record }) => record);
  }

  /** `accepts` may refuse a package for its architecture. */
  canSatisfy(relation: Relation, accepts: (record: PackageRecord, wanted: Simple) => boolean): boolean {
    const can = (operand: Relation): boolean => this.canSatisfy(operand, accepts);
    if (isCompound(relation)) {
      const { operator, operands } = relation;
      if (operator === 'and') return operands.every(can);
      if (operator === 'or') return operands.some(can);
      if (operator === 'if' || operator === 'unless') {
        return !operands[2] || can(operands[0]!) || can(operands[2]);
      }
      return this.single(relation).length > 0;
    }
    return this.satisfiers(relation).some((record) => accepts(record, relation));
  }

  /** The names of all the packages that a relation may have installed. A version that none has is passed over. */
  candidates(relation: Relation): string[] {
    const single = isCompound(relation) && relation.operator.startsWith('with') ? this.single(relation) : [];
    const records =
      single.length > 0 ? single : membersOf(relation).flatMap((member) => this.nearest(member));
    return [...new Set(records.map(({ name }) => name))];
  }

  /** What a package manager installs for a relation when it has the choice: the first that exists. */
  choice(relation: Relation): string[] {
    if (isCompound(relation) && relation.operator === 'and') {
      return relation.operands.flatMap((one) => this.choice(one));
    }
    return this.candidates(relation).slice(0, 1);
  }

  /** The packages themselves and all that they bring, each with the one of `names` that brings it. */
  closure(names: Iterable<string>): Map<string, string> {
    const brought = new Map([...names].map((name) => [name, name]));
    for (const [name, origin] of brought) {
      for (const next of this.dependenciesOf(name)) if (!brought.has(next)) brought.set(next, origin);
    }
    return brought;
  }

  dependenciesOf(name: string): string[] {
    return getOrCreate(this.dependencies, name, () => {
      // A repository may hold several versions, and any of them may be the one that is installed.
      const records = this.sets.map((set) => set.packages(name)).find((found) => found.length > 0) ?? [];
      const texts = new Set(records.flatMap(({ preRequires, requires }) => [...preRequires, ...requires]));
      const relations = [...texts].flatMap((text) => this.dialect.parse(text) ?? []);
      return [...new Set(relations.flatMap((relation) => this.choice(relation)))];
    });
  }

  private nearest(member: Simple): PackageRecord[] {
    const exact = this.satisfiers(member);
    return exact.length > 0 ? exact : this.satisfiers({ name: member.name });
  }

  /** The packages of which each alone satisfies `a with b` or `a without b`. */
  private single(relation: Relation): PackageRecord[] {
    if (!isCompound(relation)) return this.satisfiers(relation);
    const [first = [], ...others] = relation.operands.map((operand) => this.single(operand));
    if (relation.operator === 'or') return first.concat(...others);
    const has = (list: PackageRecord[], { name, version }: PackageRecord): boolean =>
      list.some((other) => other.name === name && other.version === version);
    return first.filter((record) =>
      others.every((list) => has(list, record) !== (relation.operator === 'without')),
    );
  }

  private offersOf(name: string): { record: PackageRecord; offer: Simple }[] {
    return getOrCreate(this.offers, name, () => {
      const itself = this.packages(name).map((record) => ({
        record,
        offer: { name, operator: '=', version: record.version },
      }));
      const isFile = this.dialect.hasCapabilities && name.startsWith('/');
      const shipping = (isFile ? this.ownersOf(name) : []).flatMap((owner) => this.packages(owner));
      const providing = this.sets.flatMap((set) =>
        uniqueBy(set.providers(name), String).flatMap(([owner, provide]) => {
          const offer = (this.dialect.parse(provide) ?? { name }) as Simple;
          return set
            .packages(owner)
            .filter(({ provides }) => provides.includes(provide))
            .map((record) => ({ record, offer }));
        }),
      );
      const others = [...shipping.map((record) => ({ record, offer: { name } })), ...providing];
      return [
        ...itself,
        ...others.sort(
          ({ record: a }, { record: b }) => standingOf(a) - standingOf(b) || a.name.length - b.name.length,
        ),
      ];
    });
  }
}
