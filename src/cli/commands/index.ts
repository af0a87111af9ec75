import { UsageError } from '../../model/errors.js';
import { COMMAND_FOLDERS, folderOf } from '../../model/paths.js';
import { Indexes } from '../../resolve/indexes.js';
import { Workspace } from '../../runner/workspace.js';
import type { Command } from '../command.js';
import { INDEXES, VERBOSITY, libraryOptions } from '../options.js';
import { printLines } from '../terminal.js';

export const index: Command = {
  name: 'index',
  operands: '',
  summary: "Print the host's commands as a contents index",
  options: { ...INDEXES, ...VERBOSITY },
  examples: [['$0 index > commands.tsv', 'Save an index for --index commands.tsv']],
  async run(_, args) {
    const { contentsLines } = await import('../../resolve/contents.js');
    const options = libraryOptions(args);
    const folders = new Set([
      ...(options.path ?? []).map((folder) => folder.replace(/\/+$/, '')),
      ...COMMAND_FOLDERS,
    ]);
    const matches = (path: string): boolean => folders.has(folderOf(path));
    const indexes = new Indexes(new Workspace(options).host, options.indexes);
    const answers = await indexes.query({ paths: new Set(), matches }, options.log);
    // Of several indexes that know a path, the first counts.
    const owners = new Map(
      answers.reverse().flatMap((answer) => [...answer.owners].filter(([path]) => matches(path))),
    );
    if (owners.size === 0 && (await indexes.areEmpty())) {
      throw new UsageError('no dpkg or rpm database was found');
    }
    printLines(contentsLines(owners));
    return 0;
  },
};
