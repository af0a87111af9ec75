import { describe, expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, deb, sh } from '../support/checking.js';
import { pluginArguments, generated, rpmbuild, specFor } from '../support/databases.js';
import { buildRpm } from '../support/packages.js';
import { aptRoot, repodata } from '../support/repositories.js';
import { describeWith, file, tree } from '../support/tools.js';

const LIB = '/usr/lib/x86_64-linux-gnu';
const GEMS = '/usr/share/rubygems-integration/all';
const SITE = '/usr/lib/python3/dist-packages';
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
async function found(files, options) {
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

function cases(title, head, rows) {
  describe(title, () => {
    test.each(rows)('%s', async (code, expected, more = {}) => {
      expect(await found({ 'usr/bin/demo': `${head}\n${code}\n`, ...more })).toBe(expected);
    });
  });
}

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

cases('Ruby', '#!/usr/bin/ruby', [
  ['require "thor/util"', 'ruby-thor error'],
  ['require "json"; require "pry"; require "util"', ''],
  ['=begin\nrequire "thor"\n=end\nputs <<A\nrequire "thor"\nA', ''],
  ['begin; require "thor"; rescue LoadError; end', 'ruby-thor caught'],
  ['begin; require "thor"; rescue; end', 'ruby-thor error'],
  ['begin; require "thor"; rescue LoadError; abort "no thor"; end', 'ruby-thor error'],
  ['def a; require "thor"; end', 'ruby-thor in-function'],
  ['def a; require "thor"; end; a', 'ruby-thor error'],
  ['def a; require "thor"; end; begin; a; rescue LoadError; end', 'ruby-thor caught'],
  ['autoload :Thor, "thor"', 'ruby-thor in-function'],
  ['require "thor" if RUBY_PLATFORM =~ /mingw/', 'ruby-thor other-system'],
  ['require "thor" unless RUBY_PLATFORM =~ /java/', 'ruby-thor error'],
  ['require_relative "../lib/demo/a"', 'ruby-thor error', { 'usr/lib/demo/a.rb': 'require "thor"' }],
  [
    'require File.expand_path("../../lib/demo/a", __FILE__)',
    'ruby-thor error',
    { 'usr/lib/demo/a.rb': 'require "thor"' },
  ],
  ['require "thor" # its own', '', { 'usr/lib/ruby/vendor_ruby/thor.rb': '' }],
  [
    'load Gem.activate_bin_path("demo", "demo", v)',
    'tool error',
    { [`${GEMS}/gems/demo-1/exe/demo`.slice(1)]: '#!/usr/bin/ruby\n`tool`' },
  ],
  ['T = "tool".freeze; system({ "A" => "b" }, T, "-v"); IO.popen(["other", x])', 'other error, tool error'],
  ['system "tool" if system("which tool")', 'tool probed'],
  ['case ARGV[0]\nwhen "--help" then `tool`\nend', 'tool help'],
  [
    '# a gemspec',
    'ruby-thor error',
    {
      [`${GEMS}/specifications/demo-1.gemspec`.slice(1)]:
        'Gem::Specification.new do |s|\nif s.respond_to? :add_runtime_dependency then\ns.add_runtime_dependency(%q<thor>.freeze, [">= 0"])\ns.add_development_dependency("thor-extra")\nelse\ns.add_dependency("thor-extra")\nend\nend',
    },
  ],
]);

cases('Node.js', '#!/usr/bin/node', [
  [
    "require('a/sub.js'); import('@scope/b/c'); require('node:fs'); require('fs/promises')",
    'node-a error, node-scoped error',
  ],
  ["// require('a')\nconst text = `require('a')`; other.require('a')", ''],
  ["try { require('a'); } catch {}", 'node-a caught'],
  ["try { require('a'); } catch { process.exit(1); }", 'node-a error'],
  ["function f() { require('a'); } try { f(); } catch {}", 'node-a caught'],
  ["import('a').catch(() => {})", 'node-a caught'],
  ["on('x', () => require('a'))", 'node-a in-function'],
  ["(function (f) { typeof exports === 'object' ? f(require('a')) : f(); })(() => {})", 'node-a error'],
  ["if (process.platform === 'win32') require('a')", 'node-a other-system'],
  [
    "const { spawnSync: run } = require('child_process'); run('tool', ['-v']); /a/.exec('other')",
    'tool error',
  ],
  ["import cp from 'node:child_process'; cp.execSync(`tool ${x} | other`)", 'other error, tool error'],
  [
    '// code for a browser',
    '',
    { 'usr/share/demo/www/a.js': "require('a')", 'usr/share/demo/www/b.js': "import <jsx> from 'a'" },
  ],
  [
    "require('/usr/share/demo') // through a bundled module's exports",
    'node-scoped error',
    {
      'usr/share/demo/index.js': "require('a/x')",
      'usr/share/demo/node_modules/a/package.json':
        '{ "exports": { "./*": { "import": "./no.js", "default": "./lib/*.js" } } }',
      'usr/share/demo/node_modules/a/lib/x.js': "require('@scope/b')",
      'usr/share/demo/node_modules/a/no.js': "require('child_process').exec('tool')",
    },
  ],
  [
    "require('/opt/demo/a.js') // with parts missing",
    './gone error, lost error',
    {
      'opt/demo/a.js': "require('lost'); require('./gone'); require('here')",
      'opt/demo/node_modules/here/index.js': '',
    },
  ],
  [
    '// package.json',
    'node-a listed',
    {
      'usr/share/nodejs/demo/package.json':
        '{ "dependencies": { "a": "1" }, "devDependencies": { "@scope/b": "1" } }',
    },
  ],
]);

test('a bundle of several megabytes is read for what it loads', async () => {
  const filler = 'function f(){return "require(\'lost\')"+/["]/.test(`${x}`)}\n'.repeat(60_000);
  expect(await found(`#!/usr/bin/node\n${filler}__require("a");try{require("@scope/b")}catch{}`)).toBe(
    'node-a error, node-scoped caught',
  );
});

cases('PHP', '#!/usr/bin/php\n<?php', [
  ['echo MB_STRLEN("a"); new \\Collator("en");', 'php-intl error, php-mbstring error'],
  ['// mb_strlen()\n$a->mb_strlen(); echo "mb_strlen()"; ?> mb_strlen()', ''],
  ['namespace App; new Locale();', ''],
  ['namespace App; use Locale as L; L::getDefault();', 'php-intl error'],
  ['if (function_exists("mb_strlen")) mb_substr("a", 1);', 'php-mbstring probed'],
  [
    'function f() { if (!extension_loaded("mbstring")) return; mb_substr("a", 1); } f();',
    'php-mbstring probed',
  ],
  ['if (!extension_loaded("intl")) die("no intl");', 'php-intl error'],
  ['if (!function_exists("mb_strlen")) { function mb_strlen($a) {} } mb_strlen("a");', ''],
  ['require_once "Log/autoload.php";', 'php-log error'],
  ['include "/usr/share/php/Log/autoload.php";', 'php-log failure-ignored'],
  [
    'require __DIR__ . "/../share/demo/a.php";',
    'tool error',
    { 'usr/share/demo/a.php': '<?php exec("tool $a");' },
  ],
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
  ['tool\nif (( a )) { b }\nother', 'tool error'],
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

test('an rpm repository without file lists knows modules by their capabilities', async () => {
  const packages = {
    bash: ['/bin/sh', '/usr/bin/ruby'],
    'rubygem-thor': { provides: ['rubygem(thor) = 1'] },
  };
  const rpm = file(
    buildRpm({ '/usr/bin/demo': '#!/usr/bin/ruby\nrequire "thor/util"\n' }, { requires: ['/usr/bin/ruby'] }),
    'demo.rpm',
  );
  const { checked } = await check(rpm, { indexes: [tree(repodata(packages, { filelists: false }))] });
  expect(checked[0].problems).toMatchObject([
    { level: 'error', kind: 'missing', dependency: 'rubygem-thor' },
  ]);
});

describeWith(['rpm', 'rpmbuild'], 'in rpmbuild', () => {
  const gems = ['a', 'b', 'c'].map(
    (name) => `/usr/share/gems/gems/${name}-1/lib/${name}.rb\trubygem-${name}\n`,
  );
  const index = file(`${gems.join('')}/usr/share/gems/specifications/d-1.gemspec\trubygem-d\n`);
  const files = {
    'usr/bin/demo':
      '#!/usr/bin/ruby\nrequire "a"\nrequire "unknown"\ndef f; require "b"; end\nbegin; require "c"; rescue LoadError; end\n`/usr/bin/unknown`\n',
    'usr/bin/demo.sh': sh('perl -MNo::Such -e "print 1"'),
    'usr/share/gems/specifications/demo-1.gemspec': 's.add_runtime_dependency "d"',
  };
  const build = (...args) => {
    const { rpms, status, stderr } = rpmbuild(specFor('demo', files), [
      ...pluginArguments(),
      '-D',
      `_reqprov_options --index ${index}`,
      ...args,
    ]);
    expect(status, stderr).toBe(0);
    return ['requires', 'recommends', 'suggests'].map((type) => generated(rpms.demo, type).join(' '));
  };

  test('only what is certain and known becomes Requires', () => {
    expect(build()).toEqual(['/bin/sh /usr/bin/ruby rubygem-a rubygem-d', 'rubygem-b', 'rubygem-c']);
  });

  test("the files that the host's generator reads are left to it", () => {
    const macros = file('%__rubygems_requires /bin/true\n%__rubygems_path \\\\.gemspec$\n');
    expect(build('--load', macros)[0]).toBe('/bin/sh /usr/bin/ruby rubygem-a');
  });
});
