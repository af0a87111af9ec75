import { normalize } from 'node:path';
import type { ElfInfo } from './dynamic.js';

/** Alpha has only ever been 64 bits wide, and rpm gives it no marker. */
const ALPHA = [41, 0x9026];

/** rpm's spelling of a library or one of its symbol versions. Undefined for a name that rpm takes for a plug-in's. */
export function capabilityOf({ is64, machine }: ElfInfo, library: string, version = ''): string | undefined {
  if (!/^(?:lib|ld[.6-])/.test(library) || !library.includes('.so')) return undefined;
  const marker = is64 && !ALPHA.includes(machine) ? '(64bit)' : '';
  return version || marker ? `${library}(${version})${marker}` : library;
}

/** Debian's multiarch folders, by e_machine. */
const TRIPLETS: Record<number, string> = {
  3: 'i386-*',
  8: 'mips*',
  20: 'powerpc-*',
  21: 'powerpc64*',
  22: 's390*',
  40: 'arm-*',
  62: 'x86_64-*',
  183: 'aarch64-*',
  243: 'riscv*',
  258: 'loongarch*',
};

const standardFolders = new Map<number, string[]>();

/** Where the dynamic linker looks for the libraries of a file that is installed in `origin`. */
export function libraryFolders({ is64, machine, runPaths }: ElfInfo, origin: string): readonly string[] {
  const key = is64 ? machine : -machine;
  if (!standardFolders.has(key)) {
    const names = [`lib/${TRIPLETS[machine] ?? '*-linux-*'}`, is64 ? 'lib64' : 'lib32', 'lib'];
    standardFolders.set(
      key,
      names.flatMap((name) => [`/${name}`, `/usr/${name}`]),
    );
  }
  if (runPaths.length === 0) return standardFolders.get(key)!;
  const own = runPaths.map((path) =>
    normalize(path.replace(/\$\{?ORIGIN\}?/g, () => origin)).replace(/\/$/, ''),
  );
  return [...own.filter((path) => /^\/[^*?[{]*$/.test(path)), ...standardFolders.get(key)!];
}
