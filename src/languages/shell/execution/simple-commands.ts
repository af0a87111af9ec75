import type { Way } from '../../../model/facts.js';
import { evaluate } from '../conditions/tests.js';
import { Expansion } from '../expansion/words.js';
import { settle } from '../state/join.js';
import {
  type Outcome,
  type State,
  assign,
  failed,
  killed,
  mapOutcome,
  tellsOfProbe,
} from '../state/state.js';
import { type Arguments, Flag, valueOf } from '../state/values.js';
import { type Simple, goesOnAnyway } from '../syntax/tree.js';
import { BUILTINS, outcomeWithoutArguments } from './builtins.js';
import { dispatch } from './dispatch.js';
import type { Executor } from './executor.js';
import { mayReadData } from './operands.js';
import { isPlainProgram, runProgram } from './programs.js';
import { runAssignment } from './variables.js';

const NO_ARGUMENTS: Arguments = [];

function runAssignments(executor: Executor, { assignments }: Simple, entry: State): Outcome {
  const since = executor.history.now;
  let outcome = runAssignment(executor, assignments[0]!, entry);
  for (let i = 1; i < assignments.length; i++) {
    outcome = runAssignment(executor, assignments[i]!, settle(outcome, since));
  }
  return outcome;
}

function runWords(executor: Executor, node: Simple, entry: State): Outcome {
  const { frame } = executor;
  const name = node.words[0]!.literal;
  const isPlain = name !== undefined && !executor.functions.mayKnow(name);
  if (isPlain && node.condition) return evaluate(executor, node.condition, entry, frame.siteAt(node.line));
  const builtin = isPlain ? BUILTINS.get(name) : undefined;
  const outcomeOf = builtin && outcomeWithoutArguments(builtin, node, entry);
  const isProgram =
    isPlain &&
    !builtin &&
    isPlainProgram(name, entry) &&
    !mayReadData(node, entry) &&
    executor.inputs.loopsInCode === 0 &&
    !executor.surroundings.runsOwnScripts;
  if (!outcomeOf && !isProgram) {
    const expansion = new Expansion(executor, entry);
    const args = expansion.arguments(node.words);
    return (builtin ?? dispatch)(
      executor,
      { args, site: frame.siteAt(node.line), reach: 'functions', node },
      expansion.state,
    );
  }
  // The values of the arguments tell nothing, so only their substitutions are followed.
  let state = entry;
  if (node.isActive) {
    const expansion = new Expansion(executor, entry);
    expansion.runOnly(node.words);
    state = expansion.state;
  }
  if (outcomeOf) return outcomeOf(state);
  return runProgram(
    executor,
    valueOf(name!, Flag.literal),
    { args: NO_ARGUMENTS, site: frame.siteAt(node.line), reach: 'functions', node },
    state,
  );
}

/** Assignments before a command hold for that command only, and not yet for its own words. */
function runWithAssignments(executor: Executor, node: Simple, state: State): Outcome {
  const since = executor.history.now;
  const prepared = settle(runAssignments(executor, node, state), since);
  const outcome = runWords(executor, node, node.words[0]!.literal === undefined ? state : prepared);
  return mapOutcome(outcome, (after) =>
    node.assignments.reduce((current, { name }) => assign(current, name, state.variables.get(name)), after),
  );
}

const IGNORED: Way = { circumstances: ['failure-ignored'] };

export function runSimple(executor: Executor, node: Simple, state: State): Outcome {
  if (node.words.length === 0 && node.assignments.length === 0) return { ok: state, fail: state };
  const run =
    node.words.length === 0 ? runAssignments : node.assignments.length === 0 ? runWords : runWithAssignments;
  const outcome = goesOnAnyway(node)
    ? executor.frame.along(IGNORED, state, (entry) => run(executor, node, entry))
    : run(executor, node, state);
  if (!state.errexit || executor.frame.isTested || !tellsOfProbe(outcome)) return outcome;
  executor.exit(failed(outcome.fail));
  return { ok: outcome.ok, fail: killed(outcome.fail) };
}
