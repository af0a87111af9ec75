/** What methods say of a line besides what it uses. They never say how much it matters: src/need/ does that. */

/** A named fact about how a line is reached, the same in every language. `reqprov explain NAME` describes each. */
export type Circumstance =
  | 'one-subcommand'
  | 'one-case'
  | 'maybe-a-function'
  | 'own-copy'
  | 'listed'
  | 'outside-service'
  | 'silenced'
  | 'if-present'
  | 'probed-elsewhere'
  | 'local-file'
  | 'option'
  | 'condition'
  | 'in-function'
  | 'setting'
  | 'environment-choice'
  | 'fallback'
  | 'becoming-root'
  | 'older-runtime'
  | 'checkout'
  | 'signal'
  | 'error-path'
  | 'help'
  | 'failure-ignored'
  | 'host'
  | 'run-alone'
  | 'uncalled'
  | 'one-of-several'
  | 'on-demand'
  | 'other-system'
  | 'caught'
  | 'probed';

/**
 * How a user or the system enters a file. A `part` is entered only by the package itself, whatever its path suggests.
 * `bundled` is said of a folder with other people's code. A `dormant` file may be for another host, such as a browser.
 * A `foreign` file is for another machine or C library.
 */
export const ROLES = [
  'command',
  'application',
  'service',
  'library',
  'metadata',
  'module',
  'part',
  'plug-in',
  'test',
  'example',
  'bundled',
  'dormant',
  'foreign',
] as const;

export type Role = (typeof ROLES)[number];

export interface RoleDetails {
  /** For a module, the name by which it is loaded, such as `a.b` or `A::B`. */
  name?: string;
  /** Globs for the names of packages that exist for such files, such as `*-dev`. Their commands are extras. */
  shippedAs?: readonly string[];
}

/** A line on the way to a use. */
export interface Step {
  file: string;
  line?: number;
}

/** One of the branches among which a run chooses. What most of them need is needed by all. */
export interface Branch {
  /** The same for all these branches, and for no others in the package. */
  group: string;
  name: string;
  /** How many of them do any work. */
  of: number;
}

/** One way in which a line is reached. */
export interface Way {
  circumstances?: readonly Circumstance[];
  /** The branches that lead there. They go with `one-subcommand` or `one-case`. */
  branches?: readonly Branch[];
  /** The calls that lead there, the outermost first. The line then counts for the file of that one. */
  steps?: readonly Step[];
}

/** The ways of a line that is reached plainly. */
export const PLAINLY: readonly Way[] = [{}];

const joined = <T>(a: readonly T[] | undefined, b: readonly T[] | undefined): readonly T[] | undefined =>
  a?.length && b?.length ? [...a, ...b.filter((one) => !a.includes(one))] : a?.length ? a : b;

/** The way that takes the first and then the second. */
export function along(first: Way, second: Way): Way {
  return {
    circumstances: joined(first.circumstances, second.circumstances),
    branches: joined(first.branches, second.branches),
    steps: joined(first.steps, second.steps),
  };
}

/** The ways, each under these circumstances too. */
export function under(ways: readonly Way[] | undefined, ...circumstances: Circumstance[]): readonly Way[] {
  return circumstances.length === 0
    ? (ways ?? PLAINLY)
    : (ways ?? PLAINLY).map((way) => along(way, { circumstances }));
}
