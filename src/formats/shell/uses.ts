import { detached } from '../../model/text.js';
import { type Absence, type Fact, type Site, absencesOf, guardOf, latestFailures } from './guards.js';
import type { State } from './state.js';
import { Flag, type Value } from './values.js';

/** One place where a script runs or sources something. */
export interface Use {
  kind: 'command' | 'source' | 'function' | 'dynamic';
  name: string;
  site: Site;
  /** The probe that must have succeeded for it to run. */
  guard?: Fact;
  /** What must have been missing for it to run. */
  insteadOf: readonly Fact[];
  /** Why it need not be installed, apart from any guard. */
  optional?: string;
  /** Stands for the function call in which it was met. */
  call?: object;
  /** It is called as a function would be, and its own file does not define it. */
  mayBeFunction?: boolean;
}

/** Everything that following a script has brought to light. verdicts.ts judges it. */
export class Uses {
  list: Use[] = [];
  /** For each way to end with an error, the probes that had failed. */
  failures: Absence[][] = [];
  errors: { site: Site; message: string }[] = [];
  /** The serial of the oldest probe or argument that mattered. It tells whether a call depends on its caller. */
  oldestRelied = Infinity;
  /** The variables that named a command. */
  readonly commandVariables: string[] = [];
  /** Counts the commands, probes and sourced files that were not written out where they stand. */
  indirections = 0;
  private readonly seen = new Set<string>();

  relyOn(serial: number | undefined): void {
    if (serial !== undefined && serial < this.oldestRelied) this.oldestRelied = serial;
  }

  /** A name that was passed to a function belongs where it is written. */
  siteOf({ origin, flags }: Value, site: Site): Site {
    if (!(flags & Flag.literal)) this.indirections++;
    this.relyOn(origin?.serial);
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
    call?: object,
    mayBeFunction = false,
  ): void {
    const guard = guardOf(state.trails, name);
    const missing = guard ? [] : latestFailures(state.trails, kind === 'source' ? 'file' : 'program');
    this.relyOn(guard?.serial ?? missing[0]?.serial);
    this.list.push({
      kind,
      name: detached(name),
      site,
      guard: guard?.fact,
      insteadOf: missing.map(({ fact }) => fact),
      call,
      mayBeFunction,
    });
  }

  /** A function is noted once for each file, and what is unknown once for each line. */
  skip(kind: 'function' | 'dynamic', name: string, site: Site, mayBeFunction = false): void {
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
