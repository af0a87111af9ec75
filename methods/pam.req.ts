import { parsePam } from '../src/formats/pam.js';
import { type Details, defineMethod } from '../src/method.js';

const FOLDERS = ['/usr/lib64', '/usr/lib/*-linux-*', '/lib/*-linux-*', '/lib64', '/usr/lib', '/lib'].map(
  (folder) => `${folder}/security`,
);

export default defineMethod({
  run(file, out) {
    out.role('service');
    const { modules, problems } = parsePam(file.textSync());
    for (const { line, message } of problems) out.warn(message, { line });
    for (const { name, line, isOptional, mayFail } of modules) {
      const details: Details = {
        line,
        circumstances: isOptional ? ['caught'] : mayFail ? ['failure-ignored'] : [],
        explanation: isOptional ? 'its type has a leading -' : 'PAM loads it',
      };
      // Which of the folders a path names depends on the architecture.
      const plain = name.replace(/^(?:\/usr)?\/lib[^/]*(?:\/[^/]+)?\/security\//, '');
      if (plain.startsWith('/')) out.path(name, details);
      else out.module([{ name: plain, files: [plain], folders: FOLDERS }], details);
    }
  },
});
