/** What a package requires of others: its uses, gathered by dependency. */
import { groupBy, uniqueBy } from '../model/collections.js';
import type { Load } from '../model/load.js';
import { isEarly } from '../model/package.js';
import type { Finding, NeedLevel } from '../model/report.js';
import { detached } from '../model/text.js';
import type { Facts, Use } from '../model/use.js';
import type { SourceLines } from '../scan/source-lines.js';
import type { Weight } from '../need/weighing.js';
import type { excusedPaths } from './excused-paths.js';
import type { PackageProblem, ProblemUse } from './report.js';

/** One thing that was looked for to meet a requirement, and where it was found. */
export type Lookup = Pick<Finding, 'dependency' | 'command' | 'path' | 'via' | 'owners'> &
  Pick<Facts, 'sought' | 'otherOwners'>;

/** All the uses of one dependency. Those of scripts that run before the package is unpacked are a requirement of their own. */
export interface Requirement extends Pick<PackageProblem, 'level' | 'rule' | 'reason' | 'path' | 'uses'> {
  lookups: Lookup[];
  need: NeedLevel;
  /** Set if only this scriptlet needs it so much. */
  scriptlet: string | undefined;
  /** Set if a loader looks for it. It has the symbols of all the uses. */
  load?: Load;
  /** Set for an absolute path that nothing was found to ship. */
  absent?: { path: string; isUnshipped: boolean; isExcused: boolean };
}

interface WeighedUse {
  use: Use;
  weight: Weight | undefined;
}

const SOURCE_LINES = 3;
const MAX_SOURCE_LINE = 200;

function requirementOf(
  group: WeighedUse[],
  owner: string,
  sourceLine: SourceLines,
  isExcused: ReturnType<typeof excusedPaths>,
): Requirement {
  const sorted = group.toSorted((a, b) => a.weight!.rule.rank - b.weight!.rule.rank);
  const sortedUses = sorted.map(({ use }) => use);
  const [weight, { scriptlet }] = [sorted[0]!.weight!, sortedUses[0]!];
  const { name: rule, need, level } = weight.rule;
  const loads = sortedUses.flatMap(({ facts }) =>
    facts?.load && facts.load.manner !== 'run' ? facts.load : [],
  );
  const symbols = [...new Set(loads.flatMap((one) => one.symbols ?? []))];
  // A capability such as `family(name)` stands for that name.
  const name = loads[0]?.name ?? /^\w+\(([^:)][^)]*)\)/.exec(sortedUses[0]!.dependency)?.[1] ?? null;
  const uses = sortedUses.map(({ file, line = null, command = name }, i): ProblemUse => {
    const source = i < SOURCE_LINES && file !== null && line ? sourceLine(file, line)?.trim() : undefined;
    return { file, line, command, ...(source ? { source: detached(source.slice(0, MAX_SOURCE_LINE)) } : {}) };
  });
  const lookups = sortedUses.map(({ dependency, command, path, via, owners, facts }) => {
    return { dependency, command, path, via, owners, sought: facts?.sought, otherOwners: facts?.otherOwners };
  });
  const isShared = sorted.some(
    (other) => other.weight!.rule.need === need && other.use.scriptlet !== scriptlet,
  );
  const { dependency, command = dependency, via } = sortedUses[0]!;
  // An index may have it in an earlier version of this very package.
  const isFormer = via !== 'buildroot' && sortedUses[0]!.owners?.join() === owner;
  const isAbsent = dependency.startsWith('/') && command.startsWith('/') && (via === undefined || isFormer);
  return {
    load: loads[0] && { ...loads[0], symbols },
    absent: isAbsent
      ? {
          path: dependency,
          isUnshipped: isFormer || (sortedUses[0]!.facts?.isUnshipped ?? false),
          isExcused: isExcused(dependency, sortedUses),
        }
      : undefined,
    lookups: uniqueBy(lookups, ({ command, path, sought }) => `${command} ${path} ${sought?.[0]?.file}`),
    need,
    level,
    rule,
    reason: weight.reason,
    path: weight.steps().map(({ file, line = null }) => ({ file, line })),
    scriptlet: isShared && !isEarly(scriptlet) ? undefined : scriptlet,
    uses,
  };
}

export function requirementsOf(
  uses: readonly WeighedUse[],
  name: string,
  sourceLine: SourceLines,
  isExcused: ReturnType<typeof excusedPaths>,
): Requirement[] {
  const groups = groupBy(
    uses.filter(({ weight }) => weight),
    // One file may find a library that another does not.
    ({ use: { dependency, scriptlet, path, facts } }) =>
      `${isEarly(scriptlet)} ${dependency} ${facts?.load ? [facts.load.name, facts.load.version ?? facts.load.minimum?.version, facts.load.cause, path] : ''}`,
  );
  return Array.from(groups.values(), (group) => requirementOf(group, name, sourceLine, isExcused));
}
