import type { Messages } from '../../model/diagnostics.js';
import type { Tree } from '../../system/tree.js';
import type { MacroEngine } from './engine.js';
import { startEngine } from './startup.js';

export interface EngineSource {
  options: Parameters<typeof startEngine>[0] & { verbosity?: number };
  buildroot: Tree | undefined;
  messages: Messages;
}

/** An engine with a run's options and buildroot. `define` has further macros. */
export function engineFor(
  { options, buildroot, messages }: EngineSource,
  define: readonly string[] = [],
): MacroEngine {
  const engine = startEngine({
    ...options,
    define: [...(options.define ?? []), ...define],
    verbose: !!options.verbosity,
  });
  if (buildroot) engine.set('buildroot', buildroot.root);
  for (const { text } of engine.messages.splice(0)) messages.warn(text);
  return engine;
}
