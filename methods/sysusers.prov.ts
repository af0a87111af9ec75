import { parseSysusers } from '../src/formats/sysusers.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const { provides, problems } = parseSysusers(file.textSync());
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { name, line } of provides) out.capability(name, { line });
  },
});
