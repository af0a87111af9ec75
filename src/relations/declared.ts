/** What a list of relations has installed. */
import { type Relation, membersOf } from './relation.js';
import type { Universe } from './universe.js';

export class Declared {
  readonly relations: { text: string; relation: Relation }[];
  private named: Set<string> | undefined;
  private usual: Map<string, string> | undefined;
  private possible: Map<string, string> | undefined;

  constructor(
    texts: readonly string[],
    private readonly universe: Universe,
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

  /** The declared package that brings one of them, where each choice falls on the first alternative. */
  bringerOf(names: ReadonlySet<string>): string | undefined {
    this.usual ??= this.universe.closure(
      this.relations.flatMap(({ relation }) => this.universe.choice(relation)),
    );
    return originOf(names, this.usual);
  }

  /** The same, for any of the declared alternatives. */
  possibleBringerOf(names: ReadonlySet<string>): string | undefined {
    this.possible ??= this.universe.closure(
      this.relations.flatMap(({ relation }) => this.universe.candidates(relation)),
    );
    return originOf(names, this.possible);
  }
}

function originOf(names: ReadonlySet<string>, brought: ReadonlyMap<string, string>): string | undefined {
  for (const name of names) if (brought.has(name)) return brought.get(name);
  return undefined;
}
