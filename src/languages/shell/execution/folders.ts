/** The builtins that change the current folder. */
import { tidyPath } from '../../../model/paths.js';
import { type Outcome, type State, assign, either, succeeded } from '../state/state.js';
import {
  ANYTHING,
  BREAK,
  Flag,
  UNKNOWN,
  type Values,
  constantOf,
  isKnown,
  valueOf,
  withText,
} from '../state/values.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';

/** It has an unknown part if the current folder is needed and not known. */
export function absolutePath(executor: Executor, text: string, state: State): string {
  return text[0] === '/' || !isKnown(text)
    ? text
    : `${constantOf(executor.read(state, 'PWD')) ?? UNKNOWN}/${text}`;
}

function moveTo(folder: Values, state: State): Outcome {
  const after = assign(assign(state, 'OLDPWD', state.variables.get('PWD')), 'PWD', folder);
  // In `$(cd "$dir" && pwd)` the failure would add an empty value, and so a false path.
  return (state.output ? succeeded : either)(after);
}

export function cd(executor: Executor, { args }: Call, state: State): Outcome {
  const folder = (args.length > 1 ? args.at(-1)! : ANYTHING).map((value) => {
    const path =
      value.text === '-'
        ? (constantOf(executor.read(state, 'OLDPWD')) ?? UNKNOWN)
        : absolutePath(executor, value.text, state);
    return withText(value, isKnown(path) ? tidyPath(path) : UNKNOWN);
  });
  return moveTo(folder, state);
}

function stackOf(executor: Executor, state: State): string[] {
  return constantOf(executor.read(state, 'DIRSTACK'))?.split(BREAK) ?? [];
}

const withStack = (state: State, stack: readonly string[]): State =>
  assign(state, 'DIRSTACK', [valueOf(stack.join(BREAK), Flag.none)]);

/** An empty entry of the stack is a folder that is not known. */
export function pushd(executor: Executor, call: Call, state: State): Outcome {
  const here = constantOf(executor.read(state, 'PWD')) ?? '';
  return cd(executor, call, withStack(state, [here, ...stackOf(executor, state)]));
}

export function popd(executor: Executor, _: Call, state: State): Outcome {
  const [top, ...rest] = stackOf(executor, state);
  return moveTo(top ? [valueOf(top, Flag.none)] : ANYTHING, withStack(state, rest));
}
