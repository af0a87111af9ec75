import { readFileSync } from 'node:fs';
import { POLICIES } from '../../policy/settings.js';
import { ownFile } from '../../system/installation.js';
import { defineCommand } from '../command.js';
import { choice } from '../option-types.js';
import { installFiles } from '../setup-files.js';

const shared = (name: string): string => readFileSync(ownFile(`share/deb/${name}`), 'utf8');
const inPerl = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

export const debSetup = defineCommand({
  name: 'deb-setup',
  operands: 'PREFIX',
  summary: "Install dh_reqprov and its add-on, for 'dh --with reqprov'",
  options: { policy: choice('The policy of every build that sets none', POLICIES) },
  examples: [['$0 deb-setup /usr', 'For every build on this host']],
  async run([prefix = ''], { policy = '' }) {
    const command = [process.execPath, ownFile('dist/cli.cjs')].map(inPerl).join(', ');
    return installFiles(prefix, [
      [
        'bin/dh_reqprov',
        shared('dh_reqprov')
          .replace("('reqprov')", () => `(${command})`)
          .replace("$policy = ''", () => `$policy = '${policy}'`),
      ],
      ['share/perl5/Debian/Debhelper/Sequence/reqprov.pm', shared('reqprov.pm')],
    ]);
  },
});
