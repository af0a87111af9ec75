import { capabilityOf, parsePkgConfig, readPkgConfig } from '../src/formats/pkgconfig.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out, { buildroot }) {
    // A link such as libpng.pc, to libpng16.pc, is a module of its own name.
    const target = file.kind === 'symlink' ? buildroot.open(file.path) : file;
    if (!target) return out.note('links to a file outside the package (skip)');
    const { provides, problems } =
      target === file ? file.parse(readPkgConfig) : parsePkgConfig(target.textSync(), file.path);
    for (const { line, message, isWarning } of problems) out[isWarning ? 'warn' : 'error'](message, { line });
    for (const module of provides) out.capability(capabilityOf(module), { line: module.line });
  },
});
