/** What the analysis knows of particular programs, apart from those that run others. */
import { wordSet } from '../../../model/collections.js';

/** Builtins that change nothing that is followed here. */
export const INERT_BUILTINS =
  wordSet(`bg bind caller chdir compgen complete compopt dirs disown enable fc fg help
  history jobs kill logout shopt suspend times ulimit umask wait`);

/** Nobody tests for these: a silent `grep` asks about a file, not about grep. */
export const STANDARD_UTILITIES =
  wordSet(`awk basename cat chgrp chmod chown cmp cp cut date dd df diff du egrep env expr
  fgrep find getent getopt grep head hostname id install kill killall ln logger ls mkdir mkfifo mknod mktemp mount
  mountpoint mv pgrep pidof pkill ps readlink realpath rm rmdir sed sort stat stty tail tar tee test touch tr tty umount
  uname uniq wc which xargs`);

/** What a script runs to say that a tool is missing, or to do nothing. None of these stands in for that tool. */
export const MESSENGERS = wordSet(
  'logger gettext eval_gettext ngettext echo printf tput basename date wall mail sleep true false',
);

/** Other shells have these as builtins, so a script that calls one may not mean the program. */
export const FOREIGN_BUILTINS = wordSet('print');

/** The builtins and reserved words of zsh that bash lacks, as far as a program has the same name. */
export const ZSH_BUILTINS = wordSet(
  'end float foreach functions integer limit log print r rehash repeat sched stat strftime where which zftp zle zstat',
);

/** With these a script becomes root. */
export const ROOT_TOOLS = wordSet('sudo su doas pkexec gksu gksudo kdesu kdesudo su-to-root fakeroot run0');

/** With these a program answers a question, so that its failure is an answer too. */
export const QUESTION =
  /^(?:-q|-[ct]|--quiet|--test|--check|status|check|test|is-\w+|show|list|ls|info|-[ls]|--status|--query|--list)$/;

/** The builtins that may follow a failed command, with the same word after them. */
export const SHELL_WORDS = wordSet('. : cd eval exec exit export kill read return source test type unset');

/** After `command -v x |`, these still say whether x was found. */
export const FILTERS = wordSet('grep egrep fgrep head tail cut sed awk tr');

/** They name the kernel or the distribution. */
export const SYSTEM_QUERIES = wordSet('uname lsb_release');

/** They look for programs along PATH. */
export const LOCATORS = wordSet('which');

/** The arguments with which a program does nothing but answer. */
export const INQUIRIES = wordSet('--version -version -V --help help');

/** The programs with which a script finds its own folder: what each makes of a path, and with which options. */
export const PATH_TOOLS: ReadonlyMap<string, { prints: 'folder' | 'name' | 'real path'; options: RegExp }> =
  new Map([
    ['dirname', { prints: 'folder', options: /^/ }],
    ['basename', { prints: 'name', options: /^(?:--)?$/ }],
    ['realpath', { prints: 'real path', options: /^(?!.*relative)/ }],
    ['readlink', { prints: 'real path', options: /-\w*[fem]|--canon/ }],
  ]);

/** The programs that a file name's suffix stands for, besides the one of its own name. */
export const FORMAT_TOOLS: ReadonlyMap<string, readonly string[]> = new Map([
  ['gz', ['gzip', 'gunzip', 'zcat']],
  ['bz2', ['bzip2', 'bunzip2', 'bzcat']],
  ['xz', ['unxz', 'xzcat']],
  ['lzma', ['unlzma', 'lzcat']],
  ['lz', ['lzip']],
  ['lzo', ['lzop']],
  ['lz4', ['unlz4', 'lz4cat']],
  ['zst', ['zstd', 'unzstd', 'zstdcat']],
  ['zip', ['unzip']],
  ['rar', ['unrar']],
  ['7z', ['7za', '7zr']],
]);

/** Scripts ask for systemd by its files: the folder of sd_booted(3), its daemons, or its own units. */
export const SYSTEMD_FILE = /^\/run\/systemd\/system\/?$|^(?:\/usr)?\/lib\/systemd\/(?:system\/)?systemd\b/;
export const SYSTEMD_PROGRAMS = wordSet(
  'systemd systemctl journalctl loginctl systemd-run systemd-escape systemd-notify',
);

/** The values of a variable that is only on or off. */
export const FLAG = /^(?:[01]?|yes|no|y|n|true|false|on|off)$/i;
