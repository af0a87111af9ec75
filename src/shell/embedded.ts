/** Commands in files that are no shell scripts. */
import type { Details } from '../method.js';
import type { EmbeddedCommand } from '../model/embedded-command.js';
import { shellQuoted } from '../model/text.js';
import { programKey } from './state/facts.js';
import { UNKNOWN } from './state/values.js';
import { parseScript } from './syntax/parse.js';
import type { Script } from './syntax/tree.js';
import type { Verdict } from './verdicts/verdict.js';

/** Where the command stands, and what the file around it says of all that it runs. */
export interface Setting extends Pick<Details, 'weak' | 'explanation' | 'need' | 'needReason' | 'doubt'> {
  file: string;
  line: number;
  /** Programs that the file looks for before it runs them. */
  probed?: readonly string[];
}

export function parseCommand(command: EmbeddedCommand, { file, line }: Setting): Script {
  if ('argv' in command) return parseScript(`exec -- ${command.argv.map(shellQuoted).join(' ')}`, file, line);
  const script = parseScript(command.code, file, line);
  // A hole may close a quote or a bracket, so only the plain words at the beginning are certain.
  return script.syntaxError && command.code.includes(UNKNOWN)
    ? parseScript(command.code.replace(/["'`(|&;<>].*/s, UNKNOWN), file, line)
    : script;
}

export function inSetting(verdict: Verdict, { weak = false, explanation, probed = [] }: Setting): Verdict {
  if (verdict.kind !== 'command' && verdict.kind !== 'source' && verdict.kind !== 'one-of') return verdict;
  if (verdict.weak) return verdict;
  if (weak) return { ...verdict, weak, explanation };
  if (probed.some((name) => programKey(name) === programKey(verdict.name))) {
    return { ...verdict, weak: true, explanation: 'the file looks for it before it runs it' };
  }
  return { ...verdict, explanation: verdict.explanation ?? explanation };
}
