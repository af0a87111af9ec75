/** Commands in files that are no shell scripts. */
import type { ShellDetails } from '../../method.js';
import type { EmbeddedCommand } from '../../model/embedded-command.js';
import { PLAINLY, along } from '../../model/facts.js';
import { shellQuoted } from '../../model/text.js';
import { ROOT_TOOLS } from './knowledge/programs.js';
import { programKey } from './state/facts.js';
import { UNKNOWN } from './state/values.js';
import { parseScript } from './syntax/parse.js';
import type { Script } from './syntax/tree.js';
import type { Verdict } from './verdicts/verdict.js';
import { without } from './verdicts/ways.js';

export function parseCommand(
  command: EmbeddedCommand,
  file: string,
  { line = 1, folder }: ShellDetails,
): Script {
  const start = folder === undefined ? '' : `PWD=${shellQuoted(folder)}; `;
  if ('argv' in command) {
    return parseScript(`${start}exec -- ${command.argv.map(shellQuoted).join(' ')}`, file, line);
  }
  const script = parseScript(start + command.code, file, line);
  // A hole may close a quote or a bracket, so only the plain words at the beginning are certain.
  return script.syntaxError && command.code.includes(UNKNOWN)
    ? parseScript(command.code.replace(/["'`(|&;<>].*/s, UNKNOWN), file, line)
    : script;
}

/** Adds what the file around the code says of all that it runs. */
export function inItsFile(verdict: Verdict, details: ShellDetails): Verdict {
  const { circumstances, branches, steps, ways: given = PLAINLY, explanation, probed = [] } = details;
  const all = given.flatMap((way) =>
    verdict.ways.map((own) => along(along({ circumstances, branches, steps }, way), own)),
  );
  const key = programKey(verdict.name);
  const placed = { ...verdict, ways: ROOT_TOOLS.has(key) ? all : without(all, 'becoming-root') };
  if (
    (verdict.kind !== 'command' && verdict.kind !== 'source' && verdict.kind !== 'one-of') ||
    verdict.weak
  ) {
    return placed;
  }
  return probed.some((name) => programKey(name) === key)
    ? { ...placed, weak: 'probed', explanation: 'the file looks for it before it runs it' }
    : { ...placed, explanation: verdict.explanation ?? explanation };
}
