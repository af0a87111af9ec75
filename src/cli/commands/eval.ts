import { InputError } from '../../model/errors.js';
import { HOLE } from '../../model/text.js';
import { defineCommand } from '../command.js';
import { INDEXES, MACROS, VERBOSITY, libraryOptions } from '../options.js';
import { printLines, say } from '../terminal.js';

export const evaluate = defineCommand({
  name: 'eval',
  operands: 'EXPRESSION...',
  summary: 'Expand rpm macros, to debug a spec or an attribute',
  options: { ...MACROS, root: INDEXES.root, ...VERBOSITY },
  examples: [["$0 eval -D 'greet() Hello, %1' '%greet you'", 'Try a parametric macro']],
  async run(expressions, args) {
    const { startEngine } = await import('../../rpm/macros/startup.js');
    const options = libraryOptions(args);
    const engine = startEngine({ ...options, verbose: !!options.verbosity });
    let status = 0;
    for (const expression of expressions) {
      const result = await engine
        .withLua(() => engine.expand(expression))
        .catch((error: unknown) => {
          if (error instanceof InputError) return error;
          throw error;
        });
      for (const { level, text } of engine.messages.splice(0)) {
        if (level === 'echo') printLines([text]);
        else if (level !== 'doubt') say(level === 'warning' ? `reqprov: warning: ${text}` : text);
      }
      if (typeof result === 'string') printLines([result.replaceAll(HOLE, '')]);
      else {
        say(`reqprov: error: ${result.message}`);
        status = 1;
      }
    }
    return status;
  },
});
