/**
 * What the probes on the way to a command have shown. A trail is one way through the script's probes; a point in
 * the script is reached by one or several.
 */
import { getOrCreate } from '../../model/collections.js';
import { baseName, folderOf } from '../../model/paths.js';
import { PersistentMap } from './persistent-map.js';

export interface Site {
  file: string;
  line: number;
  /** The wrappers, functions and variables that lead there. */
  chain: readonly string[];
}

export interface Fact {
  /** A command's name, or a path. */
  name: string;
  kind: 'program' | 'file';
  present: boolean;
  /** The probe was a run of the program, which may also have failed for other reasons than its absence. */
  attempt?: boolean;
  site: Site;
}

/** A failed probe, and what became of the script after it. */
export interface Absence {
  fact: Fact;
  serial: number;
  earlier: Absence | undefined;
  /** The script went on without it, and without anything in its place. */
  tolerated: boolean;
  /** What the script went on with instead. */
  substitutes: Set<string>;
}

export interface Trail {
  fact: Fact | undefined;
  parent: Trail | undefined;
  /** Later steps have higher serials. */
  serial: number;
  /** The step at which each name was last found. */
  found: PersistentMap<Trail>;
  absence: Absence | undefined;
}

export type Trails = readonly Trail[];

const STANDARD_FOLDER = /^\/usr(?:\/local)?\/(?:s?bin|lib\w*|share)$/;
const MAX_TRAILS = 16;
/** The longest chain of alternatives. */
const MAX_ABSENCES = 32;

let clock = 0;

/** A moment: whatever is learnt from now on has a higher serial. */
export function now(): number {
  return ++clock;
}

export function startingTrails(): Trails {
  return [
    { fact: undefined, parent: undefined, serial: 0, found: PersistentMap.empty(), absence: undefined },
  ];
}

export function isInCommandFolder(path: string): boolean {
  return /\/(?:s?bin|games)\/[^/]+$/.test(path);
}

/** `/usr/bin/gzip` and `gzip` are the same program. */
export function programKey(name: string): string {
  return isInCommandFolder(name) ? baseName(name) : name;
}

function step(parent: Trail, fact: Fact, reused?: Absence): Trail {
  // Longer rows of failures would make each join cost as much as the row.
  if (
    !fact.present &&
    parent.absence &&
    stepsSince(parent, 0, MAX_ABSENCES).filter((earlier) => !earlier.fact!.present).length === MAX_ABSENCES
  ) {
    return parent;
  }
  const trail: Trail = { fact, parent, serial: now(), found: parent.found, absence: parent.absence };
  trail.found = parent.found.set(programKey(fact.name), fact.present ? trail : undefined);
  if (fact.present) return trail;
  trail.absence = reused ?? {
    fact,
    serial: trail.serial,
    earlier: parent.absence,
    tolerated: false,
    substitutes: new Set(),
  };
  return trail;
}

/**
 * Continues each trail with each list of facts. Lists that begin alike share their first steps, so that what is
 * learnt of a failed probe on one of them holds for the others.
 */
export function extend(
  trails: Trails,
  ways: readonly (readonly Fact[])[],
  steps = new Map<string, Trail>(),
): Trails {
  const next = (trail: Trail, fact: Fact): Trail =>
    getOrCreate(steps, `${trail.serial} ${fact.present} ${fact.name}`, () => step(trail, fact));
  return bounded([...new Set(trails.flatMap((trail) => ways.map((facts) => facts.reduce(next, trail))))]);
}

export function sameTrails(a: Trails, b: Trails): boolean {
  return a === b || (a.length === b.length && a.every((trail) => b.includes(trail)));
}

export function unite(a: Trails, b: Trails): Trails {
  return sameTrails(a, b) ? a : bounded([...new Set([...a, ...b])]);
}

function bounded(trails: Trails): Trails {
  return trails.length > MAX_TRAILS ? collapse(trails, forkOf(trails)) : trails;
}

/** The serial of the last step that all the trails share. */
export function forkOf(trails: Trails): number {
  return trails.reduce((a, b) => {
    while (a.serial !== b.serial) {
      if (a.serial > b.serial) a = a.parent!;
      else b = b.parent!;
    }
    return a;
  }).serial;
}

/** The steps after a moment, oldest first. */
export function stepsSince(trail: Trail, moment: number, limit = Infinity): Trail[] {
  const steps: Trail[] = [];
  for (let at = trail; at.serial > moment && steps.length < limit; at = at.parent!) steps.push(at);
  return steps.reverse();
}

/** Notes that the script goes on after the failed probes among the steps. */
function goOn(steps: readonly Trail[]): void {
  const next: Partial<Record<Fact['kind'], string>> = {};
  for (const { fact, absence } of steps.toReversed()) {
    const { kind, name, present } = fact!;
    const substitute = next[kind];
    if (present) next[kind] = name;
    else if (substitute) absence!.substitutes.add(substitute);
    else absence!.tolerated = true;
  }
}

/** The script ends without an error on these trails. */
export function survive(trails: Trails): void {
  for (const trail of trails) {
    const oldest = absencesOf(trail)[0];
    if (oldest) goOn(stepsSince(trail, oldest.serial - 1, 8 * MAX_ABSENCES));
  }
}

/** Where branches meet again: of what they learnt after the moment, only what all of them know is kept. */
export function collapse(trails: Trails, moment: number, goesOn = true): Trails {
  if (trails.length === 1) return trails;
  const groups = new Map<Trail, Trail[][]>();
  for (const trail of trails) {
    const steps = stepsSince(trail, moment);
    getOrCreate(groups, steps[0]?.parent ?? trail, () => []).push(steps);
  }
  return Array.from(groups, ([base, ways]) => {
    const keyOf = ({ fact }: Trail): unknown => (fact!.present ? fact!.name : fact);
    const known = ways.map((steps) => new Set(steps.map(keyOf)));
    const isShared = (trail: Trail): boolean => known.every((keys) => keys.has(keyOf(trail)));
    if (goesOn) for (const steps of ways) goOn(steps.filter((trail) => !isShared(trail)));
    const keep = (parent: Trail, trail: Trail): Trail =>
      trail.parent === parent ? trail : step(parent, trail.fact!, trail.absence);
    return ways[0]!.filter(isShared).reduce(keep, base);
  });
}

/** The failed probes on a trail, oldest first. */
export function absencesOf(trail: Trail): Absence[] {
  const absences: Absence[] = [];
  for (let at = trail.absence; at && absences.length < MAX_ABSENCES; at = at.earlier) absences.push(at);
  return absences.reverse();
}

/** The oldest of the steps that found the name, if one did on every trail. */
export function guardOf(trails: Trails, name: string): Trail | undefined {
  let oldest: Trail | undefined;
  for (const trail of trails) {
    const found = trail.found.get(programKey(name));
    if (!found) return undefined;
    if (!oldest || found.serial < oldest.serial) oldest = found;
  }
  return oldest;
}

/** The step that found a folder of the path. That /usr/lib exists says nothing about a file in it. */
export function folderGuardOf(trails: Trails, path: string): Trail | undefined {
  for (
    let folder = folderOf(path);
    folder.lastIndexOf('/') > 0 && !STANDARD_FOLDER.test(folder);
    folder = folderOf(folder)
  ) {
    const guard = guardOf(trails, folder);
    if (guard) return guard;
  }
  return undefined;
}

/** The programs that the last few probes have found on every trail. */
export function latestFinds(trails: Trails): Trail[] {
  const steps = stepsSince(trails[0]!, 0, 8);
  return steps.filter(({ fact }) => fact!.present && fact!.kind === 'program' && guardOf(trails, fact!.name));
}

/** The probes of a kind that failed last on every trail, with none that succeeded after them. Oldest first. */
export function latestFailures(trails: Trails, kind: Fact['kind']): Absence[] {
  if (!trails[0]!.absence) return [];
  const [first, ...others] = trails.map((trail) => {
    const steps = stepsSince(trail, 0, 2 * MAX_ABSENCES).filter(({ fact }) => fact!.kind === kind);
    return steps.slice(steps.findLastIndex(({ fact }) => fact!.present) + 1).map(({ absence }) => absence!);
  });
  return first!.filter(({ fact }) =>
    others.every((list) => list.some((other) => other.fact.name === fact.name)),
  );
}

/** The same trails without their failed probes, for code that runs at another time. */
export function withoutAbsences(trails: Trails): Trails {
  const { found } = collapse(trails, forkOf(trails), false)[0]!;
  return [{ fact: undefined, parent: undefined, serial: 0, found, absence: undefined }];
}
