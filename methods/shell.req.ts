import { defineMethod } from '../src/method.js';
import { addShellScript, finishShellScripts } from '../src/languages/shell/index.js';

export default defineMethod({
  run: (file, _out, context) => addShellScript(file, context),
  finish: (_out, context) => finishShellScripts(context),
});
