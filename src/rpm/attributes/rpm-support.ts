/** Connects rpm's macros and file attributes to an analysis. It is loaded only when they are asked for. */
import { loadFileattrs } from './fileattrs.js';
import type { MacroEngine } from '../macros/engine.js';
import { startEngine } from '../macros/startup.js';
import type { Analysis } from '../../pipeline/analysis.js';

export function engineFor(analysis: Analysis, define: readonly string[] = []): MacroEngine {
  const { options, workspace } = analysis;
  const engine = startEngine({
    ...options,
    define: [...(options.define ?? []), ...define],
    verbose: !!options.verbosity,
  });
  if (workspace.buildroot) engine.set('buildroot', workspace.buildroot.root);
  for (const { text } of engine.messages.splice(0)) analysis.warn(text);
  return engine;
}

export function addFileattrs(analysis: Analysis): void {
  const { fileattrs = [], define = [] } = analysis.options;
  const engine = engineFor(analysis);
  analysis.addMethods(loadFileattrs(engine, fileattrs, (file, message) => analysis.fail(message, file)));
  // As with rpm, the command line has the last word.
  for (const text of define) engine.define(text);
}
