/** A command in a file that is no shell script: shell code, or a program with its arguments. Either may have HOLEs. */
export type EmbeddedCommand = { code: string } | { argv: readonly string[] };

/** In a program of more bytes than this, a usual run leaves many functions out. */
const LARGE_PROGRAM = 8 << 10;

/** Why a command in Python or Perl may never run. Their flow is not followed, as a shell script's is. */
export function doubtOfCommand(
  file: { size: number },
  isConditional: boolean,
  isInFunction: boolean,
): string | undefined {
  if (isConditional) return 'it runs only under a condition';
  return isInFunction && file.size > LARGE_PROGRAM
    ? 'it is in one function of many, which may not be called'
    : undefined;
}
