import { readPerl } from '../src/formats/perl/module.js';
import { capabilityOf, strongestLoads } from '../src/formats/perl/requirements.js';
import { defineMethod } from '../src/method.js';

/** @INC on Debian and on rpm systems. perl-base goes first: it has copies of some standard modules, and is always there. */
const FOLDERS = [
  '/usr/lib/*/perl-base',
  '/usr/{lib,lib64,share}/perl5/vendor_perl',
  '/usr/lib/*/perl5/*',
  '/usr/{lib,lib64,share}/perl5',
  '/usr/lib/*/perl/*',
  '/usr/share/perl/*',
];

export default defineMethod({
  run(file, out) {
    const { loads, packages, warnings } = file.parse(readPerl);
    for (const { line, message } of warnings) out.warn(message, { line });
    for (const load of strongestLoads(loads)) {
      const { name, line, optional } = load;
      // A script provides nothing, so a requirement on one of its own packages could never be met.
      if (name && packages.has(name) && !file.path.endsWith('.pm')) {
        out.skip(capabilityOf(load), 'self', { line });
        continue;
      }
      const path = name?.replaceAll('::', '/').replace(/(?<!\.p[lh])$/, '.pm');
      const provider = path ? { file: path, folders: FOLDERS } : null;
      out.capability(capabilityOf(load), {
        line,
        weak: optional !== undefined,
        explanation: optional,
        provider,
      });
    }
  },
});
