import { describe, expect, test } from 'vitest';
import { scanScript, shellCases } from '../support/shell.js';
import { tree } from '../support/tools.js';

describe('wrappers', () => {
  const running = [
    'sudo -Eu user -g group X=1 a',
    'sudo --user=u --group g -- a',
    'doas -u u a',
    'su - user -c a',
    'su -lc a user',
    'sudo --us u a',
    'sudo --login a',
    'timeout --sig TERM 5 a',
    'strace --output log a',
    'ltrace --output log a',
    'parallel --tmpdir t a ::: x',
    'setarch i386 -R a',
    'setarch -R a',
    'chrt -b a',
    'runcon -t type a',
    'runcon context a',
    'ip -n blue net e red a',
    'nsenter -t 1 -n a',
    'sshpass -p secret a',
    'ccache a x.c',
    'screen -dmS name a',
    'tmux new -d -s name "a x"',
    'xterm -T title -e a x',
    'xterm -e "a; exit"',
    'gnome-terminal -- a x',
    'xfce4-terminal -e "a x"',
    'gdb -batch --args a x',
    'tar -cf x -I "a -9" y',
    'tar --use-compress-prog=a -xf x',
    'sort --compress-program a x',
    'install --strip-program=a -s x y',
    'rsync -ave a x y',
    `awk 'BEGIN { system("a " x) }'`,
    `awk -F '|' '{ "a -u" | getline x; print "b|c" }'`,
    `awk '/x|"b"/ { print | "a" } # | "c"'`,
    'su --command=a user',
    'runuser -u u -- a -l',
    'runuser -l u -c a',
    'env -i -u X - Y=1 a',
    'env -S "a x"',
    'nice -n 5 a',
    'nice -10 a',
    'ionice -c2 -n 7 a',
    'chrt -f 10 a',
    'taskset -c 0,1 a',
    'nohup a',
    'setsid -w a',
    'stdbuf -oL -e 0 a',
    'timeout -k 1 --signal TERM "$t" a',
    'flock -w 5 lock a',
    'flock lock -c "a x"',
    'watch -n 1 "a x"',
    'watch -x a "; x"',
    'xargs -0rn1 -I item a item',
    'xargs -i a {}',
    'xargs --max-procs 2 a',
    'find . -name x -ok a {} \\;',
    'start-stop-daemon --start --pidfile p --exec a -- -x y',
    'start-stop-daemon -Sx x --startas a',
    'systemd-run --unit u -p X=1 a',
    'pkexec --user u a',
    'fakeroot -- a',
    'unshare -r a',
    'setpriv --reuid u a',
    'sg group -c a',
    'strace -o log a',
  ];
  const idle = [
    'sudo -v',
    'sudo -l a',
    'sudo -e a',
    'env',
    'ionice -p 1 a',
    'chrt -p 1 a',
    'taskset -p 1 a',
    'flock -n 9',
    'xargs -I a a',
    'find a -name b',
    'start-stop-daemon --stop --exec a',
    'systemd-run -M box a',
    'nice --help a',
    'ip link a',
    'nsenter -t 1 -m a',
    'ccache --set-config a',
    'parallel --dry-run a',
    'xterm -T a',
    'tar -cf x.tar.xz a',
    'tar -cf xz -C J a',
    `awk '$1 == "x" || "a" { print $1 "|" "b" }'`,
    'awk -f a',
    'ssh host a',
    'chroot /mnt a',
    'docker run image a',
    'sh script a',
  ];
  const wrapper = (line) => line.split(' ')[0];
  shellCases([
    ...running.map((line) => [`${line} runs a`, line, `a ${wrapper(line)}`]),
    ...idle.map((line) => [`${line} runs nothing here`, line, wrapper(line)]),
    [
      'nest to any depth',
      `sudo env nice xargs sh -c 'timeout 1 find . -exec a {} + -exec b {} \\;'`,
      'a b env find nice sh sudo timeout xargs',
    ],
    ['name a shell by an option', 'su -s /bin/b -c a user', '/bin/b a su'],
    [
      'tar runs its compressor',
      'tar cJf x y; tar -x --zstd; tar -tf "$1".tar.bz2; tar fC j z -x',
      'bzip2 tar xz zstd',
      { index: 'xz bzip2 zstd' },
    ],
    [
      'a compressor is weak in one of several values',
      'T="tar xf"; [ "$1" ] && T="tar xJf"; $T x',
      'tar ?xz',
      { index: 'xz' },
    ],
    [
      'the functions of an init library, without the library',
      '. /etc/init.d/functions; daemon --user u +5 a -x; action text b; status c; . /lib/lsb/init-functions; start_daemon -p f d',
      '/etc/init.d/functions /lib/lsb/init-functions a b d',
      { root: tree() },
    ],
    ['are known by their path too', '/usr/bin/env a', '/usr/bin/env a'],
    ['run the program that is named like a builtin', 'xargs kill', 'kill xargs'],
    ['end at another system', 'sudo chroot /mnt env a', 'chroot sudo'],
    ['take options from variables', 'opts=; [ "$1" ] && opts="-u user"; sudo $opts a', 'a sudo'],
  ]);
});

describe('code in strings', () => {
  shellCases([
    ['sh -c with variables in it', 'sh -ec "a $x | b > $y"; bash -o pipefail -c c', 'a b bash c sh'],
    ['sh -c with arguments', `sh -c '"$1" x' name a`, 'a sh'],
    [
      'a new shell knows only exported functions',
      'f() { :; }; g() { :; }; export -f g; bash -c "f; g"',
      'bash f',
    ],
    ['a new shell knows only exported variables', `export X=a; Y=b; sh -c '$X; $Y'`, 'a sh'],
    ['a here-document for a shell', 'sh <<E\na\nE\nsu user <<<b', 'a b sh su'],
    ['eval', 'cmd="a x"; eval "$cmd | b"; eval c "$1"; eval "$1=\\$(d)"', 'a b c d'],
    [
      'trap, with variables that are set later',
      `trap '$RM x' EXIT; trap a INT; trap - HUP; trap '' TERM; RM=b`,
      'a b',
    ],
    ['aliases, used or not', `alias x='a -l' a='a --color' y="sudo"; x; y b; alias z=c`, 'a b c sudo'],
  ]);
});

describe('variables', () => {
  shellCases([
    [
      'a constant, with options or in pieces',
      'A="a -x"; D=/opt/d; $A; "$D/b"; readonly C=c; ${C}',
      '/opt/d/b a c',
    ],
    ['the latest value', 'T=a; T=b; $T; T=c; $T; T=d; read T; $T', 'b c'],
    ['arrays', 'A=(a -x); A+=(y); "${A[@]}"; B=(x b); ${B[1]}; C=(sudo); C+=(c); "${C[@]}"', 'a b c sudo'],
    ['one element of several', 'declare -A T=([x]=a [y]=b); ${T[$1]}', '?a ?b'],
    [
      'defaults',
      ': ${A:=a}; $A; ${B-"b"}; [ -z "$C" ] && C=c; $C; [ -n "$D" ] || D=d; $D; E=${1:-e}; $E',
      'a b c d e',
    ],
    [
      'preferences',
      '${EDITOR:-a}; : ${PAGER:=b}; $PAGER; [ -z "$BROWSER" ] && BROWSER=c; $BROWSER; x=${VISUAL:-${EDITOR:-d}}; $x',
      '?a ?b ?c ?d',
    ],
    ['a preference that the script fixes', 'PAGER=a; $PAGER', 'a'],
    ['several values', 'if [ "$1" ]; then T=a; else T=b; fi; $T; sudo $T', 'sudo ?a ?b'],
    ['several values with one program', 'if [ "$1" ]; then T="a -1"; else T="a -9"; fi; $T', 'a'],
    ['a lookup', 'A=$(command -v a); $A; B=`which b`; "$B"; $(type -P c) x', 'a b c which'],
    [
      'loops over words',
      'for t in a b; do $t; done; L="c d"; for t in $L; do "$t"; done; for t in {e,f}; do $t; done',
      'a b c d e f',
    ],
    ['a word that a case keeps from running', 'for t in x y a; do case $t in a) $t;; esac; done', 'a'],
    ['a word that is skipped', 'for t in x a b; do [ $t = x ] && continue; env $t; done', 'a b env'],
    [
      'a loop in a branch not taken',
      'f() { if [ "$1" = x ]; then for t in a b; do $t; done; fi; }; f y',
      'a b',
    ],
    ['names beside a use of PATH', 'for t in a $(dirname $PATH) b; do $t; done', 'a b dirname'],
    ['a value that a loop sets for its next pass', 'T=a; while read x; do $T; T=b; done', 'a b'],
    ['local scope', 'T=a; f() { local T=b; g; }; g() { $T; }; h() { local U=c; }; f; h; $T; $U', 'a b'],
    ['a subshell keeps its values', 'T=a; (T=b); x=$(T=c); echo | T=d; $T', 'a'],
    ['a function sets a global', 'init() { T=a; }; init; $T', 'a'],
    ['a function prints a name', 'tool() { case $1 in x) echo a ;; y) echo b ;; esac; }; $(tool y)', 'b'],
    ['an optional prefix', 'S=; [ "$1" ] && S=sudo; $S a; R=; [ "$2" ] && R=echo; $R b', 'a b ?sudo'],
    ['an empty value does not make a command of an argument', 'T=; [ "$1" ] && T=a; $T file', 'a'],
    ...['echo -en "\\n\\b"', 'echo "\\t"', 'echo -e "\\x0a\\012"'].map((command) => [
      `the letters of escapes are not in IFS: ${command}`,
      `IFS=$(${command}); T=bntx0; $T`,
      'bntx0',
      { index: 'bntx0' },
    ]),
    [
      'a prefix with too many values does not lose its later words',
      `case $1 in ${Array.from({ length: 14 }, (_, i) => `${i}) P="nice -n${i} chroot /mnt" ;;`).join(' ')} esac; $P a`,
      'nice',
    ],
    ['fields that IFS parts', 'L=a:b; IFS=:; for t in $L; do $t; done', 'a b'],
    [
      'a search along command folders',
      'for d in /sbin /bin; do [ -x $d/a ] && T=$d/a; done; [ -n "$T" ] && $T',
      '?a',
    ],
    ['a part of a value, or its lower case', 'T=xAB; U=${T:1:1}; ${U,,}', 'a', { index: 'a' }],
    ['a default after ||', 'T=$(a get || echo b); "$T"', 'a b'],
    ['$SUDO from the environment, and no other', '$SUDO a; ${SUDO_CMD:-} b; $TOOL c', 'a b'],
    ['set --', 'set -- a "$@"; "$@"', 'a'],
  ]);

  test('what cannot be known is listed as dynamic', async () => {
    const { skipped, packages } = await scanScript(
      '"$1"\n$HOME/bin/x\nsudo "$tool" y\n. "$conf"\neval "$code"',
    );
    expect(packages[0].requires).toEqual(['sudo']);
    expect(skipped.map(({ line, reason }) => [line, reason])).toEqual(
      [2, 3, 4, 5, 6].map((line) => [line, 'dynamic']),
    );
    expect(skipped[2].command).toBe('"$tool"');
  });
});

describe('functions that run their arguments', () => {
  const padding = 'echo; '.repeat(40);
  shellCases([
    ['whatever they are named', 'x() { "$@"; }; run() { echo "$@"; }; x a; run b', 'a'],
    [
      'after shift, or by position',
      'f() { shift 2; $*; }; g() { local c=$2; $c; }; h() { "${@:2}"; }; f x y a; g x b; h x c',
      'a b c',
    ],
    [
      'through other functions, wrappers and eval',
      'f() { sudo "$@"; }; g() { f "$@"; }; h() { eval "$1"; }; g a; h "b | c"',
      'a b c sudo',
    ],
    [
      'after options',
      'f() { while [ "$#" -gt 0 ]; do case $1 in -q) shift ;; -t) shift 2 ;; *) break ;; esac; done; "$@"; }; f -q -t x a y; f b',
      'a b',
    ],
    ['each of them', 'f() { for c; do $c; done; }; f a b', 'a b'],
    [
      'however long they are and however often called',
      `f() { ${padding} "$@"; }; f a; f b; f c; f d; f e; f g`,
      'a b c d e g',
    ],
    [
      'a variable that keeps changing, where it names the command',
      `f() { ${padding} $T "$N"; }; ${[...'abcdeg'].map((name) => `T=${name} N=${name}; f`).join('; ')}`,
      'a b c d e g',
    ],
    [
      'an argument that runs only in a late call',
      `f() { ${padding} [ "$1" = -r ] && sudo "$3"; }; ${'f x y z; '.repeat(5)} f p q; f s t; f -r x a`,
      'a sudo',
    ],
    [
      'what a long function sets, at each call',
      `f() { ${padding} N=$N.; T=a; }; ${'f; T=x; '.repeat(5)} f; $T`,
      'a',
    ],
    [
      'only with a certain option',
      `f() { ${padding} [ "$1" = -r ] && $2; }; f x a; f y a; f z a; f w a; f -r b`,
      'b',
    ],
  ]);

  test('the finding stands at the call, with the chain', async () => {
    const { findings } = await scanScript('as_root() { sudo "$@"; }\nas_root xargs gzip');
    expect(findings.find(({ command }) => command === 'gzip')).toMatchObject({
      line: 3,
      chain: ['as_root()', 'sudo', 'xargs'],
    });
  });
});

describe('sourced files', () => {
  const lib = { '/usr/lib/d/lib': 'f() { a; }\n' };
  const withFiles = (files, more) => ({ files, ...more });
  shellCases([
    ...[
      '. /usr/lib/d/lib',
      'D=/usr/lib; source "$D/d/lib"',
      '. "${D:-/usr/lib/d}/lib"',
      '. "${0%/*}/../lib/d/lib"',
      '. "${BASH_SOURCE[0]%/*}/../lib/d/lib"',
      'cd /usr/lib/d && . ./lib',
      'cd /usr/lib/d; cd /etc; cd -; . ./lib',
      'pushd /usr/lib/d; pushd /etc; popd; . ./lib',
      'for x in /usr/lib/d/*; do . "$x"; done',
    ].map((line) => [line, `${line}; f`, 'a', withFiles(lib)]),
    [
      'found by dirname and pwd',
      'D=$(cd "$(dirname "$(readlink -f "$0")")/.." && pwd); . "$D/lib/d/lib"; f',
      'a dirname readlink',
      withFiles(lib),
    ],
    [
      'but not one that the loop skips',
      'for x in none lib; do [ $x = none ] && continue; . /usr/lib/d/$x; f; done',
      'a',
      withFiles(lib),
    ],
    [
      'found along PATH',
      '. lib.sh; f; . other.sh',
      'a other.sh',
      withFiles({ '/usr/bin/lib.sh': 'f() { a; }\n' }),
    ],
    [
      'through a symlink',
      '. /usr/lib/link; f',
      'a',
      withFiles({ ...lib, '/usr/lib/link': { link: '/usr/lib/d/lib' } }),
    ],
    ['in a cycle', '. /l/x; g', 'a b', withFiles({ '/l/x': '. /l/y; a\n', '/l/y': '. /l/x; g() { b; }\n' })],
    ['share their variables', 'U=b; . /l/x; $T', 'a b', withFiles({ '/l/x': 'T=a; $U\n' })],
    ['share their probes', '. /l/x; have a && a', '?a', withFiles({ '/l/x': 'have() { type "$1"; }\n' })],
    [
      'a library function that is only called under a guard',
      '. /l/x.sh; type a && f',
      '?a',
      withFiles({ '/l/x.sh': 'f() { a; }\n' }),
    ],
    [
      'of another package, with its functions from the host',
      '. /l/x; f; g; a',
      '/l/x a',
      { root: tree({ '/l/x': '. /l/y\nf() { b; }\n', '/l/y': 'g() { c; }\n' }) },
    ],
    [
      'guarded by a file test',
      '[ -r /e/a ] && . /e/a; if test -f /e/b; then . /e/b; fi; [ ! -e /e/c ] || . /e/c; [ -d /e/d ] && . /e/d/x',
      '',
    ],
    ['demanded by a file test', '[ -r /e/a ] || exit 1; . /e/a; [ -f /e/data ] || exit 1', '/e/a'],
    ['tried in turn', 'source /e/a 2>/dev/null || source /e/b || exit 1', '(/e/a or /e/b)'],
    ['tried quietly', '. /e/a 2>/dev/null || true', ''],
    ['tried by sh, which cannot go on', '#!/bin/sh\n. /e/a 2>/dev/null || true\n', '/e/a'],
    [
      'again after a subshell',
      '(. /l/x); . /l/x; f',
      'a',
      withFiles({ '/l/x': `${'echo\n'.repeat(60)}f() { a; }\n` }),
    ],
    ['one of two', 'if [ -f /e/a ]; then . /e/a; else . /e/b; fi', '(/e/a or /e/b)'],
    [
      "an unrelated script's function hides nothing",
      'f',
      'a f',
      withFiles({ '/usr/lib/d/x.sh': 'f() { a; }\n' }),
    ],
    [
      "an unresolved source may be any of the package's libraries",
      '. "$1"; f; g',
      'a g',
      withFiles({ '/usr/lib/d/x.sh': 'f() { a; }\n', '/usr/bin/other': '#!/bin/sh\ng() { :; }\n' }),
    ],
    [
      "a hook knows the package's libraries",
      '. /usr/lib/d/lib',
      'a b',
      withFiles({ ...lib, '/etc/d/hooks.d/10': '#!/bin/sh\nf; b\n' }),
    ],
  ]);

  test("a library's commands are reported at its own lines", async () => {
    const { findings } = await scanScript('. /usr/lib/d/lib; f', withFiles(lib));
    expect(findings).toMatchObject([{ dependency: 'a', file: '/usr/lib/d/lib', line: 1 }]);
  });
});
