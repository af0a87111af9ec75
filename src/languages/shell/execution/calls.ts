/** A command whose name may be a function's. */
import { siteOf } from '../conditions/probes.js';
import { LIBRARY_WRAPPERS } from '../knowledge/libraries.js';
import { type Site, withStep } from '../state/facts.js';
import { joinOutcomes } from '../state/join.js';
import { type Outcome, type State, mapOutcome, opaque, restricted, withField } from '../state/state.js';
import { type Traces, extend, guardOf } from '../state/traces.js';
import {
  type Arguments,
  Flag,
  Restriction,
  INHERITED,
  type Origin,
  type Value,
  type Values,
  restrictionOf,
} from '../state/values.js';
import { isRuledOut } from './choices.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { isUndefined } from './functions.js';
import { invoke } from './invocation.js';
import { runWrapped } from './wrappers.js';

/** What the name may be here: see `FunctionTable.resolve`. */
export function functionsNamed(executor: Executor, name: string, state: State): Values | undefined {
  const { functions } = executor;
  const key = functions.keyOf(name);
  return functions.resolve(name, key === undefined ? INHERITED : executor.read(state, key), executor.frame);
}

/** The arguments as the function sees them. */
function bind(args: Arguments, site: Site): Arguments {
  let origin: Origin;
  const bound = ({ text, flags, facts, origin: earlier }: Value): Value => ({
    text,
    flags: flags & Flag.literal ? (flags & ~Flag.literal) | Flag.exact : flags,
    facts,
    origin: earlier ?? origin,
  });
  const result: Values[] = [];
  for (let i = 1; i < args.length; i++) {
    origin = { site, isWidened: false };
    result.push(args[i]!.map(bound));
  }
  return result;
}

/** A definition inside a branch exists only if the probes on the way to it came out as they did. */
function tracesFor({ facts }: Value, { traces }: State): Traces {
  const news =
    facts.length === 0 ? facts : facts.filter(({ key, present }) => !present || !guardOf(traces, key));
  return news.length === 0 ? traces : extend(traces, [news]);
}

function callOne(
  executor: Executor,
  name: Value,
  target: Value,
  call: Call,
  state: State,
  isConditional: boolean,
): Outcome {
  const { functions } = executor;
  const callee = functions.definitionOf(target);
  const site = siteOf(name, call.site);
  executor.records.skip('function', name.text, site, callee?.script.path !== site.file);
  if (callee === undefined) {
    const wrapper = LIBRARY_WRAPPERS.get(name.text);
    return wrapper ? runWrapped(executor, wrapper, `${name.text}()`, call, state) : opaque(state);
  }
  if (state.unreachable) return opaque(state);
  // With its own file out of scope, a function's variables are unknown: it must be followed again there.
  if (functions.scripts.has(callee.script)) functions.libraries.called.add(callee);
  const args = call.args.length > 1 ? bind(call.args, withStep(call.site, `${name.text}()`)) : [];
  return invoke(
    executor,
    {
      callee,
      args,
      site: call.site,
      traces: tracesFor(target, state),
      restriction: Math.max(state.restriction, restrictionOf(target.flags)),
      isConditional,
    },
    state,
  );
}

/** Follows each function that the name may be. Where it may be none, `otherwise` follows the command of that name. */
export function callFunction(
  executor: Executor,
  name: Value,
  targets: Values,
  call: Call,
  state: State,
  otherwise: (state: State) => Outcome,
): Outcome {
  const key = executor.functions.keyOf(name.text);
  const isConditional = key !== undefined && (state.variables.get(key)?.some(isUndefined) ?? false);
  let outcome: Outcome | undefined;
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i]!;
    if (targets.length > 1 && isRuledOut(target, state)) continue;
    let result: Outcome;
    if (!isUndefined(target)) result = callOne(executor, name, target, call, state, isConditional);
    else {
      const entry = restricted(
        withField(state, 'traces', tracesFor(target, state)),
        restrictionOf(target.flags),
      );
      result = mapOutcome(otherwise(entry), (after) =>
        withField(withField(after, 'traces', state.traces), 'restriction', state.restriction),
      );
      // The program is the less likely case, and would blur what the function does: a `die` would return.
      if (target.facts.length === 0) continue;
    }
    if (target.flags & Restriction.foreign) continue;
    outcome = outcome ? joinOutcomes(outcome, result) : result;
  }
  return outcome ?? opaque(state);
}
