/** A path is as strong as its weakest step, and a file as its strongest path: the widest-path problem. */
import type { Step } from '../model/facts.js';
import { LIMITS } from '../model/limits.js';
import type { Edge, Node } from './graph.js';
import { RULES, type Rule, ruleNamed, weaker } from './rules.js';

export interface Path {
  /** That of its weakest step, which may be the role of its entry. */
  readonly rule: Rule;
  readonly entry: string;
  readonly last: Edge | undefined;
  readonly before: Path | undefined;
}

export function startAt(entry: string, rule: Rule): Path {
  return { rule, entry, last: undefined, before: undefined };
}

const isLikely = (rule?: Rule): boolean => rule?.need === 'core' && rule.level === 'warning';

/** Two steps that are each only likely no longer lead to a core need. */
export function extended(path: Path, edge: Edge): Path {
  const rule = isLikely(edge.rule) && isLikely(path.rule) ? ruleNamed('aside') : weaker(edge.rule, path.rule);
  return { rule, entry: path.entry, last: edge, before: path };
}

/** One breadth-first search for each rule, from the strongest, so that each node and edge is seen once. */
export function strongestPaths(entries: Iterable<[Node, Path]>): Map<Node, Path> {
  const queues = RULES.map((): [Node, Path][] => []);
  for (const entry of entries) queues[entry[1].rule.rank]!.push(entry);
  const found = new Map<Node, Path>();
  for (const queue of queues) {
    for (const [node, path] of queue) {
      if (found.has(node)) continue;
      found.set(node, path);
      for (const edge of node.leaving) {
        if (found.has(edge.to!)) continue;
        const next = extended(path, edge);
        queues[next.rule.rank]!.push([edge.to!, next]);
      }
    }
  }
  return found;
}

/** The lines from the entry on. Of a very long path, the middle is left out. */
export function stepsOf(path: Path): Step[] {
  const steps: Step[] = [];
  for (let at: Path | undefined = path; at?.last; at = at.before) {
    const { calls = [], file, line, to } = at.last;
    // That a file may call its own function is no step.
    if (line === undefined && to?.file === file) continue;
    for (const step of [{ file, line }, ...calls.toReversed()]) {
      if (step.file !== steps.at(-1)?.file || step.line !== steps.at(-1)?.line) steps.push(step);
    }
  }
  steps.splice(LIMITS.pathSteps / 2, Math.max(steps.length - LIMITS.pathSteps, 0));
  return steps.reverse();
}
