import { parseUdevRules } from '../src/formats/udev.js';
import { defineMethod } from '../src/method.js';
import { readCommand } from '../src/shell/index.js';

/** udev looks here for a program without an absolute path, and not along PATH. */
const FOLDERS = ['/usr/lib/udev', '/lib/udev'];

export default defineMethod({
  run(file, out, context) {
    for (const { argv, line, probed } of parseUdevRules(file.textSync())) {
      const name = argv[0]!;
      if (!/^\w[\w./+-]*$/.test(name)) readCommand({ argv }, { file: file.path, line, probed }, context);
      else {
        const weak = FOLDERS.some((folder) => probed.includes(`${folder}/${name}`));
        out.module([{ name, files: [name], folders: FOLDERS }], {
          line,
          weak,
          explanation: 'the rule runs it',
        });
      }
    }
  },
});
