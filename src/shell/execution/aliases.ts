import type { Call, Shell } from './shell.js';
import { type Outcome, type State, mapOutcome, succeeded, withArguments } from '../state/state.js';
import { runCode } from './strings.js';
import { type Values, withText } from '../state/values.js';
import { Expansion } from '../expansion/words.js';

export class Aliases {
  private readonly aliases = new Map<string, { code: Values; used: boolean; active: boolean }>();

  constructor(private readonly shell: Shell) {}

  has(name: string): boolean {
    return this.aliases.has(name);
  }

  /** The `alias` builtin. */
  define(call: Call, state: State): Outcome {
    const expansion = new Expansion(this.shell, state);
    const assigned = call.node.declarations.map(({ name, words }) =>
      words.flatMap((word) =>
        expansion.scalar(word).map((value) => withText(value, `${name}=${value.text}`)),
      ),
    );
    for (const values of [...call.args.slice(1), ...assigned]) {
      const name = /^([^\s=]+)=/.exec(values[0]?.text ?? '')?.[1];
      if (name === undefined) continue;
      const code = values.map((value) => withText(value, value.text.slice(name.length + 1)));
      const alias = { code, used: false, active: false };
      this.aliases.set(name, alias);
      // An alias that the script never uses is there for whoever sources it.
      this.shell.later(state, (then) => alias.used || this.expand(name, { ...call, args: [[]] }, then));
    }
    return succeeded(state);
  }

  /** Follows the call, if the name is an alias. Within its own text it is not. */
  call(name: string, call: Call, state: State): Outcome | undefined {
    return this.aliases.get(name)?.active === false && this.shell.frame.ownShell
      ? this.expand(name, call, state)
      : undefined;
  }

  private expand(name: string, call: Call, state: State): Outcome {
    const alias = this.aliases.get(name)!;
    const code = alias.code.map((value) =>
      withText(value, /[;&})]\s*$/.test(value.text) ? value.text : `${value.text} "$@"`),
    );
    const site = { ...call.site, chain: [...call.site.chain, `alias ${name}`] };
    alias.used = alias.active = true;
    const outcome = runCode(this.shell, code, { ...call, site }, withArguments(state, call.args.slice(1)));
    alias.active = false;
    return mapOutcome(outcome, (after) => withArguments(after, state.args));
  }
}
