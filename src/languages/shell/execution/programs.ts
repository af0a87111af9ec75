/** Running an external program, and what the few that matter to the analysis do. */
import type { Circumstance } from '../../../model/facts.js';
import { baseName, folderOf } from '../../../model/paths.js';
import { normalName, probeFor, probePrograms, siteOf } from '../conditions/probes.js';
import {
  INQUIRIES,
  MESSENGERS,
  SHELL_WORDS,
  LOCATORS,
  FILTERS,
  PATH_TOOLS,
  STANDARD_UTILITIES,
  SYSTEM_QUERIES,
} from '../knowledge/programs.js';
import { osRelease, systemAnswer } from '../conditions/systems.js';
import { DOWNLOADERS } from '../knowledge/data.js';
import { interpreterNamed } from '../knowledge/interpreters.js';
import { WRAPPERS } from '../knowledge/wrappers.js';
import { presence, programKey } from '../state/facts.js';
import { type Outcome, type State, mapOutcome, opaque, succeeded, withPrinted } from '../state/state.js';
import { guardOf } from '../state/traces.js';
import { ANYTHING, Flag, UNKNOWN, type Value, isKnown, withFlags, withText } from '../state/values.js';
import { type Simple, headOf } from '../syntax/tree.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { operandsOf } from './operands.js';
import { readsOsRelease, runFilters } from './pipelines.js';
import { runWrapped } from './wrappers.js';

const PLAIN_NAME = /^[A-Za-z_][\w.+-]*$/;

/** Whether it is the name of a program whose arguments tell nothing. */
export function isPlainProgram(name: string, state: State): boolean {
  return (
    !WRAPPERS.has(name) &&
    !LOCATORS.has(name) &&
    !DOWNLOADERS.has(name) &&
    !interpreterNamed(name) &&
    (state.output === undefined || !(PATH_TOOLS.has(name) || SYSTEM_QUERIES.has(name))) &&
    PLAIN_NAME.test(name)
  );
}

/** Whether another program gets the same arguments when this one fails. */
function hasStandIn({ functions }: Executor, { words, otherwise }: Simple): boolean {
  const other = otherwise?.words[0]?.literal;
  if (
    other === undefined ||
    other === words[0]!.literal ||
    words.length < 2 ||
    otherwise!.words.length !== words.length
  ) {
    return false;
  }
  return (
    !functions.mayKnow(other) &&
    !MESSENGERS.has(other) &&
    !SHELL_WORDS.has(other) &&
    words.every(({ text }, i) => i === 0 || text === otherwise!.words[i]!.text)
  );
}

/**
 * Whether the command runs a program to see if it is there: `prog --version 2>/dev/null`, or `a "$url" || b "$url"`.
 * An `attempt` is any other run that is silent and tested: it is a probe only if its success leads to another run.
 */
function probeKindOf(executor: Executor, node: Simple, state: State): 'probe' | 'attempt' | undefined {
  const { words, discards } = node;
  const request = words[1]?.literal ?? '';
  if (
    hasStandIn(executor, node) ||
    (discards && INQUIRIES.has(request) && words.length <= (request[0] === '-' ? 2 : 3))
  ) {
    return 'probe';
  }
  return discards === 'all' && executor.frame.isTested && state.output === undefined ? 'attempt' : undefined;
}

/** What a command shows by itself of how much the script relies on it. */
function circumstanceOf(
  { frame, functions }: Executor,
  { node, reach }: Call,
  state: State,
): Circumstance | undefined {
  const { words, discards } = node;
  const { status } = frame;
  // Under `set -e`, the script ends here without the program.
  const isFatal = state.errexit && status !== 'tested' && status !== 'lost';
  if (
    !isFatal &&
    words.length === 2 &&
    reach === 'functions' &&
    /^--(?:help|version)$/.test(words[1]!.text)
  ) {
    return 'help';
  }
  if (discards === 'errors' || discards === 'all') {
    const isHeeded =
      status === 'tested' || (status !== 'lost' && (state.errexit || headOf(status).includes('$?')));
    return isHeeded ? 'silenced' : 'failure-ignored';
  }
  // In `$(a || b)`, b gives the value in its place.
  const other = state.output && node.otherwise?.words[0]?.literal;
  if (other && !SHELL_WORDS.has(other) && other !== 'false' && !functions.mayKnow(other)) {
    return 'failure-ignored';
  }
  const mayBeCall = reach === 'functions' && frame.isOwnShell && words[0]!.literal?.includes('/') === false;
  return functions.hasUnread && mayBeCall ? 'maybe-a-function' : undefined;
}

function runQuery(executor: Executor, key: string, { args }: Call, state: State): Outcome {
  const answer = systemAnswer(
    key,
    args.slice(1).map((values) => values[0]!.text),
    executor.target,
  );
  executor.knowsSystem ||= answer !== undefined;
  // Asking for the name of the system is no probe: the script expects the program to be there.
  return answer ? succeeded(withPrinted(state, answer)) : opaque(state);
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
  const { node } = call;
  const isPath = value.text[0] === '/';
  const name = isPath ? normalName(value.text) : value.text;
  const key = isPath ? programKey(name) : name;
  const site = value.origin ? siteOf(value, call.site) : call.site;
  const wrapper = WRAPPERS.get(key);
  // After a wrapper, the words of the command are no longer the program's own.
  const mayProbe =
    call.reach === 'functions' &&
    (node.discards !== undefined || node.otherwise !== undefined) &&
    (!wrapper || wrapper.isTool) &&
    !STANDARD_UTILITIES.has(key);
  const kind = mayProbe && !guardOf(state.traces, key) ? probeKindOf(executor, node, state) : undefined;
  const probe = kind && presence(name, 'program', site, kind === 'attempt');
  if (value.text !== executor.programName) {
    if (frame.returns) executor.inputs.programs.push(key);
    executor.records.uses.push(
      frame.useOf(
        'command',
        name,
        key,
        site,
        state,
        probe,
        call.reach === 'functions' && frame.isOwnShell,
        circumstanceOf(executor, call, state),
        call.args.length > 0 ? operandsOf(executor, name, call, state) : undefined,
      ),
    );
  }

  const wrapped = wrapper && runWrapped(executor, wrapper, key, call, state);
  if (probe) return mapOutcome(probeFor(state, [probe], true), (after) => withPrinted(after, ANYTHING));
  if (FILTERS.has(key) && readsOsRelease(node)) {
    executor.knowsSystem = true;
    return runFilters(executor, [node], osRelease(executor.target), state, true);
  }
  if (wrapped) return wrapped;
  if (state.output !== undefined && SYSTEM_QUERIES.has(key)) return runQuery(executor, key, call, state);
  if (call.args.length <= 1) return opaque(state);
  if (LOCATORS.has(key)) return probePrograms(executor, call.args.slice(1), call.site, state, 'path');
  return state.output !== undefined && PATH_TOOLS.has(key)
    ? runPathTool(executor, key, call, state)
    : opaque(state);
}
