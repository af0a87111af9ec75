import { UsageError } from '../../model/errors.js';
import { suggestion } from '../../model/suggestion.js';
import { followLinks, warnOfUntaken } from '../../pipeline/named-files.js';
import { readFileList } from '../../core/argv-file-action.js';
import { idOf } from '../../core/job.js';
import { defineCommand } from '../command.js';
import { generate, prepareGenerator } from '../generator.js';
import { flag } from '../option-types.js';
import { ANALYSIS, FILE_LIST, knownMethods } from '../options.js';

export const run = defineCommand({
  name: 'run',
  operands: 'METHOD [FILE...]',
  summary: 'Run one method, such as shell.req, whatever the rules say',
  options: {
    ...FILE_LIST,
    force: flag('Give the method every file, also those that it would not take'),
    ...ANALYSIS,
  },
  completions: (_, args) => knownMethods(args).map(idOf),
  examples: [['$0 run shell.req -v /usr/bin/zgrep', 'Show how each command is resolved']],
  async run([id = '', ...files], args) {
    const [, name, set = 'req'] = /^([\w-]+)\.([\w-]+)$/.exec(id) ?? [];
    const analysis = await prepareGenerator(args, {
      sets: [set],
      methods: '',
      reqMethods: '',
      provMethods: '',
      ...(args.force ? { force: true, skipDocs: false, skip: [], reqSkipList: [], provSkipList: [] } : {}),
    });
    const method = analysis.methods.find((candidate) => candidate.name === name && candidate.set === set);
    if (!method) {
      const ids = analysis.methods.map(idOf).sort();
      throw new UsageError(
        `no method is named '${id}'; the methods are ${ids.join(', ')}${suggestion(id, ids)}`,
      );
    }
    analysis.methods = [method];
    const type = set === 'prov' ? 'provides' : 'requires';
    if (files.length === 0) return generate(analysis, type, files, args);
    const followed = await followLinks(analysis, method, await readFileList({ args: files }));
    return generate(analysis, type, followed, args, () => warnOfUntaken(analysis, method));
  },
});
