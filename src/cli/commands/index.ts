import { UsageError } from '../../model/errors.js';
import { COMMAND_FOLDERS, baseName, folderOf } from '../../model/paths.js';
import { Indexes } from '../../indexes/indexes.js';
import type { Owners } from '../../indexes/package-index.js';
import { Workspace } from '../../core/workspace.js';
import { defineCommand } from '../command.js';
import { INDEXES, VERBOSITY, libraryOptions } from '../options.js';
import { printLines, say } from '../terminal.js';

export const index = defineCommand({
  name: 'index',
  operands: '',
  summary: 'Print the commands that the indexes know, as a contents index',
  options: { ...INDEXES, ...VERBOSITY },
  examples: [['$0 index --index apt > commands.tsv', 'Save all of Debian, for --index commands.tsv']],
  async run(_, args) {
    const { contentsLines } = await import('../../indexes/contents.js');
    const options = libraryOptions(args);
    const folders = new Set([
      ...(options.path ?? []).map((folder) => folder.replace(/\/+$/, '')),
      ...COMMAND_FOLDERS,
    ]);
    const warn = (message: string): void => say(`reqprov: warning: ${message}`);
    const indexes = await Indexes.open(new Workspace(options).host, options.indexes, { ...options, warn });
    const answers = await indexes.query({ paths: new Set(), folders }, () => false);
    // Of several indexes that know a command, the first counts.
    const owners: Owners = new Map();
    for (const answer of answers) {
      const known = new Set([...owners.keys()].map(baseName));
      for (const [path, ownership] of answer.owners) {
        if (folders.has(folderOf(path)) && !known.has(baseName(path))) owners.set(path, ownership);
      }
    }
    if (indexes.areEmpty && options.indexes?.every((name) => name === 'auto')) {
      throw new UsageError('no dpkg or rpm database was found');
    }
    printLines(contentsLines(owners));
    return 0;
  },
});
