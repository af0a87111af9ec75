/** Under which probes a point is reached: those of its own activation, and those on which all its callers agree. */
import { getOrCreate } from '../../../model/collections.js';
import type { Activation, CallEdge, Point } from '../execution/uses.js';
import type { Fact } from '../state/facts.js';
import { MAX_ALTERNATIVES, type Trace, guardOf } from '../state/traces.js';
import { Restriction, NO_FACTS } from '../state/values.js';

/** For how many steps a successful probe also guards the other programs of its package. */
const RECENT_STEPS = 8;
const MAX_DEPTH = 400;

const isNative = ({ restriction }: CallEdge): boolean => restriction !== Restriction.foreign;

function common(a: readonly Fact[], b: readonly Fact[]): readonly Fact[] {
  return a === b ? a : a.filter(({ name }) => b.some((other) => other.name === name));
}

/** What holds for all callers, each activation worked out once. */
class Meet<T> {
  private readonly known = new Map<Activation, T | undefined>();
  private depth = 0;

  constructor(
    private readonly atEdge: (edge: CallEdge) => T,
    private readonly combine: (a: T, b: T) => T,
    /** What holds where the script begins. */
    private readonly nothing: T,
  ) {}

  of(activation: Activation): T {
    let { callers } = activation;
    if (callers.length === 0 || this.depth > MAX_DEPTH) return this.nothing;
    // A function may call the one that sets a trap for it: what is being worked out counts as nothing.
    const known = this.known.get(activation);
    if (known !== undefined || this.known.has(activation)) return known ?? this.nothing;
    this.known.set(activation, undefined);
    this.depth++;
    // If the target system reaches the point, the ways that only other systems take are ignored.
    if (callers.length > 1 && callers.some(isNative)) callers = callers.filter(isNative);
    let result = this.atEdge(callers[0]!);
    for (let i = 1; i < callers.length && result !== this.nothing; i++) {
      result = this.combine(result, this.atEdge(callers[i]!));
    }
    this.depth--;
    this.known.set(activation, result);
    return result;
  }
}

export class Guards {
  private readonly guards = new Map<string, Meet<Fact | undefined>>();
  private readonly finds: Meet<readonly Fact[]> = new Meet(
    (edge) => this.foundBefore(edge),
    common,
    NO_FACTS,
  );
  private readonly failures = {
    program: this.failuresOf('program'),
    file: this.failuresOf('file'),
  };

  private readonly restrictions: Meet<number> = new Meet((edge) => this.restrictionAt(edge), Math.min, 0);

  /** The mildest restriction under which the point is reached. */
  restrictionAt({ activation, restriction }: Point): number {
    return activation.callers.length === 0
      ? restriction
      : Math.max(restriction, this.restrictions.of(activation));
  }

  /** The probe that must have found the program or file for the point to be reached. */
  guardOf(point: Point, key: string): Fact | undefined {
    if (!point.traces[0]!.found.knows(key)) return undefined;
    const ofCallers = (): Meet<Fact | undefined> =>
      new Meet(
        (edge) => this.guardOf(edge, key),
        (a, b) => b && a,
        undefined,
      );
    return guardOf(point.traces, key) ?? getOrCreate(this.guards, key, ofCallers).of(point.activation);
  }

  /** The programs and files that the last few probes have found. */
  foundBefore({ activation, traces }: Point): readonly Fact[] {
    let at = traces[0]!;
    if (at.parent === undefined) return this.finds.of(activation);
    const found: Fact[] = [];
    let steps = RECENT_STEPS;
    for (; at.parent !== undefined && steps > 0; at = at.parent, steps--) {
      if (at.fact?.present && guardOf(traces, at.fact.key)) {
        found.unshift(at.fact);
      }
    }
    return steps > 0 ? this.finds.of(activation).slice(-steps).concat(found) : found;
  }

  /** The probes of a kind that failed last, with none that succeeded after them. Oldest first. */
  failedBefore({ activation, traces }: Point, kind: Fact['kind']): readonly Fact[] {
    if (traces[0]!.parent === undefined && activation.callers.length === 0) return NO_FACTS;
    let failed = this.failedOn(traces[0]!, activation, kind);
    for (let i = 1; i < traces.length && failed.length > 0; i++) {
      failed = common(failed, this.failedOn(traces[i]!, activation, kind));
    }
    return failed;
  }

  private failedOn(trace: Trace, activation: Activation, kind: Fact['kind']): readonly Fact[] {
    let failed = NO_FACTS;
    let at = trace;
    for (let steps = 0; at.parent !== undefined; at = at.parent, steps++) {
      const { fact } = at;
      if (fact === undefined || (fact.kind === kind && fact.present) || steps === 2 * MAX_ALTERNATIVES) {
        return failed;
      }
      if (fact.kind === kind) failed = [fact, ...failed];
    }
    const earlier = this.failures[kind].of(activation);
    return failed.length === 0 ? earlier : earlier.concat(failed).slice(-MAX_ALTERNATIVES);
  }

  private failuresOf(kind: Fact['kind']): Meet<readonly Fact[]> {
    return new Meet((edge) => (edge.isLate ? NO_FACTS : this.failedBefore(edge, kind)), common, NO_FACTS);
  }
}
