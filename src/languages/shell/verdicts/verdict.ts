import { flatMap, groupBy, uniqueBy } from '../../../model/collections.js';
import { type Circumstance, PLAINLY, type Way } from '../../../model/facts.js';
import type { Operand } from '../execution/uses.js';
import type { Site } from '../state/facts.js';
import { fewest } from './ways.js';

export interface Verdict {
  kind:
    | 'command'
    | 'source'
    | 'data'
    | 'unsourced'
    | 'one-of'
    | 'function'
    | 'dynamic'
    | 'excluded'
    | 'foreign'
    | 'self';
  name: string;
  /** The members of `one-of`. */
  names: string[] | undefined;
  /** Without its position, which would keep the whole analysis of the script in memory. */
  site: Omit<Site, 'position'>;
  /** Why the script does without it. */
  weak: Circumstance | undefined;
  explanation: string | undefined;
  /** The optional programs without which it does not run. */
  probed: string[] | undefined;
  /** The same, with the files without which it does not. */
  onlyIf: string[] | undefined;
  /** It is called as a function would be, and its own file does not define it there. */
  mayBeFunction: boolean;
  ways: readonly Way[];
  operands: readonly Operand[] | undefined;
}

export function verdictOf(
  kind: Verdict['kind'],
  name: string,
  { file, line, chain }: Site,
  weak: Verdict['weak'],
  explanation: string | undefined,
): Verdict {
  return {
    kind,
    name,
    names: undefined,
    site: { file, line, chain },
    weak,
    explanation,
    probed: undefined,
    onlyIf: undefined,
    mayBeFunction: false,
    ways: PLAINLY,
    operands: undefined,
  };
}

function isPlainlyHard({ kind, weak, probed }: Verdict): boolean {
  return (kind === 'command' || kind === 'source') && !weak && probed === undefined;
}

/** One verdict for each line and strength, with the ways of all. A line that is also reached plainly and without a guard is simply hard. */
export function withoutRepeats(verdicts: readonly Verdict[]): Verdict[] {
  const byLine = groupBy(verdicts, ({ kind, name, site }) => `${site.line} ${name} ${kind} ${site.file}`);
  return flatMap([...byLine.values()], (all) => {
    if (all.length === 1) return all;
    const isHard = all.some(
      (one) => isPlainlyHard(one) && one.ways.some(({ circumstances }) => !circumstances?.length),
    );
    const alike = groupBy(
      isHard ? all.filter(isPlainlyHard) : all,
      ({ weak, probed, onlyIf }) => `${!weak} ${probed} ${!onlyIf}`,
    );
    return Array.from(alike.values(), (same) => ({
      ...same[0]!,
      ways: fewest(flatMap([...new Set(same.map(({ ways }) => ways))], (ways) => ways)),
      operands: uniqueBy(
        flatMap(same, ({ operands = [] }) => operands),
        ({ text }) => text,
      ),
    }));
  });
}
