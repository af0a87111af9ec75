/** What a list of relations has installed. */
import { type Relation, membersOf } from './relation.js';
import { type Brought, System } from './system.js';
import type { Universe } from './universe.js';

export class Declared {
  readonly relations: { text: string; relation: Relation }[];
  private named: Set<string> | undefined;

  /** `usual` is what they bring, if that is known already. */
  constructor(
    texts: readonly string[],
    private readonly universe: Universe,
    private readonly system: System = new System(universe, universe.architecture),
    private usual?: Brought,
  ) {
    this.relations = [...new Set(texts)].flatMap((text) => {
      const relation = text.startsWith('rpmlib(') ? undefined : universe.dialect.parse(text);
      return relation ? { text, relation } : [];
    });
  }

  /** Those that nothing known satisfies, so that nothing is known of what they bring. */
  get unknown(): string[] {
    return this.relations
      .filter(({ relation }) => this.universe.candidates(relation).length === 0)
      .map(({ text }) => text);
  }

  /** What a package manager installs for them on a minimal system. */
  get brought(): Brought {
    const texts = this.relations.map(({ text }) => text);
    return (this.usual ??= texts.length === 0 ? new Map() : this.system.brought(this.system.needing(texts)));
  }

  /** Whether a relation names one of them, or what one of them provides. One of several alternatives counts. */
  namesAny(names: ReadonlySet<string>): boolean {
    this.named ??= new Set(
      this.relations.flatMap(({ relation }) => [
        ...membersOf(relation).map(({ name }) => name),
        ...this.universe.candidates(relation),
      ]),
    );
    return [...names].some((name) => this.named!.has(name));
  }

  /** The declared package that brings one of them. */
  bringerOf(names: ReadonlySet<string>): string | undefined {
    return originOf(names, this.brought);
  }

  /** The same, for the declared alternatives that are not chosen. */
  possibleBringerOf(names: ReadonlySet<string>): string | undefined {
    const others = this.relations
      .flatMap(({ relation }) => this.universe.candidates(relation))
      .filter((name) => !this.brought.has(name));
    return others.find((name) => originOf(names, this.system.broughtBy(name)));
  }
}

function originOf(names: ReadonlySet<string>, brought: Brought): string | undefined {
  for (const name of names) if (brought.has(name)) return brought.get(name)!.by;
  return undefined;
}
