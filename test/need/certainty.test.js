// An error needs a certain entry and a certain path, and what is needed is not hidden.
import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { sh } from '../support/checking.js';
import { SITE, cases, found } from '../support/languages.js';
import { buildRpm } from '../support/packages.js';
import { repodata } from '../support/repositories.js';
import { file, tree } from '../support/tools.js';

const unit = (head = '') => `[Unit]\n${head}\n[Service]\nExecStart=/usr/bin/tool\n`;
const UNITS = 'lib/systemd/system';

describe('an entry', () => {
  test.each([
    ['the only unit', { [`${UNITS}/a.service`]: unit() }, 'tool error'],
    ['one of two', { [`${UNITS}/a.service`]: unit(), [`${UNITS}/b.service`]: '' }, 'tool minor-command'],
    ['the namesake of two', { [`${UNITS}/demo@.service`]: unit(), [`${UNITS}/b.service`]: '' }, 'tool error'],
    [
      'a unit with a condition',
      { [`${UNITS}/demo.service`]: unit('ConditionVirtualization=vm') },
      'tool if-present',
    ],
    [
      'one whose condition the package meets',
      { [`${UNITS}/demo.service`]: unit('ConditionPathExists=/etc/a'), 'etc/a': '' },
      'tool error',
    ],
    [
      'a unit in an image',
      { 'usr/bin/demo': sh(''), [`usr/share/demo/image/${UNITS}/a.service`]: unit() },
      'tool unreached',
    ],
    ['a tie', { 'usr/bin/a': sh('tool'), 'usr/bin/b': sh('') }, 'tool minor-command'],
    [
      'an option of a minor command',
      { 'usr/bin/demo': sh(''), 'usr/bin/b': sh('[ -n "$A" ] && tool') },
      'tool option',
    ],
    [
      'a program that is only named',
      { 'usr/bin/demo': sh('echo /usr/lib/demo/job >a'), 'usr/lib/demo/job': sh('tool') },
      'tool condition',
    ],
    [
      'a program outside bin, before test modules',
      { 'usr/lib/demo/run': sh('tool'), 'usr/lib/demo/test/perl/A.pm': 'package A; system("other");' },
      'tool error, other test',
    ],
  ])('%s', async (_, files, expected) => expect(await found(files)).toBe(expected));
});

const many = 'cat rm cp curl awk perl ruby node php zsh gjs qml tool other';
cases('a path in shell', '#!/bin/sh', [
  ['dir=$(mktemp -d || echo /opt/x); "$dir/setup"', ''],
  ['k=; [ "$1" = -k ] && k=$2; "/opt/kernels/$k/build/sign"', ''],
  ['"${PREFIX:-/opt/x}/setup"', '/opt/x/setup error'],
  ['read -r answer; if [ "$answer" = y ]; then tool; fi', 'tool condition'],
  ['if tool --try; then how=fast; else how=slow; fi', 'tool condition'],
  ['is_on() { grep -q "$1" a; }; if is_on squash; then tool; fi', 'tool condition'],
  ['echo "$(tool -a $$ || other -p $$)"', 'other fallback, tool failure-ignored'],
  ['a=$(tool -a || exit 1)', 'tool error'],
  [
    '[ "$z" ] || z=tool; type $z || z=other; if ! cat a; then [ "$z" = other ] && exit 1; fi; $z -c',
    'tool | other error',
  ],
  ['. ~/.demo; tool -c', 'tool error'],
  ['if tool a; then ok=1; else ok=0; fi', 'tool error'],
  ['. "$(ls /usr/share/kit/* | head -n 1)"; tool -c', 'tool maybe-a-function'],
  ['[ -r /etc/os-release ] && . /etc/os-release; tool', 'tool error'],
  ['command -v tool || gone=tool; [ -z "$gone" ] || exit 1', 'tool error'],
  [`ok=1; for p in ${many}; do type $p || ok=0; done; [ $ok = 1 ] || exit 1`, 'other error, tool error'],
  ['[ -r /usr/share/dict/words ] || exit 1', 'words error'],
  ['log_end_msg 0', 'log_end_msg error'],
  ['. /etc/init.d/functions', '/etc/init.d/functions error'],
  [
    'if [ -f /etc/init.d/functions ]; then . /etc/init.d/functions; else . /lib/lsb/init-functions; fi',
    '',
    { 'lib/lsb/init-functions': '' },
  ],
]);

cases('Python', '#!/usr/bin/python3', [
  ['import demo', 'tool run-alone', { [`${SITE}/demo.py`]: '#!/usr/bin/env tool\n' }],
  [
    'import os\nc = ["tool"]\nif os.getuid():\n  c = ["other"] + c\nimport subprocess\nsubprocess.run(c)',
    'tool error',
  ],
  ['from gi.repository import Gtk\nGtk.main()', 'gtk3 error'],
]);

test("an rpm must require its scriptlets' interpreters", async () => {
  const indexes = [tree(repodata({ bash: ['/bin/sh'], tcl: ['/usr/bin/tclsh'] }))];
  const missing = async (requires) => {
    const rpm = buildRpm(
      {},
      {
        requires,
        tags: [
          [1024, 6, ['puts a']],
          [1086, 6, ['/usr/bin/tclsh']],
        ],
      },
    );
    const { checked } = await check(file(rpm, 'demo.rpm'), { indexes });
    return checked[0].problems.map(({ level, kind }) => `${level} ${kind}`);
  };
  expect([await missing([]), await missing(['/usr/bin/tclsh'])]).toEqual([['error missing'], []]);
});
