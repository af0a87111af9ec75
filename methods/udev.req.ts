import { parseUdevRules } from '../src/formats/udev.js';
import { defineMethod } from '../src/method.js';

/** udev looks here for a program without an absolute path, and not along PATH. */
const FOLDERS = ['/usr/lib/udev', '/lib/udev'];

export default defineMethod({
  run(file, out) {
    for (const { argv, line, probed } of parseUdevRules(file.textSync())) {
      const name = argv[0]!;
      if (!/^\w[\w./+-]*$/.test(name)) out.shell({ argv }, { line, probed });
      else {
        const isProbed = FOLDERS.some((folder) => probed.includes(`${folder}/${name}`));
        out.module([{ name, files: [name], folders: FOLDERS }], {
          line,
          circumstances: isProbed ? ['probed'] : [],
          explanation: 'the rule runs it',
        });
      }
    }
  },
});
