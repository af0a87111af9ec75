/** A demand is a list of programs or files of which one must be there, or the script ends with an error. */
import { getOrCreate, groupBy, uniqueBy } from '../../../model/collections.js';
import type { Point } from '../execution/uses.js';
import type { Fact } from '../state/facts.js';
import { type Fold, type History, MAX_ALTERNATIVES, type Trace, lastFailure } from '../state/traces.js';
import { Restriction } from '../state/values.js';
import type { Guards } from './guards.js';
import { Tolerance } from './tolerance.js';

/** The steps of a trace that are later than a serial, and what came before them. */
interface Stretch {
  readonly trace: Trace;
  readonly since: number;
  readonly before: Stretch | undefined;
}

export interface Demand {
  readonly facts: Fact[];
  readonly restriction: number;
  /** Where the script ends. */
  readonly exits: Point[];
}

/** In how many different surroundings one fold is opened. */
const MAX_OPENINGS = 16;

class DemandFinder {
  readonly demands: Demand[] = [];
  private readonly opened = new Map<Fold, Set<unknown>>();
  private readonly seen = new Set<Trace>();

  constructor(
    private readonly tolerance: Tolerance,
    private readonly guards: Guards,
  ) {}

  add(exit: Point): void {
    const traces = exit.traces.filter((trace) => !this.seen.has(trace) && this.seen.add(trace));
    const pending: Stretch[] = traces.map((trace) => ({ trace, since: 0, before: undefined }));
    for (let i = 0; i < pending.length; i++) {
      const failures = this.membersOf(pending[i]!, pending);
      const members = failures.map(({ fact }) => fact!);
      // A probe cannot have failed for what an earlier one has found.
      const isImpossible = members.some(
        ({ key, kind }) => kind === 'program' && this.wasFound(key, pending[i]!, exit),
      );
      const restriction = Math.max(
        this.guards.restrictionAt(exit),
        ...failures.map(({ failure }) => failure!.restriction),
      );
      // What only some distribution insists on is not needed by all.
      if (members.length === 0 || isImpossible || restriction > Restriction.option) continue;
      this.demands.push({
        facts: uniqueBy(members, ({ key }) => key),
        restriction,
        exits: [exit],
      });
    }
  }

  /** Goes back from the exit over the failed probes. The traces of a fold that it meets first become `pending`. */
  private membersOf(last: Stretch, pending: Stretch[]): Trace[] {
    const members: Trace[] = [];
    let steps = 0;
    for (let stretch: Stretch | undefined = last; stretch; stretch = stretch.before) {
      for (let at = lastFailure(stretch.trace); at && at.serial > stretch.since; at = at.earlierFailure) {
        const { fact, fold } = at;
        if (
          fact &&
          (members[0]?.fact!.kind ?? fact.kind) === fact.kind &&
          this.tolerance.needsOneOf(at, members)
        ) {
          members.unshift(at);
        } else if (
          members.length === 0 &&
          (!fold || this.open(fold, { ...stretch, trace: at.parent! }, pending))
        ) {
          return members;
        }
        if (++steps === MAX_ALTERNATIVES) return members;
      }
    }
    return members;
  }

  /** Returns false if the fold has been opened so often that it is passed over. */
  private open(fold: Fold, before: Stretch, pending: Stretch[]): boolean {
    const openings = getOrCreate(this.opened, fold, () => new Set());
    let earlier: Trace | undefined;
    for (let at: Stretch | undefined = before; at && !earlier; at = at.before) {
      const failure = lastFailure(at.trace);
      if (failure && failure.serial > at.since) earlier = failure;
    }
    const surroundings = earlier?.failure ?? earlier?.fold;
    if (openings.has(surroundings)) return true;
    if (openings.add(surroundings).size > MAX_OPENINGS) return false;
    for (const trace of fold.traces) pending.push({ trace, since: fold.since, before });
    return true;
  }

  private wasFound(key: string, last: Stretch, { activation, traces }: Point): boolean {
    let steps = 0;
    for (
      let stretch: Stretch | undefined = last;
      stretch && steps++ < MAX_ALTERNATIVES;
      stretch = stretch.before
    ) {
      for (
        let at = lastFailure(stretch.trace);
        at && steps++ < 2 * MAX_ALTERNATIVES;
        at = at.earlierFailure
      ) {
        if (at.parent!.found.get(key)) return true;
      }
    }
    return (
      this.guards.guardOf(
        { activation, scope: undefined, traces: traces[0]!.history.start, restriction: 0 },
        key,
      ) !== undefined
    );
  }
}

export function findDemands(errorExits: readonly Point[], history: History, guards: Guards): Demand[] {
  if (errorExits.length === 0) return [];
  const finder = new DemandFinder(new Tolerance(history.continuations), guards);
  for (const exit of errorExits) finder.add(exit);
  // Attempts that fail in turn, as on a file of unknown format, do not stand in for each other.
  const apart = finder.demands.flatMap((demand) =>
    demand.facts.some(({ isAttempt }) => isAttempt)
      ? demand.facts.map((fact) => ({ ...demand, facts: [fact] }))
      : demand,
  );
  const positions = new Map<unknown, number>();
  const keyOf = ({ facts, restriction }: Demand): string =>
    [
      restriction,
      ...facts.map(
        ({ name, site }) =>
          `${name}:${site.line}:${getOrCreate(positions, site.position, () => positions.size)}`,
      ),
    ].join();
  const same = groupBy(
    apart.sort((a, b) => a.restriction - b.restriction),
    keyOf,
  );
  return Array.from(same.values(), (all) => ({
    ...all[0]!,
    exits: [...new Set(all.flatMap(({ exits }) => exits))],
  }));
}

/** Drops each demand that has all the members of a shorter one: whatever satisfies that satisfies it too. */
export function withoutWeaker(demands: readonly Demand[]): Demand[] {
  const byFirst = groupBy(demands, ({ facts }) => facts[0]!.key);
  const isWithin = (few: Demand, { facts, restriction }: Demand): boolean =>
    few.facts.length < facts.length &&
    few.restriction <= restriction &&
    few.facts.every(({ key }) => facts.some((fact) => fact.key === key));
  return demands.filter(
    (demand) =>
      demand.facts.length === 1 ||
      !demand.facts.some(({ key }) => byFirst.get(key)?.some((other) => isWithin(other, demand))),
  );
}
