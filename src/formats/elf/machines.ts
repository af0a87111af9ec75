import type { ElfInfo } from './dynamic.js';

/** By e_machine: Debian's multiarch folders, and the names of the architecture in dpkg, rpm and Node.js. */
const MACHINES: Record<number, [triplet: string, names: RegExp] | undefined> = {
  3: ['i386-*', /^(?:i[3-6]86|ia32)$/],
  8: ['mips*', /^mips/],
  20: ['powerpc-*', /^(?:powerpc|ppc)$/],
  21: ['powerpc64*', /^ppc64/],
  22: ['s390*', /^s390/],
  40: ['arm-*', /^arm(?!64)/],
  62: ['x86_64-*', /^(?:amd64|x86_64.*|x32|x64)$/],
  183: ['aarch64-*', /^(?:arm64|aarch64)$/],
  243: ['riscv*', /^riscv/],
  258: ['loongarch*', /^loong/],
};

/** musl, Android's and the BSDs'. */
const OTHER_LIBC = /^(?:libc\.(?:musl-|so$|so\.(?:[7-9]|\d\d))|ld-musl-)/;

const standard = new Map<number, string[]>();

/** The folders that the loader has built in, as globs. */
export function standardFolders({ is64, machine }: ElfInfo): readonly string[] {
  const key = is64 ? machine : -machine;
  if (!standard.has(key)) {
    const triplet = `lib/${MACHINES[machine]?.[0] ?? '*-linux-*'}`;
    const names = [triplet, is64 ? 'lib64' : 'lib32', 'lib'];
    standard.set(
      key,
      names.flatMap((name) => [`/${name}`, `/usr/${name}`]),
    );
  }
  return standard.get(key)!;
}

/** Undefined for `all`, `noarch` and what is not known. */
export function machineOf(architecture: string): number | undefined {
  const found = Object.entries(MACHINES).find(([, entry]) => entry![1].test(architecture));
  return found && Number(found[0]);
}

export function isForOtherLibc({ needed }: ElfInfo): boolean {
  return needed.some((name) => OTHER_LIBC.test(name));
}
