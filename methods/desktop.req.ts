import { parseDesktopEntry } from '../src/formats/desktop-entry.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const { commands, tryExec } = parseDesktopEntry(file.textSync());
    const probed = tryExec ? [tryExec] : [];
    out.role('application');
    for (const { argv, line, isAction } of commands) {
      out.shell({ argv }, { line, probed, circumstances: isAction ? ['option'] : [] });
    }
  },
});
