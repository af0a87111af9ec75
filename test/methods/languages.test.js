import { expect, test } from 'vitest';
import { sh } from '../support/checking.js';
import { SITE, cases, found } from '../support/languages.js';

cases('typelibs in Python', '#!/usr/bin/python3\nimport gi', [
  ['gi.require_version("Gtk", "3.0")\nfrom gi.repository import (Gtk,\n  Gdk as G)', 'gtk3 error'],
  ['gi.require_versions({"Gtk": "4.0"})', 'gtk4 error'],
  ['from gi.repository import Gtk', 'gtk4 error'],
  [
    'try: gi.require_version("Gtk", "4.0")\nexcept ValueError: gi.require_version("Gtk", "3.0")\nimport gi.repository.Gtk',
    'gtk4 | gtk3 error',
  ],
  ['try:\n  gi.require_version("Gtk", "3.0")\nexcept ValueError:\n  pass', 'gtk3 caught'],
  ['from gi.repository import Gtk # its own', '', { 'usr/lib/demo/Gtk-1.0.typelib': Buffer.from('GOBJ\0') }],
]);

cases('typelibs in GJS', '#!/usr/bin/gjs', [
  ["imports.gi.versions.Gtk = '3.0';\nconst { Gtk } = imports.gi;", 'gtk3 error'],
  ['const G = imports.gi.Gdk;', 'gtk4 error'],
  [
    "import '/usr/share/demo/a.js';",
    'gtk3 error',
    { 'usr/share/demo/a.js': "import Gtk from 'gi://Gtk?version=3.0';" },
  ],
  ["try { await import('gi://Gtk?version=3.0'); } catch {}", 'gtk3 caught'],
]);

cases('QML', '#!/bin/sh\nqml /usr/share/demo/main.qml', [
  [
    '# a major version',
    'controls2 | controls6 error',
    { 'usr/share/demo/main.qml': 'import QtQuick.Controls 2.15\nA {}' },
  ],
  [
    '# no version',
    'controls6 error',
    {
      'usr/share/demo/main.qml': 'import "parts"\nPart {}',
      'usr/share/demo/parts/Part.qml': 'import QtQuick.Controls as C\nA {}',
    },
  ],
  [
    '# comments, and a module that the program registers',
    '',
    { 'usr/share/demo/main.qml': '/* a\nimport QtQuick.Controls 1.0 */\nimport Demo 1.0\nA {}' },
  ],
]);

test.each([
  ['#ifndef DEMO_H\n#define DEMO_H 1\n# include <zlib.h>\n#endif', 'libz-dev error'],
  ['#pragma once\n#include "demo/inner.h"', 'libz-dev error'],
  ['#include <stdio.h>\n#include <vector>\n/*\n#include <zlib.h> */', 'libz-dev other-module'],
  ['#ifndef NO_ZLIB\n#include <zlib.h>\n#endif', 'libz-dev other-module'],
])('a header with %j gives %s', async (text, expected) => {
  expect(await found({ 'usr/include/demo.h': text, 'usr/include/demo/inner.h': '#include <zlib.h>' })).toBe(
    expected,
  );
});

cases('shell', '#!/bin/sh', [
  [
    'python3 -m yaml; ruby -rthor -e 1; php -r "mb_strlen(1);"',
    'php-mbstring error, python3-yaml error, ruby-thor error',
  ],
  ['if python3 -c "import yaml" 2>/dev/null; then python3 -m yaml; fi', 'python3-yaml probed-elsewhere'],
  ['python3 -m venv a', 'python3-venv error'],
  ['list=/usr/share/dict/words; cat "$list"', 'words error'],
  ['cat </usr/share/dict/words', 'words error'],
  ['[ -r /usr/share/dict/words ] && cat /usr/share/dict/words', ''],
  ['cp a /usr/share/dict/words; rm /usr/share/dict/words; curl -o /usr/share/dict/words a', ''],
  ['cp /usr/share/demo/examples/a.sh .', '', { 'usr/share/demo/examples/a.sh': sh('tool') }],
  ['awk \'{ print gensub(/a/, "b", 1) }\'', 'gawk error'],
  ['awk \'function asort(a) {} { asort(b); print "gensub(" }\'', ''],
  ['curl "https://example.org/$1"', 'ca-certificates outside-service'],
  ['curl -sk https://example.org/; curl http://example.org/', ''],
  ['start-stop-daemon --start --startas /bin/sh -- -c "exec tool"', 'tool error'],
]);

cases('zsh', '#!/usr/bin/zsh', [
  ['setopt a; print -l ~/*(N) ${(u)b}; for a b in 1 2; do tool &!\ndone', 'tool error'],
  ['[[ -x =tool ]] && tool', 'tool probed'],
  ['tool\nif (( a )) { b }\nother', '/usr/bin/demo error, tool error'],
]);

cases('Python', '#!/usr/bin/python3\nimport subprocess, sys', [
  ['def main(): subprocess.run([TOOL, "-v"])\nTOOL = "tool"\nmain()', 'tool error'],
  ['TOOL = "tool"\ndef main(TOOL): subprocess.run([TOOL])\nmain(sys.argv[1])', ''],
  ['a = []\nif x: a.append("other")\na += ["tool"]\na.extend(b)\nsubprocess.run(a)', 'tool error'],
  ['a = ["tool"]\nif x: a = ["other"]\nsubprocess.run(a)', 'other setting'],
  ['from subprocess import check_output as get\nget(args=f"tool {a}", shell=True)', 'tool error'],
  ['subprocess.run(["other"], executable="tool")', 'tool error'],
  ['def go(*a): subprocess.run(a)\ndef twice(line): go(line)\ntwice("tool")\nprint("other")', 'tool error'],
  [
    'from demo import util, names\nutil.run(["tool"])\nsubprocess.run([names.OTHER])',
    'other error, tool error',
    {
      [`${SITE}/demo/__init__.py`.slice(1)]: '',
      [`${SITE}/demo/util.py`.slice(1)]:
        'import subprocess\ndef run(cmd, **more):\n  return subprocess.run(cmd + ["-v"], **more)',
      [`${SITE}/demo/names.py`.slice(1)]: 'OTHER = "/usr/bin/other"',
    },
  ],
  ['subprocess.check_call(["which", "tool"])', ''],
  [
    'import dbm, dbm.gnu, sgmllib\nsubprocess.run([sys.executable, "-m", "venv"])',
    'python3-gdbm error, python3-sgmllib3k error, python3-venv error',
  ],
  ['def get(): import yaml\ntry: get()\nexcept ImportError: pass', 'python3-yaml caught'],
  ['def get(): import yaml\ntry: get()\nexcept ImportError: sys.exit(1)', 'python3-yaml error'],
  ['try: import sgmllib\nexcept ImportError: import html', ''],
  [
    '# Requires-Dist',
    'python3-pil listed',
    { [`${SITE}/demo-1.dist-info/METADATA`.slice(1)]: 'Name: demo\nRequires-Dist: pillow>=9' },
  ],
  ['NAME = "org.freedesktop.Accounts"\ndbus.SystemBus().get_object(NAME, "/")', 'accounts outside-service'],
  [
    'from urllib import request\nrequest.urlopen("https://example.org/" + a)',
    'ca-certificates outside-service',
  ],
]);

cases('Perl', '#!/usr/bin/perl', [
  ['my $t = "tool"; my @o = ("other", "-v"); `$t a`; system(@o, $x);', 'other error, tool error'],
  ['use constant T => "tool"; system(T, "-v");', 'tool error'],
  [
    'my $t = "tool"; $t = shift if @ARGV; system($t); my $o = "other"; sub f { my ($o) = @_; system($o) } f();',
    '',
  ],
  ['CORE::system("tool a"); readpipe("other");', 'other error, tool error'],
  ['system { "tool" } "other", "a";', 'tool error'],
]);

test('a cron file needs the shell that it names for its jobs', async () => {
  expect(
    await found({ 'etc/cron.d/demo': 'SHELL=/usr/bin/tool\n@daily root true\nSHELL=/usr/bin/other\n' }),
  ).toMatch(/^tool [\w-]+$/);
});

test('a rule turns each method off, also for one-liners', async () => {
  expect(await found(sh('ruby -rthor -e 1; node -e "require(\'a\')"'), { methods: 'yes, noruby' })).toBe(
    'node-a error',
  );
});
