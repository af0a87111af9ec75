/** The rules that count: what most of the subcommands need is needed by the command, and likewise for the package. */
import { getOrCreate } from '../model/collections.js';
import type { Edge, Node } from './graph.js';

/** From where one dependency is needed on most runs. */
export class Majority {
  readonly nodes = new Set<Node>();
  /** How many branches lead to it, in the last choice that was passed. */
  branchCount: string | undefined;
  private readonly passed = new Set<Edge>();
  private readonly groups = new Map<string, { names: Set<string>; of: number; waiting: Edge[] }>();

  /** Goes backwards from the ways to the dependency, over plain steps and over the choices that it wins. */
  constructor(ways: readonly Edge[]) {
    for (const edge of ways) this.arrive(edge);
    for (const node of this.nodes) for (const edge of node.arriving) this.arrive(edge);
  }

  has(edge: Edge): boolean {
    return this.passed.has(edge);
  }

  private arrive(edge: Edge): void {
    if (edge.rule === undefined) return this.pass(edge);
    for (const { group, name, of } of edge.branches ?? []) {
      const votes = getOrCreate(this.groups, group, () => ({ names: new Set<string>(), of, waiting: [] }));
      votes.names.add(name);
      votes.waiting.push(edge);
      if (!this.wins(group)) continue;
      this.branchCount = `${Math.min(votes.names.size, of)} of the ${of}`;
      for (const waiting of votes.waiting.splice(0)) {
        if (waiting.branches!.every((branch) => this.wins(branch.group))) this.pass(waiting);
      }
    }
  }

  private wins(group: string): boolean {
    const votes = this.groups.get(group);
    return votes !== undefined && 2 * votes.names.size > votes.of;
  }

  private pass(edge: Edge): void {
    this.passed.add(edge);
    this.nodes.add(edge.from);
  }
}
