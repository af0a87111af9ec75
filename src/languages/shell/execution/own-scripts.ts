/** Running a script of a source tree. It is followed where it is run, so it has its caller's guards and folder. */
import { SHELLS, interpreterNamed } from '../knowledge/interpreters.js';
import { programKey, withStep } from '../state/facts.js';
import { type Outcome, type State, assign, opaque } from '../state/state.js';
import { Flag, type Value, constantOf, isKnown, valueOf } from '../state/values.js';
import type { Executor } from './executor.js';
import { absolutePath } from './folders.js';
import type { Call } from './frame.js';
import { invoke } from './invocation.js';
import { taskOf } from './operands.js';
import { runProgram } from './programs.js';
import { inNewShell } from './strings.js';

/** Undefined if the command runs no such script. */
export function runOwnScript(
  executor: Executor,
  value: Value,
  call: Call,
  state: State,
): Outcome | undefined {
  const { surroundings, frame, records } = executor;
  const key = programKey(value.text);
  const reader = interpreterNamed(key);
  const at = reader ? taskOf(reader, call.args).script : value.text.includes('/') ? 0 : undefined;
  const name = at === undefined ? undefined : at === 0 ? value.text : constantOf(call.args[at]);
  const given = name === undefined ? undefined : absolutePath(executor, name, state);
  const found =
    given && isKnown(given) ? surroundings.ownFile(given, reader && reader === SHELLS) : undefined;
  if (!found) return undefined;

  const { path, script } = found;
  const site = reader ? withStep(call.site, key) : call.site;
  if (reader) runProgram(executor, value, call, state);
  records.uses.push(frame.useOf(reader ? 'source' : 'command', path, path, site, state, undefined, false));
  if (!script) return opaque(state);
  inNewShell(executor, call.node, state, call.args.slice(at! + 1), (entry) => {
    const { args, traces, restriction } = entry;
    const named = assign(entry, '0', [valueOf(path, Flag.none)]);
    return invoke(
      executor,
      { callee: script, args, site, traces, restriction, isConditional: false },
      assign(named, 'PWD', executor.read(state, 'PWD')),
    );
  });
  return opaque(state);
}
