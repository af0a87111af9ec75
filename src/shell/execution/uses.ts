import { detached } from '../../model/text.js';
import {
  type Absence,
  type Fact,
  type Site,
  absencesOf,
  folderGuardOf,
  guardOf,
  latestFailures,
  latestFinds,
} from '../state/traces.js';
import type { State } from '../state/state.js';
import { Flag, type Value } from '../state/values.js';

/** One place where a script runs or sources something. */
export interface Use {
  kind: 'command' | 'source' | 'function' | 'dynamic';
  name: string;
  site: Site;
  /** The probe that must have succeeded for it to run. */
  guard?: Fact;
  /** The probes for other programs that must have succeeded. One of those may come in the same package. */
  beside?: readonly Fact[];
  /** The probe that this use is itself. */
  trial?: Fact;
  /** What must have been missing for it to run. */
  insteadOf: readonly Fact[];
  /** Why it need not be installed, apart from any guard. */
  optional?: string;
  /** Stands for the function call in which it was met. */
  scope?: object;
  /** It is called as a function would be, and its own file does not define it. */
  mayBeFunction?: boolean;
}

/** Everything that following a script has brought to light. verdicts.ts judges it. */
export class Uses {
  list: Use[] = [];
  /** For each way to end with an error, the probes that had failed. */
  failures: Absence[][] = [];
  errors: { site: Site; message: string }[] = [];
  /** The serials of the oldest probe and argument that mattered. They tell whether a call depends on its caller. */
  oldestProbe = Infinity;
  oldestArgument = Infinity;
  /** Counts the uses, repeats included. */
  count = 0;
  /** Counts the ways to end the script. */
  exits = 0;
  /** The variables that named a command. */
  readonly commandVariables: string[] = [];
  /** Counts the commands, probes and sourced files that were not written out where they stand. */
  indirections = 0;
  /** Those of them that came from the words of a loop or call. */
  exactIndirections = 0;
  private readonly seen = new Set<string>();

  /** Notes that the value has named a command, a probe's subject or a sourced file. */
  relyOn({ origin, flags }: Value): void {
    if (!(flags & Flag.literal)) this.indirections++;
    if (flags & Flag.exact) this.exactIndirections++;
    if (origin && origin.serial < this.oldestArgument) this.oldestArgument = origin.serial;
  }

  /** A name that was passed to a function belongs where it is written. */
  siteOf({ origin }: Value, site: Site): Site {
    if (!origin) return site;
    return {
      file: origin.file,
      line: origin.line,
      chain: [...origin.chain, ...site.chain.filter((step) => !step.startsWith('$'))],
    };
  }

  run(
    kind: 'command' | 'source',
    name: string,
    site: Site,
    state: State,
    more: Pick<Use, 'scope' | 'mayBeFunction' | 'trial' | 'optional'>,
  ): void {
    this.count++;
    const guard =
      guardOf(state.trails, name) ?? (name.startsWith('/') ? folderGuardOf(state.trails, name) : undefined);
    const missing = guard ? [] : latestFailures(state.trails, kind === 'source' ? 'file' : 'program');
    const found = guard || kind === 'source' ? [] : latestFinds(state.trails);
    for (const probe of [guard, missing[0], found[0]]) {
      if (probe && probe.serial < this.oldestProbe) this.oldestProbe = probe.serial;
    }
    this.list.push({
      kind,
      name: detached(name),
      site,
      guard: guard?.fact,
      insteadOf: missing.map(({ fact }) => fact).filter((fact) => !fact.attempt),
      beside: found.map(({ fact }) => fact!),
      ...more,
    });
  }

  /** A function is noted once for each file, and what is unknown once for each line. */
  skip(kind: 'function' | 'dynamic', name: string, site: Site, mayBeFunction = false): void {
    this.count++;
    const key = `${site.file} ${kind === 'dynamic' ? site.line : ''} ${name}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.list.push({ kind, name: detached(name), site, insteadOf: [], mayBeFunction });
  }

  /** The script ends with an error in this state. */
  fail({ trails, dead }: State): void {
    if (!dead) for (const trail of trails) if (trail.absence) this.failures.push(absencesOf(trail));
  }
}
