import { defineCommand } from '../command.js';
import { installFiles } from '../setup-files.js';

export const rpmSetup = defineCommand({
  name: 'rpm-setup',
  operands: 'DIR',
  summary: "Make rpmbuild use reqprov, by writing two files into rpm's folder",
  options: {},
  examples: [['$0 rpm-setup /usr/lib/rpm', 'For every build on this host']],
  async run([folder = '']) {
    const { pluginFiles } = await import('../../rpm/plugin/plugin-files.js');
    return installFiles(folder, pluginFiles());
  },
});
