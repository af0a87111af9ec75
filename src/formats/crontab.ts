/** A system crontab, as crontab(5) has it: a time, a user, and a command that ends at the first `%`. */
import type { Problem } from '../model/errors.js';

const SETTING = /^["']?\w+["']?\s*=/;
/** cronie lets a `-` before the time keep the job out of the log. */
const JOB = /^-?(?:@\w+|[\d*~]\S*(?:\s+\S+){4})\s+\S+\s+(.+)$/s;

interface Shell {
  path: string;
  line: number;
}

/** A job's `shell` is the one that the last `SHELL=` before it names. */
export function parseCrontab(text: string): {
  jobs: { code: string; line: number; shell: Shell | undefined }[];
  problems: Problem[];
} {
  const result: ReturnType<typeof parseCrontab> = { jobs: [], problems: [] };
  let shell: Shell | undefined;
  text.split('\n').forEach((raw, index) => {
    const content = raw.trim();
    const path = /^SHELL\s*=\s*["']?(\/[^\s"']+)/.exec(content)?.[1];
    if (path) shell = { path, line: index + 1 };
    if (content === '' || content.startsWith('#') || SETTING.test(content)) return;
    const command = JOB.exec(content)?.[1];
    if (command === undefined) {
      result.problems.push({ line: index + 1, message: 'expected a time, a user and a command' });
    } else {
      result.jobs.push({
        code: command.split(/(?<!\\)%/, 1)[0]!.replaceAll('\\%', '%'),
        line: index + 1,
        shell,
      });
    }
  });
  return result;
}
