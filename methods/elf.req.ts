import { capabilityOf, libraryFolders } from '../src/formats/elf/capabilities.js';
import { readElf } from '../src/formats/elf/dynamic.js';
import { defineMethod } from '../src/method.js';
import { oneOf } from '../src/model/dependency.js';

const DLOPEN_TYPES = { required: 'requires', recommended: 'recommends', suggested: 'suggests' } as const;
/** What lies where the loader looks is there for any program. */
const PUBLIC_LIBRARY =
  /^(?:\/usr(?:\/local)?)?\/lib(?:32|64|x32)?(?:\/\w+-linux-\w+)?\/[^/]+\.so(?:\.[^/]*)?$/;
/** The compiled part of a module is loaded with it, by code that is not followed. */
const EXTENSION = /\/perl5?\/(?:.*\/)?auto\/.+\.so$/;

export default defineMethod({
  run(file, out) {
    const elf = file.parse(readElf);
    if (PUBLIC_LIBRARY.test(file.path) || EXTENSION.test(file.path)) out.role('library');
    // As in rpm, taking the executable bit from a program turns its requirements off. A library needs no such bit.
    if (elf.hasInterpreter && !file.executable) return out.note('is a program but is not executable (skip)');

    const folders = libraryFolders(elf, file.path.slice(0, file.path.lastIndexOf('/')));
    const need = (library: string, version?: string): void => {
      const name = capabilityOf(elf, library, version);
      if (name) out.capability(name, { provider: { file: library, folders } });
    };
    for (const library of elf.needed) need(library);
    for (const { library, version } of elf.versionsNeeded) need(library, version);
    for (const { sonames, priority, feature } of elf.dlopened) {
      const named = sonames.filter((soname) => capabilityOf(elf, soname));
      const dependency = oneOf(named.map((soname) => capabilityOf(elf, soname)!));
      const explanation = `.note.dlopen calls it ${priority}${feature ? ` for ${feature}` : ''}`;
      for (const soname of named) {
        out.capability(dependency, {
          type: DLOPEN_TYPES[priority],
          explanation,
          provider: { file: soname, folders },
        });
      }
    }
    if (elf.hasOnlyGnuHash) out.capability('rtld(GNU_HASH)', { provider: null });
  },
});
