import { check } from '../../dist/index.js';
import { buildDeb } from './packages.js';
import { aptRoot } from './repositories.js';
import { file } from './tools.js';

export const sh = (code) => `#!/bin/sh\n${code}\n`;

export const ARCHIVE = {
  dash: { files: ['/bin/sh'], fields: 'Essential: yes\nPre-Depends: under-base\n' },
  'under-base': ['/usr/bin/under'],
  tool: { files: ['/usr/bin/tool'], version: '2:1.5-3' },
  'man-db': ['/usr/bin/man'],
  settings: ['/etc/settings.conf'],
  'libpam-a': ['/lib/x86_64-linux-gnu/security/pam_a.so'],
  'liba-dev': ['/usr/share/pkgconfig/a.pc'],
  other: ['/usr/bin/other'],
  wrapper: { fields: 'Depends: middle\n' },
  middle: { fields: 'Depends: tool, wrapper\nRecommends: other\n' },
  provider: { files: ['/usr/bin/provided'], fields: 'Provides: virtual, numbered (= 3)\n' },
  multi: { fields: 'Multi-Arch: allowed\n' },
  needed: { files: ['/usr/bin/needed'], fields: 'Priority: required\n' },
  user: { files: ['/usr/bin/user'], fields: 'Depends: demo\n' },
  'python3-minimal': ['/usr/bin/python3'],
  python3: { fields: 'Depends: python3-minimal\n' },
  'python3-yaml': ['/usr/lib/python3/dist-packages/yaml/__init__.py'],
  'php8.2-cli': { files: ['/usr/bin/php8.2'], fields: 'Provides: php-cli\n' },
  systemd: ['/usr/bin/systemctl'],
};

export const apt = { root: aptRoot(ARCHIVE), indexes: ['apt'] };

/** `files` is the code of its one command, or a table. */
export function deb(files, fields = '', options = {}) {
  const members = typeof files === 'string' ? { 'usr/bin/demo': sh(files) } : files;
  return file(
    buildDeb(members, { fields: fields && `${fields}\n`, ...options }),
    `${options.name ?? 'demo'}.deb`,
  );
}

/** The problems of the first package, each as `LEVEL KIND DEPENDENCY`. */
export async function problems(packages, options) {
  const { checked } = await check(packages, options);
  return checked[0].problems.map(({ level, kind, dependency }) => `${level} ${kind} ${dependency}`);
}
