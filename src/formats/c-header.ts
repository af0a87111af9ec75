/** What a C or C++ header includes outside any condition but its include guard. */
import { wordSet } from '../model/collections.js';

export interface Include {
  name: string;
  line: number;
}

const COMMENT = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const DIRECTIVE = /^\s*#\s*(\w+)\s*(.*)/;
const GUARD = /^(?:ifndef (\w+)|if !\s*defined[\s(]*(\w+)[\s)]*$)/;

/** Those of C, POSIX, glibc and the compiler. C++'s have no suffix. */
const STANDARD = wordSet(`
  aio alloca ar argp argz assert byteswap complex cpio cpuid crypt ctype cxxabi dirent dlfcn elf endian envz err errno
  error execinfo fcntl features fenv float fmtmsg fnmatch fstab fts ftw getopt glob grp iconv ifaddrs inttypes iso646
  langinfo libgen libintl limits link locale malloc math memory mntent monetary mqueue netdb nl_types nss obstack omp
  paths poll printf pthread pty pwd quadmath regex resolv sched search semaphore setjmp shadow signal spawn stdalign
  stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdio_ext stdlib stdnoreturn string strings syscall
  sysexits syslog tar termio termios tgmath threads time uchar ucontext ulimit unistd unwind utime utmp utmpx values wait
  wchar wctype wordexp`);
const SYSTEM =
  /^(?:arpa|asm|asm-generic|bits|experimental|ext|gnu|linux|net|netinet|netpacket|scsi|sys(?!\/(?:acl|capability|sdt|apparmor)\.h)|tr1)\/|^[a-z_]+$|intrin\.h$/;

export function isStandard(name: string): boolean {
  return SYSTEM.test(name) || STANDARD.has(name.replace(/\.h$/, ''));
}

export function includesOf(source: string): Include[] {
  const text = source.replace(COMMENT, (comment, string?: string) => string ?? comment.replace(/[^\n]/g, ''));
  const directives = text.split('\n').flatMap((content, at) => {
    const [, word, rest = ''] = DIRECTIVE.exec(content) ?? [];
    return word ? { word, rest: rest.trim(), line: at + 1 } : [];
  });
  const includes: Include[] = [];
  /** For each open condition, whether it is a guard. */
  const open: boolean[] = [];
  for (const [at, { word, rest, line }] of directives.entries()) {
    if (word.startsWith('if')) {
      const [, first, macro = first] = GUARD.exec(`${word} ${rest}`) ?? [];
      const next = directives[at + 1];
      open.push(
        open.length === 0 &&
          macro !== undefined &&
          next?.word === 'define' &&
          /^\w*/.exec(next.rest)![0] === macro,
      );
    } else if (word === 'endif') open.pop();
    else if (word.startsWith('el')) open.splice(-1, 1, false);
    else if (word === 'include' && open.every(Boolean)) {
      const name = /^[<"]([^>"]+)[>"]/.exec(rest)?.[1];
      if (name) includes.push({ name, line });
    }
  }
  return includes;
}
