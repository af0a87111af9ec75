/** The rules that count: what most of the subcommands need is needed by the command, and likewise for the package. */
import { getOrCreate, groupBy } from '../model/collections.js';
import type { Edge, Node } from './graph.js';
import { type Path, extended } from './paths.js';

interface Votes {
  names: Set<string>;
  of: number;
  waiting: Edge[];
  isWon: boolean;
}

/** From where one dependency is needed on most runs. */
export class Majority {
  readonly nodes = new Set<Node>();
  private readonly passed = new Set<Edge>();
  private readonly groups = new Map<string, Votes>();
  private readonly pending: Edge[];

  /**
   * Goes backwards from the uses of the dependency, over plain steps and over choices in most of whose branches it is
   * used. Only one choice on a way may be passed by a mere majority: 2 of 3 branches, twice over, is 4 of 9 runs.
   */
  constructor(ways: readonly Edge[]) {
    this.pending = [...ways];
    this.spread();
    const most = [...this.groups.values()].filter(({ names, of }) => 2 * names.size > of);
    for (const votes of most) votes.isWon = true;
    for (const votes of most) this.release(votes);
    this.spread();
  }

  /** The ways to the dependency that lead on from these paths, each with how many branches won its first choice. */
  pathsFrom(starts: Iterable<[Node, Path]>): Map<Edge, { path: Path; count?: string }> {
    const leaving = groupBy(this.passed, ({ from }) => from);
    const reached = new Map<Node, { path: Path; count?: string }>(
      Array.from(starts, ([node, path]) => [node, { path }]),
    );
    const ends = new Map<Edge, { path: Path; count?: string }>();
    for (const [node, { path, count }] of reached) {
      for (const edge of leaving.get(node) ?? []) {
        const votes = edge.branches?.[0] && this.groups.get(edge.branches[0].group);
        const next = {
          path: extended(path, edge),
          count: count ?? (votes && `${Math.min(votes.names.size, votes.of)} of the ${votes.of}`),
        };
        if (edge.to === undefined) ends.set(edge, next);
        else if (!reached.has(edge.to)) reached.set(edge.to, next);
      }
    }
    return ends;
  }

  private spread(): void {
    for (let edge; (edge = this.pending.pop());) {
      if (edge.rule === undefined) this.pass(edge);
      for (const { group, name, of } of edge.branches ?? []) {
        const votes = getOrCreate(this.groups, group, () => ({
          names: new Set<string>(),
          of,
          waiting: [],
          isWon: false,
        }));
        votes.names.add(name);
        votes.waiting.push(edge);
        if ((votes.isWon ||= votes.names.size >= of)) this.release(votes);
      }
    }
  }

  private release({ waiting }: Votes): void {
    for (const edge of waiting.splice(0)) {
      if (edge.branches!.every(({ group }) => this.groups.get(group)?.isWon)) this.pass(edge);
    }
  }

  private pass(edge: Edge): void {
    this.passed.add(edge);
    if (this.nodes.has(edge.from)) return;
    this.nodes.add(edge.from);
    for (const arriving of edge.from.arriving) this.pending.push(arriving);
  }
}
