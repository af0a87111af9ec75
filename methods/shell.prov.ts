import { FUNCTION_LIST_HEADER, readFunctionList } from '../src/languages/shell/function-list.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const list = file.parse(readFunctionList);
    if (!list) {
      return out.warn(`is ignored, as it does not begin with '${FUNCTION_LIST_HEADER}'`, { line: 1 });
    }
    const folder = file.path.slice(0, file.path.lastIndexOf('/'));
    for (const [name, line] of list.functions) out.capability(`${folder}(${name})`, { line });
    for (const { line, message } of list.problems) out.error(message, { line });
  },
});
