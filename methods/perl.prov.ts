import { readPerl } from '../src/languages/perl/module.js';
import { defineMethod } from '../src/method.js';

export default defineMethod({
  run(file, out) {
    for (const [name, { line, version }] of file.parse(readPerl).packages) {
      out.capability(version ? `perl(${name}) = ${version}` : `perl(${name})`, { line });
    }
  },
});
