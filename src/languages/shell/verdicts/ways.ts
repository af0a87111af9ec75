/** The ways from the start of a script to a point: through which calls, and under which circumstances. */
import { isHelpFunction } from '../../flow/signs.js';
import { flatMap } from '../../../model/collections.js';
import { type Circumstance, PLAINLY, type Way, along } from '../../../model/facts.js';
import type { Activation, CallEdge, Point } from '../execution/uses.js';
import type { Scope } from '../state/scope.js';
import { Restriction } from '../state/values.js';
import type { Branches } from './branches.js';

const MAX_WAYS = 6;
const MAX_DEPTH = 400;
const BY_OPTION: Way = { circumstances: ['option'] };
const NONE: readonly never[] = [];

const isWithin = <T>(few: readonly T[], many: readonly T[]): boolean =>
  few.every((one) => many.includes(one));
const sizeOf = ({ circumstances = NONE }: Way): number => circumstances.length;

/** Whether the second meets all the circumstances and choices that the first does. */
function covers(a: Way, b: Way): boolean {
  return (
    isWithin(a.circumstances ?? NONE, b.circumstances ?? NONE) &&
    (a.branches ?? NONE).every(({ group }) => b.branches?.some((other) => other.group === group))
  );
}

/** Without those that only add to another. Ways that differ only in the branches of a choice become one. */
export function fewest(ways: readonly Way[]): readonly Way[] {
  if (ways.length < 2) return ways;
  const kept: Way[] = [];
  for (const way of ways.toSorted((a, b) => sizeOf(a) - sizeOf(b))) {
    const at = kept.findIndex((other) => covers(other, way));
    if (at < 0 && kept.length < MAX_WAYS) kept.push(way);
    else if (at >= 0 && kept[at]!.branches?.length && sizeOf(way) === sizeOf(kept[at]!)) {
      const { branches } = kept[at]!;
      const isNew = ({ group, name }: { group: string; name: string }): boolean =>
        branches!.some((one) => one.group === group) &&
        !branches!.some((one) => one.group === group && one.name === name);
      kept[at] = { ...kept[at], branches: branches!.concat(way.branches!.filter(isNew)) };
    }
  }
  return kept;
}

export function without(ways: readonly Way[], name: Circumstance): readonly Way[] {
  if (!ways.some(({ circumstances }) => circumstances?.includes(name))) return ways;
  return fewest(
    ways.map((way) => ({ ...way, circumstances: way.circumstances?.filter((one) => one !== name) })),
  );
}

/** The ways to a point that counts only if another point is reached too. */
export function both(ways: readonly Way[], others: readonly Way[]): readonly Way[] {
  return others === PLAINLY
    ? ways
    : fewest(ways.flatMap((way) => others.map((other) => along(way, { ...other, steps: undefined }))));
}

export class Ways {
  private readonly entered = new Map<Activation, readonly Way[]>();
  private readonly inner = new Map<Scope, Way | undefined>();
  private readonly joined = new Map<Way, { entered: readonly Way[]; all: readonly Way[] }>();
  private depth = 0;

  /** `uncalled` is what holds in a function that nothing was seen to call. */
  constructor(
    private readonly branches: Branches,
    private readonly uncalled: Way,
  ) {}

  to({ activation, scope, restriction }: Omit<Point, 'traces'>): readonly Way[] {
    const ways = this.into(activation);
    const inside = scope && this.inside(scope, activation);
    const own = restriction === Restriction.option ? along(inside ?? {}, BY_OPTION) : inside;
    if (!own) return ways;
    // Most points share their innermost branch that says anything.
    const known = this.joined.get(own);
    if (known?.entered === ways) return known.all;
    const all = fewest(ways.map((way) => along(way, own)));
    this.joined.set(own, { entered: ways, all });
    return all;
  }

  private inside(scope: Scope, activation: Activation): Way | undefined {
    if (this.inner.has(scope)) return this.inner.get(scope);
    const outer = scope.outer && this.inside(scope.outer, activation);
    const own = this.branches.wayOf(scope, activation);
    const way = own.circumstances?.length ? along(outer ?? {}, own) : outer;
    this.inner.set(scope, way);
    return way;
  }

  private into(activation: Activation): readonly Way[] {
    const { callers, isUncalled, name } = activation;
    if (isUncalled) return [this.uncalled];
    if (callers.length === 0 || this.depth > MAX_DEPTH) return PLAINLY;
    const known = this.entered.get(activation);
    if (known) return known;
    // A function may call the one that sets a trap for it: what is being worked out adds no way.
    this.entered.set(activation, NONE);
    this.depth++;
    // If the target system reaches the point, the ways that only other systems take are ignored.
    const native = callers.filter(({ restriction }) => restriction !== Restriction.foreign);
    const circumstances: Circumstance[] | undefined =
      name !== undefined && isHelpFunction(name) ? ['help'] : undefined;
    const through = (edge: CallEdge): Way[] => {
      const steps = edge.site?.line ? [{ file: edge.site.file, line: edge.site.line }] : undefined;
      return this.to(edge).map((way) => along(way, { circumstances, steps }));
    };
    const found = fewest(flatMap(native.length > 0 ? native : callers, through));
    const ways = found.length > 0 ? found : PLAINLY;
    this.depth--;
    this.entered.set(activation, ways);
    return ways;
  }
}
