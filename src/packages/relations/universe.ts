/** All the packages of one format that are known, and which of them satisfy or bring what. */
import { getOrCreate, uniqueBy } from '../../model/collections.js';
import {
  PRIMARY_PATH,
  type PackageFormat,
  type PackageRecord,
  type PackageSet,
  usualArchitecture,
} from '../../model/package.js';
import { COMMAND_FOLDERS, usrTwin } from '../../model/paths.js';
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
  private readonly shippers = new Map<string | undefined, ReadonlySet<string>>();
  private readonly offers = new Map<string, { record: PackageRecord; offer: Simple }[]>();

  private readonly records = new Map<string, PackageRecord[]>();
  private readonly homes = new Map<PackageRecord, PackageSet>();
  private readonly given: PackageSet | undefined;

  /** A given package replaces those of its name in the other sets. `onlyCandidates` leaves out what must be asked for. */
  constructor(
    readonly format: PackageFormat,
    sets: readonly PackageSet[],
    private readonly onlyCandidates = false,
  ) {
    this.sets = sets.filter(({ summary }) => summary.format === format);
    this.given = this.sets.find(({ kind }) => kind === 'given');
  }

  get repositories(): PackageSet[] {
    return this.sets.filter(({ kind }) => kind === 'repository');
  }

  get essential(): string[] {
    return [...new Set(this.sets.flatMap(({ summary }) => summary.essential))];
  }

  /** What a minimal system has besides, as far as it is known. */
  get minimal(): string[] {
    const names = [...this.sets.flatMap(({ summary }) => summary.required ?? []), ...this.dialect.minimal];
    return [...new Set(names)].filter((name) => this.satisfiers({ name }).length > 0);
  }

  /** Whether the repositories hold a whole system, and not only some packages for one. */
  get hasBase(): boolean {
    const isBase = ({ summary }: PackageSet): boolean =>
      summary.essential.length + (summary.required?.length ?? 0) > 0;
    const isShipped = (name: string): boolean =>
      this.satisfiers({ name }).some((record) => this.homeOf(record)?.kind === 'repository');
    return (
      this.repositories.some(isBase) ||
      [...this.dialect.minimal, '/usr/bin/sh', 'libc6', 'dpkg', 'glibc'].some(isShipped)
    );
  }

  /** The one on which a package for all architectures is installed. */
  get architecture(): string {
    const known = (this.repositories.length > 0 ? this.repositories : this.sets).flatMap(
      ({ summary }) => summary.architectures,
    );
    return usualArchitecture(known) ?? known[0] ?? '';
  }

  isReplaced(name: string): boolean {
    return !!this.given?.packages(name).length;
  }

  homeOf(record: PackageRecord): PackageSet | undefined {
    return this.homes.get(record);
  }

  /** What can be installed comes first, and of that the newest. */
  packages(name: string): PackageRecord[] {
    return getOrCreate(this.records, name, () => {
      const found = (this.isReplaced(name) ? [this.given!] : this.sets).flatMap((set) =>
        set.packages(name).map((record) => (this.homes.set(record, set), record)),
      );
      if (found.length < 2 && !found[0]?.hiddenIn) return found;
      const isInstalled = (record: PackageRecord): number =>
        Number(this.homeOf(record)!.kind === 'installed');
      found.sort((a, b) => isInstalled(a) - isInstalled(b) || this.byPreference(a, b));
      const distinct = uniqueBy(found, ({ version, architecture }) => `${version} ${architecture}`);
      return this.onlyCandidates && !this.isReplaced(name) ? this.dialect.candidates(distinct) : distinct;
    });
  }

  /** Whether this very version has the file. */
  ships(record: PackageRecord, path: string): boolean {
    const home = this.homeOf(record) ?? this.given!;
    if (home.tracks?.(path) === false) {
      return this.sets.some((set) => set.ownersOf(path).includes(record.name));
    }
    return home.ships?.(record, path) ?? home.ownersOf(path).includes(record.name);
  }

  /** Whether it is a path that a repository would not list. */
  mayLackPath(relation: Relation): boolean {
    const isUnlisted = ({ name }: Simple): boolean => name.startsWith('/') && !PRIMARY_PATH.test(name);
    return (
      membersOf(relation).some(isUnlisted) && this.repositories.some(({ summary }) => !summary.hasAllFiles)
    );
  }

  /** The version that would be installed from the repositories. */
  newest(name: string): PackageRecord | undefined {
    const records = this.repositories.flatMap((set) => set.packages(name));
    return records.toSorted((a, b) => this.byPreference(a, b))[0];
  }

  ownersOf(path: string): string[] {
    const twin = usrTwin(path);
    const isOutdated = (name: string, set: PackageSet): boolean =>
      set !== this.given && this.isReplaced(name) && this.given!.tracks?.(path) !== false;
    const ownersIn = (set: PackageSet): string[] =>
      [...set.ownersOf(path), ...(twin ? set.ownersOf(twin) : [])].filter((name) => !isOutdated(name, set));
    return [...new Set(this.sets.flatMap(ownersIn))];
  }

  /** The packages that ship any command, or this one with a version or variant: `php8.2` for `php`, `vim.tiny` for `vim`. */
  shippersOf(command?: string): ReadonlySet<string> {
    const isMeant = (name: string): boolean =>
      command === undefined ||
      (name.startsWith(command) && name.replace(/-?\d[\d.]*$|\.\w+$/, '') === command);
    return getOrCreate(
      this.shippers,
      command,
      () =>
        new Set(
          this.sets.flatMap((set) =>
            COMMAND_FOLDERS.flatMap((folder) =>
              set
                .namesIn(folder)
                .filter(isMeant)
                .flatMap((name) => set.ownersOf(`${folder}/${name}`)),
            ),
          ),
        ),
    );
  }

  get dialect(): Dialect {
    return DIALECTS[this.format];
  }

  /** The packages that satisfy it: those of that name first, then the most standard. */
  satisfiers(wanted: Simple): PackageRecord[] {
    const offers = this.offersOf(wanted.name).filter(({ offer }) => this.dialect.meets(offer, wanted));
    return [...new Set(offers.map(({ record }) => record))];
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

  /** The first choice for each hard relation of its newest version. */
  dependenciesOf(name: string): string[] {
    return getOrCreate(this.dependencies, name, () => {
      const { preRequires = [], requires = [] } = this.packages(name)[0] ?? {};
      const relations = [...preRequires, ...requires].flatMap((text) => this.dialect.parse(text) ?? []);
      return [...new Set(relations.flatMap((relation) => this.candidates(relation).slice(0, 1)))];
    });
  }

  /** Those that satisfy it, or else those that would but for their version. */
  nearest(member: Simple): PackageRecord[] {
    const exact = this.satisfiers(member);
    return exact.length > 0 ? exact : this.satisfiers({ name: member.name });
  }

  /** The packages of which each alone satisfies `a with b` or `a without b`. */
  single(relation: Relation): PackageRecord[] {
    if (!isCompound(relation)) return this.satisfiers(relation);
    const [first = [], ...others] = relation.operands.map((operand) => this.single(operand));
    if (relation.operator === 'or') return first.concat(...others);
    const has = (list: PackageRecord[], { name, version }: PackageRecord): boolean =>
      list.some((other) => other.name === name && other.version === version);
    return first.filter((record) =>
      others.every((list) => has(list, record) !== (relation.operator === 'without')),
    );
  }

  private byPreference(a: PackageRecord, b: PackageRecord): number {
    return +!!a.hiddenIn - +!!b.hiddenIn || this.dialect.compare(b.version, a.version);
  }

  private offersOf(name: string): { record: PackageRecord; offer: Simple }[] {
    return getOrCreate(this.offers, name, () => {
      const itself = this.packages(name).map((record) => ({
        record,
        offer: { name, operator: '=', version: record.version },
      }));
      // dnf matches a path letter by letter, whatever links lead from /bin to /usr/bin.
      const isFile = this.dialect.hasCapabilities && name.startsWith('/');
      const shipping = (isFile ? this.ownersOf(name) : [])
        .flatMap((owner) => this.packages(owner))
        .filter((record) => this.ships(record, name));
      const providing = this.sets.flatMap((set) =>
        uniqueBy(set.providers(name), String).flatMap(([owner, provide]) => {
          const offer = (this.dialect.parse(provide) ?? { name }) as Simple;
          return this.packages(owner)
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
