// The same logic gets the same rule in every language. RUN stands for a call of `tool`.
import { describe, expect, test } from 'vitest';
import { found } from '../support/languages.js';

const LANGUAGES = {
  sh: ['#!/bin/sh', 'tool -a b'],
  python: [
    '#!/usr/bin/python3\nimport os, shutil, signal, subprocess, sys',
    'subprocess.run(["tool", "-a"])',
  ],
  perl: ['#!/usr/bin/perl', 'system("tool -a")'],
  ruby: ['#!/usr/bin/ruby', 'system("tool -a")'],
  node: [
    "#!/usr/bin/node\nconst cp = require('child_process'), fs = require('fs');",
    'cp.execSync("tool -a")',
  ],
  php: ['#!/usr/bin/php\n<?php', 'exec("tool -a")'],
};

/** One branch in each language but the shell. */
const when = (python, perl, ruby, node, php) => ({
  python: `if ${python}:\n  RUN`,
  perl: `if (${perl}) { RUN; }`,
  ruby: `if ${ruby} then RUN end`,
  node: `if (${node}) { RUN }`,
  php: `if (${php}) { RUN; }`,
});

const ROWS = [
  [
    'a test for Linux',
    'error',
    {
      sh: '[ "$(uname -s)" != Linux ] || RUN',
      ...when(
        'sys.platform != "win32"',
        '$^O ne "MSWin32"',
        'RUBY_PLATFORM !~ /mingw/',
        'process.platform !== "win32"',
        'PHP_OS_FAMILY !== "Windows"',
      ),
    },
  ],
  [
    'the side opposite a failure',
    'error',
    {
      sh: 'if ready; then RUN; else exit 2; fi',
      python: 'if ready():\n  RUN\nelse:\n  raise OSError()',
      perl: 'unless (ready()) { die "no"; } else { RUN; }',
      ruby: 'if ready then RUN else abort "no" end',
      node: 'if (ready()) { RUN } else { throw new Error() }',
      php: 'if (ready()) { RUN; } else { die("no"); }',
    },
  ],
  [
    'giving up without it',
    'error',
    {
      sh: 'command -v tool >/dev/null || exit 1',
      python: 'path = shutil.which("tool")\nif path is None:\n  sys.exit("no tool")',
      perl: 'my $path = `which tool`;\ndie "no tool" unless $path;',
      ruby: 'system("which tool") or abort "no tool"',
      node: 'try { cp.execSync("command -v tool") } catch { process.exit(1) }',
      php: 'if (!exec("which tool")) { exit(1); }',
    },
  ],
  [
    'a probe',
    'probed',
    {
      sh: 'command -v tool && RUN',
      ...when(
        'os.system("command -v tool") == 0',
        '`which tool`',
        'system("type tool")',
        'cp.execSync("which tool")',
        'shell_exec("which tool")',
      ),
    },
  ],
  [
    'a file that may be there',
    'if-present',
    {
      sh: '[ -f /etc/a.conf ] && RUN',
      ...when(
        'os.path.isfile("/etc/a.conf")',
        '-f "/etc/a.conf"',
        'File.file?("/etc/a.conf")',
        'fs.existsSync("/etc/a.conf")',
        'is_file("/etc/a.conf")',
      ),
    },
  ],
  [
    'an option',
    'option',
    {
      sh: '[ "$1" = --sync ] && RUN',
      ...when('args.sync', '$opts{sync}', 'options[:sync]', 'args.sync', '$opts["sync"]'),
    },
  ],
  [
    'an option in an expression',
    'option',
    {
      python: 'x = None if not args.sync else RUN',
      perl: 'my $x = $opts{sync} && RUN;',
      ruby: 'x = options[:sync] ? RUN : nil',
      node: 'const x = args.sync ? RUN : 0',
      php: '$x = $opts["sync"] ? RUN : 0;',
    },
  ],
  [
    'an early return',
    'option',
    {
      sh: 'f() { [ -n "$SYNC" ] || return; RUN; }; f',
      python: 'def f():\n  if not args.sync:\n    return\n  RUN\nf()',
      perl: 'sub f { return unless $opts{sync}; RUN; } f();',
      ruby: 'def f\nreturn unless options[:sync]\nRUN\nend\nf',
      node: 'function f() { if (!args.sync) return; RUN } f()',
      php: 'function f() { if (!$opts["sync"]) return; RUN; } f();',
    },
  ],
  [
    'a setting',
    'setting',
    when(
      'config.mode == "a"',
      '$config{mode} eq "a"',
      'config[:mode] == "a"',
      'config.mode === "a"',
      '$config["mode"] === "a"',
    ),
  ],
  ['any other test', 'condition', when('ready()', 'ready()', 'ready', 'ready()', 'ready()')],
  [
    'the desktop',
    'environment-choice',
    {
      sh: '[ "$XDG_CURRENT_DESKTOP" = KDE ] && RUN',
      ...when(
        'os.getenv("XDG_CURRENT_DESKTOP")',
        '$ENV{XDG_CURRENT_DESKTOP}',
        'ENV["XDG_CURRENT_DESKTOP"]',
        'process.env["XDG_CURRENT_DESKTOP"]',
        'getenv("XDG_CURRENT_DESKTOP")',
      ),
    },
  ],
  [
    'a checkout',
    'checkout',
    {
      sh: '[ -d .git ] && RUN',
      ...when(
        'os.path.isdir(".git")',
        '-d ".git"',
        'Dir.exist?(".git")',
        'fs.existsSync(".git")',
        'is_dir(".git")',
      ),
    },
  ],
  [
    'help',
    'help',
    {
      sh: 'case $1 in --help) RUN ;; esac',
      ...when(
        'arg == "--help"',
        '$arg eq "--help"',
        'arg == "--help"',
        'arg === "--help"',
        '$arg === "--help"',
      ),
    },
  ],
  [
    'another system',
    'other-system',
    {
      perl: 'RUN if $^O =~ /bsd/ && $x;',
      ruby: 'RUN if RUBY_PLATFORM =~ /bsd/',
      node: 'if (process.platform === "freebsd") RUN',
      php: 'if (PHP_OS === "FreeBSD") RUN;',
    },
  ],
  [
    'a subcommand',
    'one-subcommand',
    {
      sh: 'case $1 in a) RUN ;; b) : >b ;; c) : >c ;; *) exit 1 ;; esac',
      python: 'if cmd == "b":\n  b()\nelif cmd == "a":\n  RUN\nelse:\n  sys.exit(1)',
      perl: 'if ($cmd eq "b") { b(); } elsif ($cmd eq "a") { RUN; } else { die; }',
      ruby: 'if cmd == "b" then b elsif cmd == "a" then RUN else abort end',
      node: 'if (cmd === "b") b(); else if (cmd === "a") RUN; else process.exit(1)',
      php: 'if ($cmd === "b") { b(); } elseif ($cmd === "a") { RUN; } else { exit(1); }',
    },
  ],
  [
    'the way out of an error',
    'error-path',
    {
      sh: 'if broken; then RUN; exit 1; fi',
      python: 'if broken():\n  RUN\n  sys.exit(1)',
      perl: 'broken() and do { RUN; exit 1; };',
      ruby: 'if broken then RUN; exit 1 end',
      node: 'if (broken()) { RUN; process.exit(1) }',
      php: 'if (broken()) { RUN; exit(1); }',
    },
  ],
  [
    'a second try',
    'fallback',
    {
      sh: 'work a || RUN',
      python: 'try:\n  work()\nexcept ValueError:\n  RUN',
      perl: 'try { work() } catch { RUN; };',
      ruby: 'begin; work; rescue ArgumentError; RUN; end',
      node: 'try { work() } catch { RUN }',
      php: 'try { work(); } catch (Exception $e) { RUN; }',
    },
  ],
  [
    'a caught call',
    'caught',
    {
      python: 'try:\n  RUN\nexcept OSError:\n  pass',
      perl: 'sub f { RUN; } eval { f() };',
      ruby: 'begin; RUN; rescue Errno::ENOENT; end',
      node: 'function f() { RUN } try { f() } catch {}',
    },
  ],
  [
    'a named handler of a signal',
    'signal',
    {
      sh: 'h() { RUN; }; trap h INT',
      python: 'def h(a, b):\n  RUN\nsignal.signal(signal.SIGTERM, h)',
      perl: 'sub h { RUN; }\n$SIG{TERM} = \\&h;',
      ruby: 'def h; RUN; end\nSignal.trap("TERM") { h }',
      node: 'function h() { RUN }\nprocess.once("SIGTERM", h)',
      php: 'function h() { RUN; }\npcntl_signal(SIGTERM, "h");',
    },
  ],
  [
    'a function in a table',
    'in-function',
    {
      python: 'def f():\n  RUN\nmenu = {"a": f}',
      perl: 'sub f { RUN; }\nmy %menu = (a => \\&f);',
      ruby: 'def f; RUN; end\nMENU = { a: :f }',
      node: 'function f() { RUN }\nconst menu = { a: f }',
      php: 'function f() { RUN; }\n$menu = ["a" => "f"];',
    },
  ],
  [
    'a function that nothing names',
    'uncalled',
    {
      sh: 'f() { RUN; }',
      python: 'def f():\n  RUN',
      perl: 'sub f { RUN; }',
      ruby: 'def f; RUN; end',
      node: 'function f() { RUN }',
      php: 'function f() { RUN; }',
    },
  ],
];

describe.each(ROWS)('%s gives %s', (_, rule, cells) => {
  test.each(Object.entries(cells))('in %s', async (language, code) => {
    const [head, call] = LANGUAGES[language];
    expect(await found(`${head}\n${code.replace('RUN', call)}\n`)).toBe(`tool ${rule}`);
  });
});
