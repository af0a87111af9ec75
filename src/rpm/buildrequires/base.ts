/** What every build root has. */
import { wordSet } from '../../model/collections.js';
import { baseName } from '../../model/paths.js';

/** The packages, each with its usual commands, so that they are known without an index and under any package name. */
const STANDARD: Record<string, string> = {
  bash: 'bash sh',
  bzip2: 'bzip2 bunzip2 bzcat',
  coreutils: `[ arch base64 basename cat chgrp chmod chown cksum comm cp csplit cut date dd df dirname du echo env expand
    expr false fmt fold head id install join link ln ls md5sum mkdir mkfifo mknod mktemp mv nice nl nohup nproc od paste
    printenv printf pwd readlink realpath rm rmdir seq sha1sum sha256sum sha512sum sleep sort split stat sync tac tail
    tee test timeout touch tr true truncate tty uname unexpand uniq unlink wc whoami yes`,
  cpio: 'cpio',
  diffutils: 'cmp diff diff3',
  file: 'file',
  findutils: 'find xargs',
  gawk: 'awk gawk',
  glibc: 'getconf getent iconv ldconfig ldd locale',
  'glibc-common': '',
  grep: 'egrep fgrep grep',
  gzip: 'gunzip gzip zcat',
  patch: 'patch',
  rpm: 'rpm rpm2cpio',
  'rpm-build': 'rpmbuild rpmspec rpmuncompress',
  sed: 'sed',
  tar: 'tar',
  'util-linux': 'flock getopt rename setarch',
  'util-linux-core': '',
  which: 'which',
  xz: 'unxz xz xzcat',
};

/** What the same things are called on Debian. */
const DEBIAN = 'dash debianutils libc-bin xz-utils';

export class BuildBase {
  /** Packages, commands and paths. */
  readonly names: ReadonlySet<string>;

  /** Each entry is a list. In it, `default` stands for the standard one. */
  constructor(entries: readonly string[] = ['default']) {
    const given = entries.flatMap((entry) => entry.split(/[\s,]+/)).filter(Boolean);
    const names = given.flatMap((name) =>
      name === 'default' ? [...Object.keys(STANDARD), ...wordSet(DEBIAN)] : name,
    );
    const commands = names.flatMap((name) =>
      Object.hasOwn(STANDARD, name) ? [...wordSet(STANDARD[name]!)] : [],
    );
    this.names = new Set([...names, ...commands].filter(Boolean));
  }

  /** Whether it has a command, given by name or path. */
  hasCommand(command: string): boolean {
    const isRpms = this.names.has('rpm-build') && command.startsWith('/usr/lib/rpm/');
    return isRpms || this.names.has(command) || this.names.has(baseName(command));
  }
}
