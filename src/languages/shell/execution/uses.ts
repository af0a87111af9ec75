/** What following a script brings to light. A record is never changed once it is made; `verdicts/` judges them. */
import { getOrCreate } from '../../../model/collections.js';
import type { Problem } from '../../../model/errors.js';
import type { Circumstance } from '../../../model/facts.js';
import type { Fact, Site } from '../state/facts.js';
import type { Position, Scope } from '../state/scope.js';
import type { Traces } from '../state/traces.js';

/** One pass through a function or a sourced file. It stands for every call that gave it the same inputs. */
export interface Activation {
  readonly callers: CallEdge[];
  /** Its branches, in the order in which they were followed. */
  readonly scopes: Scope[];
  /** The function's. */
  readonly name?: string;
  /** Nothing was seen to call the function that begins here. */
  readonly isUncalled?: boolean;
}

/** A point in an activation. Its traces begin where that does. */
export interface Point extends Position<Activation> {
  readonly traces: Traces;
  readonly restriction: number;
}

export interface CallEdge extends Point {
  readonly site: Site | undefined;
  /** The code runs at another time, as a trap does: what was found still holds, but it stands in for nothing. */
  readonly isLate: boolean;
}

/** One of several values that a command or a string of code may have. */
export interface Choice {
  /** The programs that the other values do without. */
  readonly names: readonly string[];
  readonly isPreference: boolean;
  readonly outer: Choice | undefined;
}

/** What a program is given: the path of a script or of data, code in its language, or a URL with https. A `probe` is code that only loads modules, to see if they are there. */
export interface Operand {
  readonly kind: 'script' | 'code' | 'probe' | 'data' | 'https';
  readonly text: string;
  readonly line: number;
}

/** One place where a script runs or sources something. */
export interface Occurrence extends Point {
  readonly kind: 'command' | 'source';
  readonly name: string;
  /** The `programKey` of the name. */
  readonly key: string;
  readonly site: Site;
  readonly isUnreachable: boolean;
  /** The probe that this use is itself. */
  readonly probe: Fact | undefined;
  /** It is called as a function would be. */
  readonly mayBeFunction: boolean;
  /** What the command itself shows, such as that its errors are discarded. */
  readonly circumstance: Circumstance | undefined;
  readonly choice: Choice | undefined;
  readonly operands: readonly Operand[] | undefined;
}

/** A command that gives no dependency. `self` is a file of the package that a computed name may mean. */
export interface Skip {
  readonly kind: 'function' | 'dynamic' | 'self';
  readonly name: string;
  readonly site: Site;
  /** It is a function that its own file does not define. */
  readonly mayBeFunction: boolean;
  /** For `self`, where the file is run. */
  readonly point?: Point;
}

export class Records {
  readonly uses: Occurrence[] = [];
  readonly skips: Skip[] = [];
  /** The ways in which the script ends with an error. */
  readonly errorExits: Point[] = [];
  readonly errors: (Problem & { file: string })[] = [];
  /** It runs a command of which nothing is known, which may be any of its functions. */
  callsUnknown = false;
  /** The functions that there was no time to follow once more, with the words that were passed to them. */
  readonly unfollowed = new Map<string, Set<string>>();
  /** The variables that `read` sets. */
  readonly answers = new Set<string>();
  /** The folders that it puts on PATH and its kin. */
  readonly searchPaths = new Map<string, Set<string>>();
  private readonly skipped = new Map<string, Set<string | number>>();

  addSearchPath(variable: string, folder: string): void {
    getOrCreate(this.searchPaths, variable, () => new Set()).add(folder);
  }

  /** A function is noted once for each file, and what is unknown once for each line. */
  skip(kind: Skip['kind'], name: string, site: Site, mayBeFunction = false, point?: Point): void {
    const key = kind === 'function' ? name : `${site.line} ${name}`;
    let seen = this.skipped.get(site.file);
    if (seen === undefined) this.skipped.set(site.file, (seen = new Set()));
    if (seen.has(key)) return;
    seen.add(key);
    this.skips.push({ kind, name, site, mayBeFunction, point });
  }
}
