import { getOrCreate } from '../../../model/collections.js';
import { withStep } from '../state/facts.js';
import { type Outcome, type State, assign, mapOutcome, succeeded, withField } from '../state/state.js';
import { type Values, asScalar, withText } from '../state/values.js';
import type { Executor } from './executor.js';
import type { Call } from './frame.js';
import { isUndefined } from './functions.js';
import { runCode } from './strings.js';

/** Follows a command whose name is an alias with the given text. */
export function expandAlias(
  executor: Executor,
  name: string,
  text: Values,
  { args, site, node }: Call,
  state: State,
): Outcome {
  const alias = executor.functions.aliases.get(name)!;
  const code = text.map((value) =>
    withText(value, /[;&})]\s*$/.test(value.text) ? value.text : `${value.text} "$@"`),
  );
  alias.isUsed = alias.isActive = true;
  const outcome = runCode(
    executor,
    code,
    withStep(site, `alias ${name}`),
    node,
    withField(state, 'args', args.slice(1)),
  );
  alias.isActive = false;
  return mapOutcome(outcome, (after) => withField(after, 'args', state.args));
}

/** What the name stands for here. `isUndefined` marks the case that it is no alias. */
export function aliasText(executor: Executor, name: string, state: State): Values | undefined {
  const alias = executor.functions.aliases.get(name);
  const text = alias?.isActive === false ? executor.read(state, alias.key) : undefined;
  return text?.every(isUndefined) ? undefined : text;
}

export function alias(executor: Executor, call: Call, entry: State): Outcome {
  let state = entry;
  for (const values of call.args.slice(1)) {
    const name = /^([^\s=]+)=/.exec(values[0]?.text ?? '')?.[1];
    if (name === undefined) continue;
    const text = values.map((value) => ({
      ...asScalar(value),
      text: asScalar(value).text.slice(name.length + 1),
      flags: 0,
    }));
    const defined = getOrCreate(executor.functions.aliases, name, () => ({
      key: `alias ${name}()`,
      isUsed: false,
      isActive: false,
    }));
    state = assign(state, defined.key, text);
    // An alias that the script never uses is there for whoever sources it.
    executor.later(text, call.site, state, (then) => {
      if (defined.isUsed) return;
      expandAlias(executor, name, text, { ...call, args: [] }, then);
      defined.isUsed = false;
    });
  }
  return succeeded(state);
}

export function unalias({ functions: { aliases } }: Executor, { args }: Call, entry: State): Outcome {
  const names = args.slice(1).map((values) => values[0]!.text);
  const removed = names.includes('-a')
    ? [...aliases.values()]
    : names.flatMap((name) => aliases.get(name) ?? []);
  return succeeded(removed.reduce((state, { key }) => assign(state, key, undefined), entry));
}
