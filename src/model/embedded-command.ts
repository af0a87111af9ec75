/** A command in a file that is no shell script: shell code, or a program with its arguments. Either may have HOLEs. */
export type EmbeddedCommand = { code: string } | { argv: readonly string[] };

export const wordsOfCommand = (command: EmbeddedCommand): readonly string[] =>
  'code' in command ? [command.code] : command.argv;
