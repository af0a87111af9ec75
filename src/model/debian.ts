import { wordSet } from './collections.js';

/** What every Debian system has, for when no index says so: the Essential packages, and what they bring. */
export const DEBIAN_BASE = wordSet(`
  awk base-files base-passwd bash bsdutils coreutils dash debianutils diffutils dpkg findutils grep gzip hostname
  init-system-helpers libc-bin libc6 ncurses-base ncurses-bin perl-base sed sysvinit-utils tar util-linux
  /bin/bash /bin/sh /usr/bin/awk /usr/bin/env /usr/bin/perl /usr/bin/which`);
