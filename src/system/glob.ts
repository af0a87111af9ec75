import { Minimatch, type MinimatchOptions, braceExpand } from 'minimatch';

export type Matcher = (path: string) => boolean;

const OPTIONS: MinimatchOptions = { dot: true, nocomment: true, nonegate: true, platform: 'linux' };

/** Compiles minimatch globs once. Dot files and names that hold a newline match like any other. */
export function globMatcher(globs: readonly string[], options: MinimatchOptions = {}): Matcher {
  const patterns = globs.map((glob) => {
    // Most paths are told apart by the glob's plain ending or start, which costs far less than matching.
    const ending = /[\w.-]*$/.exec(glob)![0];
    if (ending === glob) return (path: string) => path === glob;
    const start = /^[\w./-]*(?=\/)/.exec(glob)?.[0].replace(/\/\.?\/.*|^\..*|\/\.\..*/, '') ?? '';
    let pattern: Minimatch | undefined;
    return (path: string) =>
      path.endsWith(ending) &&
      path.startsWith(start) &&
      (pattern ??= new Minimatch(glob, { ...OPTIONS, ...options })).match(path);
  });
  return (path) => patterns.some((matches) => matches(path));
}

/** Compiles the patterns of ALT's skip lists, in which `*` also matches `/`, as in a shell's `case`. */
export function skipListMatcher(patterns: readonly string[]): Matcher {
  const flatten = (text: string): string => text.replaceAll('/', '\0');
  const matches = globMatcher(patterns.map(flatten), { nobrace: true, noext: true, noglobstar: true });
  return (path) => patterns.length > 0 && matches(flatten(path));
}

/** A relative glob matches at any depth. A folder stands for all that is in it, unless its glob ends in `*`. */
export function skipMatcher(globs: readonly string[]): Matcher {
  return globMatcher(
    globs
      .flatMap((glob) => braceExpand(glob))
      .map((glob) => glob.replace(/^\.\//, '/').replace(/(?<=.)\/+$/, ''))
      .map((glob) => (/^(?:\/|\*\*\/)/.test(glob) ? glob : `**/${glob}`))
      .flatMap((glob) => (glob.endsWith('*') ? glob : [glob, `${glob.replace(/\/$/, '')}/**`])),
  );
}
