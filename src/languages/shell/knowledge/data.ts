/** What programs read that other packages ship. */
import { wordSet } from '../../../model/collections.js';

/** A file of data, alone or as the value of an option. Without documentation and decoration, a program still runs. */
export const DATA_FILE =
  /^(?:--?[\w-]+=|if=)?(\/usr\/(?:share|lib(?:64)?)\/(?!(?:doc|man|info|locale|icons|pixmaps|sounds)\/)[\w.+-]+(?:\/[\w.+@-]+)+)$/;

/** They write, remove, name or ask about the files that they are given. */
export const READS_NOTHING = wordSet(`
  basename chcon chgrp chmod chown dirname dpkg dpkg-divert dpkg-maintscript-helper dpkg-query dpkg-statoverride du find
  killall ln logger ls mkdir mv pgrep pidof pkill readlink realpath restorecon rm rmdir rpm stat tee touch unlink
  update-alternatives alternatives`);

/** They write their last argument. */
export const COPIERS = wordSet('cp install rsync');

export const OUTPUT_OPTION = /^(?:-[oO]|--out(?:put)?(?:=.*)?)$/;

/** The programs that download, and the options with which they do without the system's certificates. */
export const DOWNLOADERS: ReadonlyMap<string, RegExp> = new Map([
  ['curl', /^(?:-[a-zA-Z]*k[a-zA-Z]*|--insecure|--cacert|--capath)$/],
  ['wget', /^--(?:no-check-cert|ca-certificate|ca-directory)/],
]);
