import { capabilityOf, readPkgConfig } from '../src/formats/pkgconfig.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const { provides, problems } = file.parse(readPkgConfig);
    for (const { line, message } of problems) out.error(message, { line });
    for (const module of provides) out.capability(capabilityOf(module), { line: module.line });
  },
});
