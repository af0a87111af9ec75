import { UsageError } from '../../model/errors.js';
import { suggestion } from '../../model/suggestion.js';
import { followLinks, untakenFiles } from '../../pipeline/named-files.js';
import { orderedDiagnostics } from '../../report/order.js';
import { argvFileAction } from '../../core/argv-file-action.js';
import { idOf } from '../../core/job.js';
import { defineCommand } from '../command.js';
import { analyseNamed, printDependencies, setUpGenerator } from '../generator.js';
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
    const taken = new Set<string>();
    const all = await setUpGenerator(args, {
      picked: (path) => taken.add(path),
      sets: [set],
      methods: '',
      reqMethods: '',
      provMethods: '',
      ...(args.force ? { force: true, skipDocs: false, skip: [], reqSkipList: [], provSkipList: [] } : {}),
    });
    const method = all.found.find((candidate) => candidate.name === name && candidate.set === set);
    if (!method) {
      const ids = all.found.map(idOf).sort();
      throw new UsageError(
        `no method is named '${id}'; the methods are ${ids.join(', ')}${suggestion(id, ids)}`,
      );
    }
    const setup = { ...all, methods: [method] };
    const type = set === 'prov' ? 'provides' : 'requires';
    if (files.length === 0) return printDependencies(await analyseNamed(setup, files, args), type, args);
    const paths: string[] = [];
    await argvFileAction((path) => paths.push(path), { args: files });
    const outcome = await analyseNamed(setup, await followLinks(setup, method, paths), args);
    const diagnostics = orderedDiagnostics([
      ...outcome.diagnostics,
      ...untakenFiles(setup, method, outcome.files, taken),
    ]);
    return printDependencies({ ...outcome, diagnostics }, type, args);
  },
});
