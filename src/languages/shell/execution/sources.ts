/** `.` and `source`. */
import { normalize } from 'node:path';
import { LIMITS } from '../../../model/limits.js';
import { COMMAND_FOLDERS } from '../../../model/paths.js';
import { hasLostFolder, probeFor, siteOf } from '../conditions/probes.js';
import { withOsRelease } from '../conditions/systems.js';
import { OS_RELEASE } from '../knowledge/systems.js';
import { hasWildcard } from '../expansion/patterns.js';
import { LIBRARY_FUNCTIONS, PREFIXED_LIBRARY, SETTINGS_FILE } from '../knowledge/libraries.js';
import { presence, programKey } from '../state/facts.js';
import { joinOutcomes } from '../state/join.js';
import { type Outcome, type State, either, mapOutcome } from '../state/state.js';
import {
  Flag,
  type Value,
  type Values,
  constantOf,
  firstFields,
  isKnown,
  withText,
} from '../state/values.js';
import type { Script, Simple } from '../syntax/tree.js';
import { forEachChoice } from './choices.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { invoke } from './invocation.js';
import { SHOWN_LENGTH } from './strings.js';

/** The files of the package that a glob matches, else the value itself. */
export function expandGlob({ surroundings }: Executor, value: Value): Values {
  const { text } = value;
  const paths = text[0] === '/' && hasWildcard(text) && isKnown(text) ? surroundings.glob(text) : [];
  return paths.length > 0 ? paths.map((path) => withText(value, path)) : [value];
}

/** Whether the script is ready for the file to be missing. In sh, a `.` that fails ends the script. */
function isTried({ isBash }: Executor, { words, discards, otherwise }: Simple): boolean {
  const name = words[0]!.literal;
  if (name !== 'source' && name !== 'command' && !(name === '.' && isBash)) return false;
  return discards !== undefined || otherwise?.words[0]?.literal === name;
}

function includeScript(executor: Executor, script: Script, { args, site }: Call, state: State): Outcome {
  const { procedures, records } = executor;
  let depth = 0;
  if (executor.budget.depth > LIMITS.sourceDepth) {
    procedures.forEach(({ isActive }, callee) => (depth += Number(isActive && !('body' in callee))));
  }
  if (depth >= LIMITS.sourceDepth) {
    records.errors.push({ ...site, message: `files source each other more than ${LIMITS.sourceDepth} deep` });
    return either(state);
  }
  const outcome = invoke(
    executor,
    {
      callee: script,
      args: args.length > 2 ? args.slice(2) : state.args,
      site,
      traces: state.traces,
      restriction: state.restriction,
      isConditional: false,
    },
    state,
  );
  // An administrator may have edited a file under /etc, and with it whether it lets the script go on.
  const stops = Math.min(outcome.ok.unreachable, outcome.fail.unreachable) > state.unreachable;
  return stops && script.path.startsWith('/etc/') ? joinOutcomes(outcome, either(state)) : outcome;
}

/** Defines the functions of another package's file, as far as they are known. */
function includeForeign(executor: Executor, paths: readonly string[], entry: State): State {
  const { surroundings, functions } = executor;
  if (OS_RELEASE.test(paths[0]!)) {
    executor.knowsSystem = true;
    return withOsRelease(entry, executor.target);
  }
  let names: ReadonlySet<string> | undefined;
  for (const path of paths) names ??= surroundings.hostFunctions(path);
  functions.isOpen ||= names === undefined;
  names ??= LIBRARY_FUNCTIONS.get(paths[0]!.replace(/^\/usr/, ''));
  functions.hasUnread ||=
    names === undefined && !SETTINGS_FILE.test(paths[0]!) && !PREFIXED_LIBRARY.test(paths[0]!);
  let state = entry;
  for (const name of names ?? []) state = functions.defineBodiless(name, state);
  return state;
}

function includeFile(executor: Executor, value: Value, call: Call, state: State): Outcome {
  const { records, frame } = executor;
  const { text } = value;
  const site = siteOf(value, call.site);
  executor.relyOn(value);
  const folder = text.includes('/') && text[0] !== '/' ? constantOf(executor.read(state, 'PWD')) : '';
  if (folder === undefined || !isKnown(text) || hasWildcard(text) || hasLostFolder(value)) {
    executor.functions.isOpen = true;
    executor.functions.hasUnread ||= !SETTINGS_FILE.test(`${text} ${call.node.words[1]?.text}`);
    if (!state.unreachable) {
      records.skip('dynamic', call.node.words[1]?.text.slice(0, SHOWN_LENGTH) ?? '.', site);
    }
    return either(state);
  }
  const name = text.includes('/') ? normalize(`${folder}/${text}`) : text;
  // A name without a slash is looked for along PATH.
  const paths = name.includes('/') ? [name] : COMMAND_FOLDERS.map((bin) => `${bin}/${name}`);
  let script: Script | undefined;
  for (const path of paths) script ??= executor.surroundings.library(path);
  const probe = isTried(executor, call.node) && !script ? presence(name, 'file', site) : undefined;
  const circumstance = script
    ? undefined
    : name.startsWith('/etc/') && !LIBRARY_FUNCTIONS.has(name)
      ? 'local-file'
      : frame.status === 'tested' && frame.isTested
        ? 'silenced'
        : undefined;
  // A file that this pass of a loop skips is not needed. It is still read, for the functions called after it.
  if (!(state.unreachable && value.flags & Flag.looped)) {
    records.uses.push(frame.useOf('source', name, programKey(name), site, state, probe, false, circumstance));
  }
  executor.inputs.programs.push(programKey(name));
  if (script) return includeScript(executor, script, call, state);
  return mapOutcome(probe ? probeFor(state, [probe], true) : either(state), (after) =>
    includeForeign(executor, paths, after),
  );
}

export function source(executor: Executor, call: Call, state: State): Outcome {
  const operand = call.args[call.args[1]?.[0]?.text === '--' ? 2 : 1];
  if (!operand) return either(state);
  const files = firstFields(operand).flatMap((value) => expandGlob(executor, value));
  const hasDefault = files.some(({ text }) => isKnown(text));
  const choices = files.filter(
    ({ text, flags }) => !hasDefault || isKnown(text) || !(flags & Flag.inherited),
  );
  return forEachChoice(executor, choices, state, (value, entry) => includeFile(executor, value, call, entry));
}
