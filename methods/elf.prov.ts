import { capabilityOf } from '../src/formats/elf/capabilities.js';
import { readElf } from '../src/formats/elf/dynamic.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const elf = file.parse(readElf);
    const names = elf.versionsDefined.map(({ library, version }) => capabilityOf(elf, library, version));
    // A position-independent program has a library's type. A library without a soname is linked by its file name.
    if (elf.type === 'shared' && !elf.hasDebugEntry) {
      names.push(capabilityOf(elf, elf.soname ?? file.path.slice(file.path.lastIndexOf('/') + 1)));
    }
    for (const name of names) if (name) out.capability(name);
  },
});
