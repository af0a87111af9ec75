import { basename, dirname } from 'node:path';
import { stat } from '../../system/files.js';
import { UsageError } from '../../model/errors.js';
import { suggestion } from '../../model/suggestion.js';
import { followLinks, untakenFiles } from '../../pipeline/named-files.js';
import { orderedDiagnostics } from '../../report/order.js';
import { argvFileAction } from '../../core/argv-file-action.js';
import { idOf } from '../../core/job.js';
import { defineCommand } from '../command.js';
import { analyseNamed, printDependencies, setUpGenerator } from '../generator.js';
import { flag, foremost } from '../option-types.js';
import { ANALYSIS, FILE_LIST, knownMethods } from '../options.js';

export const run = defineCommand({
  name: 'run',
  operands: 'METHOD [FILE...]',
  summary: 'Run one method, such as shell, elf.prov or ./tcl.req, whatever the rules say',
  options: foremost(['verbose', 'buildroot', 'index', 'force', 'format'], {
    ...FILE_LIST,
    force: flag('Give the method every file, also those that it would not take'),
    ...ANALYSIS,
  }),
  completions: (_, args) => knownMethods(args).map(idOf),
  examples: [['$0 run shell.req -v /usr/bin/zgrep', 'Show how each command is resolved']],
  async run([id = '', ...files], given) {
    const isPath = id.includes('/');
    if (isPath && !stat(id)?.isFile()) throw new UsageError(`there is no method file ${id}`);
    const args = isPath ? { ...given, 'methods-dir': [...(given['methods-dir'] ?? []), dirname(id)] } : given;
    const [, name, set = 'req'] = /^([\w-]+)(?:\.([\w-]+)(?:\.[cm]?[jt]s)?)?$/.exec(basename(id)) ?? [];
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
    if (isPath && (!method || basename(method.origin) !== basename(id))) {
      const cause = all.messages.all.find(({ message }) => message.includes(`/${basename(id)} `))?.message;
      throw new UsageError(
        cause ?? `${id} is no method: a program is named like tcl.req, and a module like tcl.req.js`,
      );
    }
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
