/**
 * Trace partitioning: a trace is one way through the probes of a function or script, and a point in the code is
 * reached by one trace or several. Each object is the last step of its trace.
 */
import { getOrCreate } from '../../../model/collections.js';
import type { Fact } from './facts.js';
import { PersistentMap } from './persistent-map.js';

/** Several traces in one step. They went their own ways after the serial `since`. */
export interface Fold {
  readonly traces: Traces;
  readonly since: number;
}

/** One failure of a probe. Each call of a function has its own, made from the one in the function's summary. */
export interface Failure {
  readonly source: Failure | undefined;
  /** That of the probe, and of the calls that led to it. */
  readonly restriction: number;
}

export interface Trace {
  readonly history: History;
  readonly parent: Trace | undefined;
  /** Later steps have higher serials. */
  readonly serial: number;
  readonly fact: Fact | undefined;
  readonly fold: Fold | undefined;
  readonly failure: Failure | undefined;
  /** What has been found so far, by key. */
  readonly found: PersistentMap<Fact>;
  /** The latest step before this one that is a failed probe or a fold. */
  readonly earlierFailure: Trace | undefined;
  readonly failuresInRow: number;
}

export type Traces = readonly Trace[];

/** The script went on after the steps of a trace that are later than the serial `since`. */
export interface Continuation {
  readonly trace: Trace;
  readonly since: number;
  /** The steps that other traces have too, which are therefore still open. */
  readonly shared: ReadonlySet<unknown> | undefined;
}

/** What the traces of one script share. */
export class History {
  /** The latest serial. Whatever is learnt from now on has a higher one. */
  now = 0;
  readonly continuations: Continuation[] = [];
  /** No probe has been made. Each function begins here too. */
  readonly start: Traces = [
    {
      history: this,
      parent: undefined,
      serial: 0,
      fact: undefined,
      fold: undefined,
      failure: undefined,
      found: PersistentMap.empty(),
      earlierFailure: undefined,
      failuresInRow: 0,
    },
  ];
}

const MAX_TRACES = 16;
/** More than this many are folded before a further probe multiplies them. */
const FEW_TRACES = 4;
/** The longest chain of alternatives. */
export const MAX_ALTERNATIVES = 32;

/** The latest step that is a failed probe or a fold. */
export function lastFailure(trace: Trace): Trace | undefined {
  return trace.failuresInRow > 0 || trace.fold !== undefined ? trace : trace.earlierFailure;
}

function step(parent: Trace, fact: Fact | undefined, fold?: Fold, failure?: Failure): Trace {
  const hasFailed = fact !== undefined && !fact.present;
  // Longer rows of failures would make each join cost as much as the row.
  if (hasFailed && parent.failuresInRow === MAX_ALTERNATIVES) return parent;
  const { history } = parent;
  const serial = ++history.now;
  return {
    history,
    parent,
    serial,
    fact,
    fold,
    failure: hasFailed ? (failure ?? { source: undefined, restriction: fact.restriction }) : undefined,
    found: fact === undefined ? parent.found : parent.found.set(fact.key, hasFailed ? undefined : fact),
    earlierFailure: lastFailure(parent),
    failuresInRow: hasFailed ? parent.failuresInRow + 1 : 0,
  };
}

function copy(parent: Trace, of: Trace): Trace {
  return step(parent, of.fact, of.fold, of.failure);
}

export function sameTraces(a: Traces, b: Traces): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!b.includes(a[i]!)) return false;
  return true;
}

/** The serial of the last step that all the traces share. */
export function forkOf(traces: Traces): number {
  let fork = traces[traces.length - 1]!;
  for (let i = traces.length - 2; i >= 0; i--) {
    for (let other = traces[i]!; other !== fork;) {
      if (other.serial > fork.serial) other = other.parent!;
      else fork = fork.parent!;
    }
  }
  return fork.serial;
}

/** The steps after a serial, oldest first. */
export function stepsSince(trace: Trace, since: number, limit = Infinity): Trace[] {
  const steps: Trace[] = [];
  for (let at = trace; at.serial > since && steps.length < limit; at = at.parent!) steps.push(at);
  return steps.reverse();
}

/** Two steps with one identity say the same. */
export function identityOf({ fact, fold }: Trace): unknown {
  return fact === undefined ? fold : fact.present ? fact.name : fact;
}

function hasStep(trace: Trace, wanted: Trace, since: number): boolean {
  if (wanted.fact?.present) return trace.found.get(wanted.fact.key) !== undefined;
  let at = lastFailure(trace);
  for (
    let i = 0;
    at !== undefined && at.serial > since && i <= MAX_ALTERNATIVES;
    at = at.earlierFailure, i++
  ) {
    if (identityOf(at) === identityOf(wanted)) return true;
  }
  return false;
}

/** One trace with those steps after the serial that all have. The traces must agree up to there. */
function meet(traces: Traces, since: number, shared?: Set<unknown>): Trace {
  const steps = stepsSince(traces[0]!, since);
  let result = steps.length > 0 ? steps[0]!.parent! : traces[0]!;
  for (let i = 0; i < steps.length; i++) {
    const wanted = steps[i]!;
    let count = 1;
    while (count < traces.length && hasStep(traces[count]!, wanted, since)) count++;
    if (count < traces.length) continue;
    shared?.add(identityOf(wanted));
    result = wanted.parent === result ? wanted : copy(result, wanted);
  }
  return result;
}

/** One trace in place of several, with nothing lost: its last step holds them all. */
function folded(traces: Traces): Traces {
  const since = forkOf(traces);
  return [step(meet(traces, since), undefined, { traces, since })];
}

export function fewTraces(traces: Traces): Traces {
  return traces.length > FEW_TRACES ? folded(traces) : traces;
}

function bounded(traces: Traces): Traces {
  return traces.length > MAX_TRACES ? folded(traces) : traces;
}

export function unite(a: Traces, b: Traces): Traces {
  if (a === b) return a;
  let all: Trace[] | undefined;
  for (let i = 0; i < b.length; i++) if (!a.includes(b[i]!)) (all ??= a.slice()).push(b[i]!);
  return all === undefined ? a : bounded(all);
}

/**
 * Continues each trace with each list of facts. Lists that begin alike share their first steps, so that what is
 * learnt of a failed probe on one of them holds for the others.
 */
export function extend(
  traces: Traces,
  ways: readonly (readonly Fact[])[],
  steps?: Map<string, Trace>,
): Traces {
  const shared = steps ?? (ways.length > 1 ? new Map<string, Trace>() : undefined);
  const extended: Trace[] = [];
  for (const start of traces) {
    for (const facts of ways) {
      let trace = start;
      for (const fact of facts) {
        const parent = trace;
        trace = shared
          ? getOrCreate(shared, `${parent.serial} ${fact.present} ${fact.name}`, () => step(parent, fact))
          : step(parent, fact);
      }
      if (!extended.includes(trace)) extended.push(trace);
    }
  }
  return bounded(extended);
}

/**
 * Returns a function that continues a caller's traces with those of the function that it calls. `failures` has the
 * failures of this one call, by their sources.
 */
export function grafting(
  callers: Traces,
  restriction: number,
  failures: Map<Failure, Failure>,
): (traces: Traces) => Traces {
  const bases = fewTraces(callers);
  const copies = bases.map(() => new Map<Trace, Trace>());
  const graft = (trace: Trace, onto: number): Trace => {
    const known = copies[onto]!;
    const steps: Trace[] = [];
    let at = trace;
    for (; at.parent !== undefined && !known.has(at); at = at.parent) steps.push(at);
    let result = known.get(at) ?? bases[onto]!;
    for (let i = steps.length - 1; i >= 0; i--) {
      const { fact, fold, failure } = steps[i]!;
      const own =
        failure &&
        getOrCreate(failures, failure, (source) => ({
          source,
          restriction: Math.max(source.restriction, restriction),
        }));
      // A check that is called again and again would make the trace ever longer.
      if (i === 0 || !fact?.present || !result.found.get(fact.key)) result = step(result, fact, fold, own);
      known.set(steps[i]!, result);
    }
    return result;
  };
  return (traces) => {
    if (traces.length === 1 && traces[0]!.parent === undefined) return bases;
    const all: Trace[] = [];
    for (let onto = 0; onto < bases.length; onto++) for (const trace of traces) all.push(graft(trace, onto));
    return bounded(all);
  };
}

/** Notes that the script goes on, or ends without an error, whatever probes have failed after the serial. */
export function goOn(traces: Traces, since: number, shared?: ReadonlySet<unknown>): void {
  for (let i = 0; i < traces.length; i++) {
    const trace = traces[i]!;
    if ((lastFailure(trace)?.serial ?? 0) > since) trace.history.continuations.push({ trace, since, shared });
  }
}

/** Where branches meet again: of what they learnt after the serial, only what all of them know is kept. */
export function collapse(traces: Traces, since: number, goesOn: boolean): Traces {
  const bases: Trace[] = [];
  const groups: Trace[][] = [];
  for (let i = 0; i < traces.length; i++) {
    let base = traces[i]!;
    while (base.serial > since) base = base.parent!;
    if (!bases.includes(base)) groups[bases.push(base) - 1] = [];
    groups[bases.indexOf(base)]!.push(traces[i]!);
  }
  const collapsed = groups.map((group) => {
    if (group.length === 1) return group[0]!;
    const shared = new Set<unknown>();
    if (goesOn) goOn(group, since, shared);
    return meet(group, since, shared);
  });
  return collapsed.length === 1 && collapsed[0]!.parent === undefined
    ? collapsed[0]!.history.start
    : collapsed;
}

/** The probe that found the program, if one did on every trace. */
export function guardOf(traces: Traces, key: string): Fact | undefined {
  for (let i = traces.length - 1; i > 0; i--) if (traces[i]!.found.get(key) === undefined) return undefined;
  return traces[0]!.found.get(key);
}
