import { Metadata } from '../src/languages/python/metadata.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    const { provides } = new Metadata(file.textSync(), file.path);
    if (provides) out.capability(provides.dependency, { line: provides.line });
    else out.warn('the Name field is missing', { line: 1 });
  },
});
