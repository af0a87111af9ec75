import { parseCrontab } from '../src/formats/crontab.js';
import { daemonOf } from '../src/formats/daemons.js';
import { defineMethod } from '../src/method.js';
import { readCommand } from '../src/shell/index.js';

export default defineMethod({
  run(file, out, context) {
    // What lies in cron.daily and its kin is a program, which other methods read.
    const isTable = /\/cron\.d\/|\/crontab$/.test(file.path);
    const { jobs, problems } = parseCrontab(isTable ? file.textSync() : '');
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { code, line } of jobs) readCommand({ code }, { file: file.path, line }, context);
    const daemon = jobs.length > 0 || !isTable ? daemonOf('cron', context.target) : undefined;
    if (daemon) out.capability(daemon, { need: 'feature', needReason: 'only its cron job needs it' });
  },
});
