/** What `reqprov explain NAME` prints. */
export interface Topic {
  /** What it means, in one sentence. */
  meaning: string;
  /**
   * A package named demo in which the name comes up. The text is the body of /usr/bin/demo, a shell script unless it
   * has a `#!` line. `--- PATH` begins another file, and `--- control` the package's own fields. Tests build each.
   */
  example: string;
  /** What to do about it. */
  advice: string;
}

export const topic = (meaning: string, example: string, advice: string): Topic => ({
  meaning,
  example,
  advice,
});
