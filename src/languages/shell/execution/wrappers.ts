/** Follows what a wrapper runs. */
import { Expansion } from '../expansion/words.js';
import type { Wrapper } from '../knowledge/wrappers.js';
import { withStep } from '../state/facts.js';
import { type Outcome, type State, opaque, tellsOfProbe } from '../state/state.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { noteSearchPathArguments } from './search-paths.js';
import { runInNewShell } from './strings.js';
import { type Wrapped, unwrap } from './unwrap.js';

/** `step` is the wrapper's name in the chain. */
export function runWrapped(
  executor: Executor,
  wrapper: Wrapper,
  step: string,
  call: Call,
  state: State,
): Outcome {
  const { main, others } = unwrap(wrapper, call.args.slice(1));
  const { node } = call;
  if (wrapper.assignments) noteSearchPathArguments(executor, call.args);
  const run = (wrapped: Wrapped): Outcome | undefined => {
    const site = withStep(call.site, step);
    if ('command' in wrapped) {
      return executor.dispatch(
        { args: wrapped.command, site, reach: wrapper.isFunction ? 'functions' : 'programs', node },
        state,
      );
    }
    if ('code' in wrapped) return runInNewShell(executor, wrapped.code, site, node, state, wrapped.args);
    if (!node.input) return undefined;
    return runInNewShell(
      executor,
      new Expansion(executor, state).scalar(node.input.word),
      { ...site, line: node.input.line },
      node,
      state,
    );
  };
  const { frame } = executor;
  const outer = frame.choice;
  for (const other of others) {
    // `tar xJf` as one of several values makes xz as optional as naming it would.
    if (outer && 'command' in other && other.implied) {
      frame.choice = { names: [other.implied], isPreference: false, outer };
    }
    run(other);
    frame.choice = outer;
  }
  const outcome = main && run(main);
  // `sudo which x` and `sh -c 'command -v x'` are probes too, but any wrapper may fail for reasons of its own.
  return outcome && tellsOfProbe(outcome) ? outcome : opaque(state);
}
