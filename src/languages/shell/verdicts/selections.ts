/**
 * Branches that choose a program by its name: `case $1 in *.xz) xz -d ;; *.bz2|bzip2) bzip2 -d ;; esac`.
 * This is a variable with several values, spelt another way, and it is judged the same.
 */
import { getOrCreate } from '../../../model/collections.js';
import type { Occurrence } from '../execution/uses.js';
import { FORMAT_TOOLS, STANDARD_UTILITIES } from '../knowledge/programs.js';
import type { Scope } from '../state/scope.js';
import type { Condition, Node, Word } from '../syntax/tree.js';

function wordsOfCondition(condition: Condition): Word[] {
  if (condition.kind === 'binary') {
    return /^==?$/.test(condition.operator) ? [condition.left, condition.right] : [];
  }
  return 'operands' in condition ? condition.operands.flatMap(wordsOfCondition) : [];
}

/** The words with which the condition of an `if` compares something. */
function comparedWords(node: Node): Word[] {
  if (node.kind === 'and-or') return node.items.flatMap(comparedWords);
  return (node.kind === 'test' || node.kind === 'simple') && node.condition
    ? wordsOfCondition(node.condition)
    : [];
}

type Label = readonly Word[] | Node;

/** Its patterns or its condition, and what it shares with the branches among which the script chooses. */
function labelOf({ node, index }: Scope): [label: Label | undefined, group: object] | undefined {
  if (node?.kind === 'case') return [node.items[index]!.patterns, node];
  return node?.kind === 'if' ? [node.branches[index]?.condition, node.row] : undefined;
}

function namesOf(label: Label): string[] {
  const words = 'kind' in label ? comparedWords(label) : label;
  return words
    .flatMap((word) => word.literal?.toLowerCase().match(/\w[\w+-]*/g) ?? [])
    .flatMap((name) => [name, ...(FORMAT_TOOLS.get(name) ?? [])]);
}

/** It is a choice among programs only if several branches each run their own. */
export function findSelected(uses: readonly Occurrence[]): Set<Occurrence> {
  const names = new Map<Label, string[]>();
  const groups = new Map<object, { labels: Set<unknown>; uses: Occurrence[] }>();
  for (const use of uses) {
    if (use.scope === undefined || use.kind !== 'command' || STANDARD_UTILITIES.has(use.key)) continue;
    for (let scope: Scope | undefined = use.scope; scope; scope = scope.outer) {
      const [label, siblings] = labelOf(scope) ?? [];
      if (!label || !getOrCreate(names, label, namesOf).includes(use.key)) continue;
      const group = getOrCreate(groups, siblings!, () => ({ labels: new Set(), uses: [] }));
      group.labels.add(label);
      group.uses.push(use);
    }
  }
  const choices = [...groups.values()].filter(
    (group) => group.labels.size > 1 && group.uses.some(({ name }) => name !== group.uses[0]!.name),
  );
  return new Set(choices.flatMap((group) => group.uses));
}
