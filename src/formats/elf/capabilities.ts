import type { ElfInfo } from './dynamic.js';

/** Alpha has only ever been 64 bits wide, and rpm gives it no marker. */
const ALPHA = [41, 0x9026];

/** rpm's spelling of a library or one of its symbol versions. Undefined for a name that rpm takes for a plug-in's. */
export function capabilityOf({ is64, machine }: ElfInfo, library: string, version = ''): string | undefined {
  if (!/^(?:lib|ld[.6-])/.test(library) || !library.includes('.so')) return undefined;
  const marker = is64 && !ALPHA.includes(machine) ? '(64bit)' : '';
  return version || marker ? `${library}(${version})${marker}` : library;
}
