import type { Site } from '../state/facts.js';

export interface Verdict {
  kind: 'command' | 'source' | 'one-of' | 'function' | 'dynamic' | 'excluded' | 'foreign' | 'self';
  name: string;
  /** The members of `one-of`. */
  names: string[] | undefined;
  site: Site;
  weak: boolean;
  explanation: string | undefined;
  /** The optional programs without which it does not run. */
  probed: string[] | undefined;
  /** The same, with the files without which it does not. */
  onlyIf: string[] | undefined;
  /** Its errors are discarded, or its failure is ignored. */
  isMuffled: boolean;
  /** The fewest undecided branches that lead to it. */
  forks: number;
  /** It is called as a function would be, and its own file does not define it there. */
  mayBeFunction: boolean;
  /** `Flag.ignored`, `Flag.option` or 0. */
  restriction: number;
  /** It stands in a function that nothing was seen to call. */
  isUncalled: boolean;
}

export function verdictOf(
  kind: Verdict['kind'],
  name: string,
  site: Site,
  weak: boolean,
  explanation: string | undefined,
): Verdict {
  return {
    kind,
    name,
    names: undefined,
    site,
    weak,
    explanation,
    probed: undefined,
    onlyIf: undefined,
    isMuffled: false,
    forks: 0,
    mayBeFunction: false,
    restriction: 0,
    isUncalled: false,
  };
}

function isPlainlyHard({ kind, weak, probed }: Verdict): boolean {
  return (kind === 'command' || kind === 'source') && !weak && probed === undefined;
}

/** Whether the second adds nothing to the first. A line that is reached both with and without a guard is simply hard. */
export function covers(a: Verdict, b: Verdict): boolean {
  if (a.name !== b.name || a.site.file !== b.site.file || a.site.line !== b.site.line || a.kind !== b.kind) {
    return false;
  }
  if (
    a.restriction > b.restriction ||
    (a.isUncalled && !b.isUncalled) ||
    a.forks > b.forks ||
    (a.onlyIf && !b.onlyIf) ||
    (a.isMuffled && !b.isMuffled)
  ) {
    return false;
  }
  return isPlainlyHard(a) || (a.weak === b.weak && a.probed?.join() === b.probed?.join());
}

export function withoutRepeats(verdicts: readonly Verdict[]): Verdict[] {
  const byName = new Map<string, Map<number, Verdict[]>>();
  const kept = new Set<Verdict>();
  for (let i = 0; i < verdicts.length; i++) {
    const verdict = verdicts[i]!;
    let byLine = byName.get(verdict.name);
    if (byLine === undefined) byName.set(verdict.name, (byLine = new Map()));
    const others = byLine.get(verdict.site.line);
    if (others === undefined) byLine.set(verdict.site.line, [verdict]);
    else if (others.some((other) => covers(other, verdict))) continue;
    else {
      for (const other of others) if (covers(verdict, other)) kept.delete(other);
      others.push(verdict);
    }
    kept.add(verdict);
  }
  return [...kept];
}
