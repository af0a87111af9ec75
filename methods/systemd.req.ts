import { parseUnit } from '../src/formats/systemd.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  async run(file, out) {
    const { commands, hasOwnRoot, problems } = parseUnit(await file.text());
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { program, line, optional } of commands) {
      if (hasOwnRoot) {
        out.skip(program, 'excluded', { line, explanation: 'the unit runs in a root of its own' });
      } else if (/[%$]/.test(program)) out.skip(program, 'dynamic', { line });
      else {
        out.command(program, {
          line,
          weak: optional,
          explanation: optional ? 'it has the - prefix' : 'the unit runs it',
        });
      }
    }
  },
});
