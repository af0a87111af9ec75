/** Running an external program, and what the few that matter to the analysis do. */
import { normalize } from 'node:path';
import { baseName, folderOf } from '../../model/paths.js';
import { type Fact, guardOf, isInCommandFolder, programKey } from '../state/traces.js';
import { print, probeByRunning, probePrograms } from '../conditions/probes.js';
import type { Call, Shell } from './shell.js';
import { type Outcome, type State, either, mapOutcome, succeeded, tellsOfProbe } from '../state/state.js';
import { runInNewShell } from './strings.js';
import { trialOf } from '../knowledge/utilities.js';
import { unwrap } from './unwrap.js';
import { ANYTHING, Flag, UNKNOWN, type Value, isKnown, valueOf } from '../state/values.js';
import { Expansion } from '../expansion/words.js';
import { WRAPPERS } from '../knowledge/wrappers.js';

/** The programs with which a script finds its own folder. Each maps its last argument to what it prints. */
const PATH_TOOLS = new Map<string, (path: string, options: string[], shell: Shell) => string | undefined>([
  ['dirname', (path) => (path.startsWith('/') ? folderOf(path) : undefined)],
  ['basename', (path, options) => (options.every((option) => option === '--') ? baseName(path) : undefined)],
  [
    'realpath',
    (path, options, shell) =>
      options.join().includes('relative') ? undefined : shell.sources.realPath(path),
  ],
  [
    'readlink',
    (path, options, shell) =>
      /-\w*[fem]|--canon/.test(options.join()) ? shell.sources.realPath(path) : undefined,
  ],
]);

/** Whether the arguments of a program tell anything. */
export function needsArguments(name: string, capturing: boolean): boolean {
  const key = programKey(name);
  return WRAPPERS.has(key) || key === 'which' || (capturing && PATH_TOOLS.has(key));
}

function runWrapped(shell: Shell, name: string, call: Call, state: State): Outcome {
  const site = { ...call.site, chain: [...call.site.chain, name] };
  let outcome: Outcome | undefined;
  for (const word of call.node.words) shell.calls.noteVariables(word);
  for (const wrapped of unwrap(WRAPPERS.get(name)!, call.args.slice(1))) {
    const { input } = call.node;
    if ('command' in wrapped) {
      outcome = shell.dispatch({ ...call, args: wrapped.command, site, reach: 'programs' }, state);
    } else if ('code' in wrapped) {
      outcome = runInNewShell(shell, wrapped.code, { ...call, site }, state, wrapped.args);
    } else if (input) {
      const code = new Expansion(shell, state).scalar(input.word);
      outcome = runInNewShell(shell, code, { ...call, site: { ...site, line: input.line } }, state);
    }
  }
  // `sudo which x` and `sh -c 'command -v x'` are probes too, but any wrapper may fail for reasons of its own.
  return outcome && tellsOfProbe(outcome) ? outcome : either(print(shell, state, ANYTHING));
}

/** Notes the use of a program, whose name is known, and follows what it runs. */
export function runProgram(shell: Shell, value: Value, call: Call, state: State): Outcome {
  const { text } = value;
  const name = text.startsWith('/') ? normalize(text) : text;
  const site = shell.uses.siteOf(value, call.site);
  const mayBeFunction = call.reach === 'functions' && shell.frame.ownShell;
  const key = !name.includes('/') || isInCommandFolder(name) ? baseName(name) : '';
  const { tested, capturing } = shell.frame;
  // After a wrapper, the words of the command are no longer the program's own.
  const isDirect = call.reach === 'functions' && !WRAPPERS.has(key) && !guardOf(state.trails, name);
  const trial = isDirect ? trialOf(key, call.node, tested && !capturing) : undefined;
  const fact: Fact | undefined = trial && {
    name,
    kind: 'program',
    present: true,
    site,
    attempt: trial === 'attempt',
  };
  if (text !== shell.programName[0]?.text) {
    shell.uses.run('command', name, site, state, { scope: shell.frame.scope, mayBeFunction, trial: fact });
  }

  if (fact) return mapOutcome(probeByRunning(state, fact), (after) => print(shell, after, ANYTHING));
  if (key === 'which') return probePrograms(shell, call.args.slice(1), call.site, state, 'path');
  if (WRAPPERS.has(key)) return runWrapped(shell, key, call, state);
  const tool = shell.frame.capturing && call.args.length > 1 ? PATH_TOOLS.get(key) : undefined;
  if (!tool) return either(print(shell, state, ANYTHING));
  const options = call.args.slice(1, -1).map((values) => values[0]!.text);
  const apply = ({ text: path, flags }: Value): Value =>
    valueOf(
      (isKnown(path) && !(flags & Flag.lookedUp) && tool(path, options, shell)) || UNKNOWN,
      flags & Flag.inherited,
    );
  return succeeded(print(shell, state, call.args.at(-1)!.map(apply)));
}
