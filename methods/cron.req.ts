import { parseCrontab } from '../src/formats/crontab.js';
import { daemonOf } from '../src/formats/daemons.js';
import { defineMethod } from '../src/method.js';
import { isKindOf } from '../src/model/distribution.js';
import { isSystemShell } from '../src/model/paths.js';

export default defineMethod({
  run(file, out, context) {
    // What lies in cron.daily and its kin is a program, which other methods read.
    const isTable = /\/cron\.d\/|\/crontab$/.test(file.path);
    if (context.target && isKindOf(context.target, 'debian') && !/\/[\w-]+$/.test(file.path)) {
      return out.note("Debian's cron runs only files whose names have letters, digits, _ and - (skip)");
    }
    out.role('plug-in');
    const { jobs, problems } = parseCrontab(isTable ? file.textSync() : '');
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { code, line } of jobs) out.shell({ code }, { line });
    for (const shell of new Set(jobs.map((job) => job.shell))) {
      if (shell && !isSystemShell(shell.path)) {
        out.command(shell.path, { line: shell.line, explanation: 'SHELL names it', cautious: true });
      }
    }
    const daemon = jobs.length > 0 || !isTable ? daemonOf('cron', context.target) : undefined;
    if (daemon) out.capability(daemon, { circumstances: ['host'] });
  },
});
