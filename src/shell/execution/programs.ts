/** Running an external program, and what the few that matter to the analysis do. */
import { baseName, folderOf } from '../../model/paths.js';
import { normalName, probeFor, probePrograms, siteOf } from '../conditions/probes.js';
import { INQUIRIES, LOCATORS, PATH_TOOLS, STANDARD_UTILITIES } from '../knowledge/programs.js';
import { WRAPPERS } from '../knowledge/wrappers.js';
import { presence, programKey } from '../state/facts.js';
import { type Outcome, type State, mapOutcome, opaque, succeeded, withPrinted } from '../state/state.js';
import { guardOf } from '../state/traces.js';
import { ANYTHING, Flag, UNKNOWN, type Value, isKnown, withFlags, withText } from '../state/values.js';
import type { Simple } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { runWrapped } from './wrappers.js';

const PLAIN_NAME = /^[A-Za-z_][\w.+-]*$/;

/** Whether it is the name of a program whose arguments tell nothing. */
export function isPlainProgram(name: string, state: State): boolean {
  return (
    !WRAPPERS.has(name) &&
    !LOCATORS.has(name) &&
    (state.output === undefined || !PATH_TOOLS.has(name)) &&
    PLAIN_NAME.test(name)
  );
}

/**
 * Whether the command runs a program to see if it is there. An `inquiry` is `prog --version 2>/dev/null`. An
 * `attempt` is any other run that is silent and tested: it is a probe only if its success leads to another run.
 */
function probeKindOf({ words, discards }: Simple, isTested: boolean): 'inquiry' | 'attempt' | undefined {
  const request = words[1]?.literal ?? '';
  if (INQUIRIES.has(request) && words.length <= (request[0] === '-' ? 2 : 3)) return 'inquiry';
  return isTested && discards === 'all' ? 'attempt' : undefined;
}

function runPathTool({ surroundings }: Executor, key: string, { args }: Call, state: State): Outcome {
  const { prints, options } = PATH_TOOLS.get(key)!;
  const applies = options.test(
    args
      .slice(1, -1)
      .map((values) => values[0]!.text)
      .join(),
  );
  const apply = (path: string): string => {
    if (prints === 'name') return baseName(path);
    return path[0] !== '/' ? UNKNOWN : prints === 'folder' ? folderOf(path) : surroundings.realPath(path);
  };
  const printed = args.at(-1)!.map((value) => {
    const text =
      applies && isKnown(value.text) && !(value.flags & Flag.lookedUp) ? apply(value.text) : UNKNOWN;
    return withFlags(withText(value, text || UNKNOWN), value.flags & Flag.lineage);
  });
  return succeeded(withPrinted(state, printed));
}

/** Notes the use of a program, whose name is known, and follows what it runs. */
export function runProgram(executor: Executor, value: Value, call: Call, state: State): Outcome {
  const { frame } = executor;
  const isPath = value.text[0] === '/';
  const name = isPath ? normalName(value.text) : value.text;
  const key = isPath ? programKey(name) : name;
  const site = value.origin ? siteOf(value, call.site) : call.site;
  const wrapper = WRAPPERS.get(key);
  // After a wrapper, the words of the command are no longer the program's own.
  const mayProbe =
    call.node.discards !== undefined &&
    call.reach === 'functions' &&
    (!wrapper || wrapper.isTool) &&
    !STANDARD_UTILITIES.has(key);
  const kind =
    mayProbe && !guardOf(state.traces, key)
      ? probeKindOf(call.node, frame.isTested && state.output === undefined)
      : undefined;
  const probe = kind && presence(name, 'program', site, kind === 'attempt');
  if (value.text !== executor.programName) {
    if (frame.returns) executor.inputs.programs.push(key);
    executor.records.uses.push(
      frame.useOf('command', name, key, site, state, probe, call.reach === 'functions' && frame.isOwnShell),
    );
  }

  const wrapped = wrapper && runWrapped(executor, wrapper, key, call, state);
  if (probe) return mapOutcome(probeFor(state, [probe], true), (after) => withPrinted(after, ANYTHING));
  if (wrapped) return wrapped;
  if (call.args.length <= 1) return opaque(state);
  if (LOCATORS.has(key)) return probePrograms(executor, call.args.slice(1), call.site, state, 'path');
  return state.output !== undefined && PATH_TOOLS.has(key)
    ? runPathTool(executor, key, call, state)
    : opaque(state);
}
