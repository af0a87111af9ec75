/** A small archive with modules of each language, and tables of code with what `check` says of it. */
import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, deb } from './checking.js';
import { aptRoot } from './repositories.js';

const LIB = '/usr/lib/x86_64-linux-gnu';
export const GEMS = '/usr/share/rubygems-integration/all';
export const SITE = '/usr/lib/python3/dist-packages';
const FILES = {
  runtimes: [
    'ruby',
    'node',
    'php',
    'gjs',
    'qml',
    'perl',
    'zsh',
    'awk',
    'curl',
    'cp',
    'rm',
    'cat',
    'start-stop-daemon',
  ].map((name) => `/usr/bin/${name}`),
  gawk: ['/usr/bin/gawk'],
  'python3-gi': [`${SITE}/gi/__init__.py`],
  gtk3: [`${LIB}/girepository-1.0/Gtk-3.0.typelib`, `${LIB}/girepository-1.0/Gdk-3.0.typelib`],
  gtk4: [`${LIB}/girepository-1.0/Gtk-4.0.typelib`, `${LIB}/girepository-1.0/Gdk-4.0.typelib`],
  'ruby-thor': [
    `${GEMS}/gems/thor-1.2/lib/thor.rb`,
    `${GEMS}/gems/thor-1.2/lib/thor/util.rb`,
    `${GEMS}/specifications/thor-1.2.gemspec`,
  ],
  'ruby-thor-extra': [
    `${GEMS}/specifications/thor-extra-1.gemspec`,
    `${GEMS}/gems/thor-extra-1/lib/thor/pry.rb`,
  ],
  'ruby-json': ['/usr/lib/ruby/vendor_ruby/json.rb'],
  'node-a': ['/usr/share/nodejs/a/package.json'],
  'node-scoped': ['/usr/share/nodejs/@scope/b/package.json'],
  'php8.2-mbstring': { files: ['/usr/lib/php/20220829/mbstring.so'], fields: 'Provides: php-mbstring\n' },
  'php-mbstring': { fields: 'Depends: php8.2-mbstring\n' },
  'php-intl': ['/usr/lib/php/20220829/intl.so'],
  'php-log': ['/usr/share/php/Log/autoload.php'],
  controls1: [`${LIB}/qt5/qml/QtQuick/Controls/qmldir`],
  controls2: [`${LIB}/qt5/qml/QtQuick/Controls.2/qmldir`],
  controls6: [`${LIB}/qt6/qml/QtQuick/Controls/qmldir`],
  'libz-dev': ['/usr/include/zlib.h'],
  'libc6-dev': ['/usr/include/stdio.h'],
  words: ['/usr/share/dict/words'],
  'ca-certificates': ['/usr/share/ca-certificates/mozilla/ISRG_Root_X1.crt'],
  accounts: ['/usr/share/dbus-1/system-services/org.freedesktop.Accounts.service'],
  'python3-gdbm': ['/usr/lib/python3.11/lib-dynload/_gdbm.cpython-311-x86_64-linux-gnu.so'],
  'python3.11-venv': ['/usr/lib/python3.11/ensurepip/__init__.py'],
  'python3-venv': { fields: 'Depends: python3.11-venv\n' },
  'python3-sgmllib3k': [`${SITE}/sgmllib.py`],
  'python3-pil': [`${SITE}/Pillow-9.4.0.egg-info/PKG-INFO`],
};
const apt = { root: aptRoot({ ...ARCHIVE, ...FILES }), indexes: ['apt'] };

/** `files` is the text of the package's command, or a table. Notes are given only with their rule. */
export async function found(files, options) {
  const members = typeof files === 'string' ? { 'usr/bin/demo': files } : files;
  const { checked } = await check(deb(members, 'Depends: runtimes, python3, python3-gi'), {
    ...apt,
    ...options,
  });
  const shown = checked[0].problems.filter(({ kind }) => kind !== 'unresolved' && kind !== 'indirect');
  return shown
    .map(({ level, dependency, rule }) => `${dependency} ${level === 'error' ? level : rule}`)
    .join(', ');
}

export function cases(title, head, rows) {
  describe(title, () => {
    test.each(rows)('%s', async (code, expected, more = {}) => {
      expect(await found({ 'usr/bin/demo': `${head}\n${code}\n`, ...more })).toBe(expected);
    });
  });
}
