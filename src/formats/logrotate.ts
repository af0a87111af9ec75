/** The scripts and programs in a configuration of logrotate(8). */
import type { EmbeddedCommand } from '../model/embedded-command.js';
import type { Problem } from '../model/errors.js';
import { withoutQuotes } from './lines.js';

const SCRIPT = /^\s*(?:firstaction|lastaction|postrotate|preremove|prerotate)\s*$/;
const PROGRAM = /^\s*(?:un)?compresscmd[\s=]+(\S+)/;

export function parseLogrotate(text: string): {
  commands: { command: EmbeddedCommand; line: number }[];
  problems: Problem[];
} {
  const result: ReturnType<typeof parseLogrotate> = { commands: [], problems: [] };
  const lines = text.split('\n');
  for (let at = 0; at < lines.length; at++) {
    const program = PROGRAM.exec(lines[at]!)?.[1];
    if (program) result.commands.push({ command: { argv: [withoutQuotes(program)] }, line: at + 1 });
    if (!SCRIPT.test(lines[at]!)) continue;
    const start = ++at;
    while (at < lines.length && !/^\s*endscript\b/.test(lines[at]!)) at++;
    if (at === lines.length) result.problems.push({ line: start, message: 'the script has no endscript' });
    else result.commands.push({ command: { code: lines.slice(start, at).join('\n') }, line: start + 1 });
  }
  return result;
}
