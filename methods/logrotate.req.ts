import { daemonOf } from '../src/formats/daemons.js';
import { parseLogrotate } from '../src/formats/logrotate.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out, context) {
    const { commands, problems } = parseLogrotate(file.textSync());
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { command, line } of commands) out.shell(command, { line });
    const daemon = daemonOf('logrotate', context.target);
    if (daemon) out.capability(daemon, { circumstances: ['host'] });
  },
});
