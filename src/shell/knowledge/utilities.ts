/** Finding out whether a program is there by running it with its complaints discarded. */
import { wordSet } from '../../model/collections.js';
import type { Simple } from '../syntax/tree.js';

/** Nobody tests for these: a silent `grep` asks about a file, not about grep. */
const STANDARD_UTILITIES =
  wordSet(`awk basename cat chgrp chmod chown cmp cp cut date dd df diff du egrep env expr
  fgrep find getent getopt grep head hostname id install kill killall ln logger ls mkdir mkfifo mknod mktemp mount mountpoint
  mv pgrep pidof pkill ps readlink realpath rm rmdir sed sort stat stty tail tar tee test touch tr tty umount uname
  uniq wc which xargs`);

export function isStandardUtility(name: string): boolean {
  return STANDARD_UTILITIES.has(name);
}

const INQUIRY = /^(?:--?version|-V|--help|help)$/;

/**
 * `inquiry` is `prog --version 2>/dev/null`, which does nothing but ask. `attempt` is any other run that is
 * silent and tested: it is a probe only if its success leads to another run of the program.
 */
export function trialOf(
  name: string,
  { words, discards }: Simple,
  tested: boolean,
): 'inquiry' | 'attempt' | undefined {
  if (!discards || STANDARD_UTILITIES.has(name)) return undefined;
  const request = words[1]?.literal ?? '';
  if (INQUIRY.test(request) && words.length <= (request === 'help' ? 3 : 2)) return 'inquiry';
  return tested && discards === 'all' ? 'attempt' : undefined;
}
