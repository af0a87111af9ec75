import { parseDesktopEntry } from '../src/formats/desktop-entry.js';
import { defineMethod } from '../src/method.js';
import { readCommand } from '../src/shell/index.js';

const ACTION = { need: 'feature', needReason: 'only an action of the desktop entry runs it' } as const;

export default defineMethod({
  run(file, _out, context) {
    const { commands, tryExec } = parseDesktopEntry(file.textSync());
    const probed = tryExec ? [tryExec] : [];
    for (const { argv, line, isAction } of commands) {
      readCommand({ argv }, { file: file.path, line, probed, ...(isAction ? ACTION : {}) }, context);
    }
  },
});
