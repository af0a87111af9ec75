import { POLICIES } from '../../policy/settings.js';
import { defineCommand } from '../command.js';
import { choice, flag } from '../option-types.js';
import { installFiles, removeFiles } from '../setup-files.js';
import { say } from '../terminal.js';

export const rpmSetup = defineCommand({
  name: 'rpm-setup',
  operands: 'DIR',
  summary: "Make rpmbuild use reqprov, by writing two files into rpm's folder",
  options: {
    policy: choice('The policy of every build that sets none', POLICIES),
    remove: flag('Delete the two files again'),
  },
  examples: [['$0 rpm-setup --policy safe /usr/lib/rpm', 'For every build on this host']],
  async run([folder = ''], { policy, remove }) {
    const { PLUGIN_FILES, pluginFiles } = await import('../../rpm/plugin/plugin-files.js');
    if (remove) return removeFiles(folder, PLUGIN_FILES);
    const status = installFiles(folder, pluginFiles(policy));
    if (!policy) {
      say(
        'reqprov: the policy is strict, which may add Requires that block an install; --policy safe does not',
      );
    }
    return status;
  },
});
