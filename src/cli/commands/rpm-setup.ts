import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf } from '../../model/errors.js';
import { defineCommand } from '../command.js';
import { printLines } from '../terminal.js';

export const rpmSetup = defineCommand({
  name: 'rpm-setup',
  operands: 'DIR',
  summary: "Make rpmbuild use reqprov, by writing two files into rpm's folder",
  options: {},
  examples: [['$0 rpm-setup /usr/lib/rpm', 'For every build on this host']],
  async run([folder = '']) {
    const { pluginFiles } = await import('../../rpm/plugin-files.js');
    for (const [name, text] of pluginFiles()) {
      const path = join(folder, name);
      try {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, text);
      } catch (error) {
        throw new Error(`cannot write ${path}: ${causeOf(error)}`, { cause: error });
      }
      printLines([path]);
    }
    return 0;
  },
});
