import { parseSysusers } from '../src/formats/sysusers.js';
import { defineMethod } from '../src/method.js';
import { isKindOf } from '../src/model/distribution.js';

export default defineMethod({
  run(file, out, { target }) {
    out.role('service');
    for (const { name, line } of parseSysusers(file.textSync()).requires) {
      if (target && isKindOf(target, 'debian')) {
        out.skip(name, 'excluded', { line, explanation: 'no Debian package provides accounts' });
      } else out.capability(name, { line, provider: null, explanation: 'the line adds a user to a group' });
    }
  },
});
