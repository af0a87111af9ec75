import { describe, expect, test } from 'vitest';
import { scanScript, shellCases } from '../support/shell.js';

const HAVE = 'have() { command -v "$1" >/dev/null 2>&1; }; die() { echo "$*" >&2; exit 1; }\n';
const withHelpers = (rows) =>
  shellCases(rows.map(([title, script, ...rest]) => [title, HAVE + script, ...rest]));
const spellings = (scripts, expected) => scripts.map((script) => [script, script, expected]);

describe('a command that runs only after a probe for it is weak', () => {
  withHelpers([
    ...spellings(
      [
        'command -v a && a',
        'type -p a && a',
        'hash a && a',
        '[ -x /usr/bin/a ] && a',
        'test -f /bin/a && a',
        '[[ -x /sbin/a && $1 ]] && a',
        '[ "$1" -a -x /bin/a ] && a',
        '! have a || a',
        'if ! have a; then :; else a; fi',
        'have a || exit 0; a',
        'f() { have a || return; a; }; f',
        'if ! have a; then echo skip; exit; fi; a',
        'for x in 1 2; do have a || continue; a; done',
        'while have a; do a; done',
        '[ -n "$(command -v a)" ] && a',
        '[ "$(type -p a)" ] && a',
        '[ -x "$(command -v a)" ] && a',
        '[ "$(command -v a)" != "" ] && a',
        'command -v a; if [ $? -eq 0 ]; then a; fi',
        'have a; rc=$?; [ $rc -ne 0 ] || a',
        'have a && F=1; [ -n "$F" ] && a',
        'F=no; have a && F=yes; if [ "x$F" = xyes ]; then a; fi',
        'F=1; have a || F=0; [ $F -eq 1 ] && a',
        'if have a; then F=true; else F=false; fi; if $F; then a; fi',
        'F=0; have a && F=1; ((F)) && a',
        'have a && M=on; case $M in on) a ;; esac',
        'A=$(command -v a); [ -z "$A" ] || $A',
        'A=$(command -v a || true); if [ -x "$A" ]; then "$A"; fi',
        'if A=$(command -v a); then $A; fi',
        'A=a; have $A && $A',
        'f() { g; }; g() { a; }; have a && f',
        'g() { a; }; f() { have a && g; }',
        'try() { have "$1" && "$@"; }; try a x',
        'lacks() { ! have "$1"; }; lacks a || a',
        'ok() { if have a; then return 0; fi; return 1; }; ok && a',
        'have a && trap a EXIT',
        'have a || a() { :; }; a',
        'f() { local IFS=:; for d in $PATH; do [ -x "$d/$1" ] && return 0; done; return 1; }; f a && a',
        'have a && x=$(a)',
        'if have a; then f() { a; }; else f() { :; }; fi; f',
        'have a || { [ "$1" ] && exit 1; exit 0; }; a',
        'if a --version >/dev/null 2>&1; then a x; fi',
        'if a -t x &>/dev/null; then a -d x; fi',
      ],
      '?a',
    ),
    ['which is a dependency itself', 'which a && a', 'which ?a'],
    ['through a pipe', 'type a | grep -q is && a', 'grep ?a'],
    ['behind a wrapper', 'have a && sudo a', 'sudo ?a'],
    ['by path', '[ -x /opt/a/run ] && /opt/a/run; have b && /usr/bin/b', '?/opt/a/run ?/usr/bin/b'],
    ['for each word of a loop', 'for t in a b; do have $t && $t; done', '?a ?b'],
    ['for two at once', 'if have a && have b; then a | b; fi', '?a ?b'],
    [
      'a long function, always under the guard',
      `f() { ${'echo; '.repeat(40)} a; }; ${'have a && f; '.repeat(6)}`,
      '?a',
    ],
    [
      'a program of the same package',
      'if have lvs; then vgs; cut; fi',
      'cut ?lvm',
      { index: 'lvs:lvm vgs:lvm' },
    ],
    [
      "systemd's programs on a system that runs it",
      '[ -d /run/systemd/system ] && systemctl x',
      '?systemctl',
    ],
    [
      'programs chosen by name',
      'case $1 in *.xz) xz ;; *.bz2) bzip2 | sed ;; esac; if [ "$T" = a ]; then a; fi; if [ "$T" = b ]; then b; fi',
      'sed ?a ?b ?bzip2 ?xz',
    ],
    ['a probe without a call gives nothing', 'have a && echo yes', ''],
  ]);
});

describe('a command is hard', () => {
  withHelpers([
    ...spellings(
      [
        'have a && a; a',
        'have a || a',
        'have b && a',
        'have a || echo missing; a',
        'have a || have b; a',
        'a 2>/dev/null || true',
        'if a >/dev/null 2>&1; then :; fi',
        'f() { a; }; have a && f; f',
        `f() { ${'echo; '.repeat(40)} a; }; ${'have a && f; '.repeat(6)} f`,
        '(have a || exit 0); a',
        'have a && F=1; [ -z "$F" ] && a',
        '[ -x a ] && a',
        'have a || die',
        'have a || exit 3; a',
        'if ! have a; then echo no; exit 1; fi',
        'if have a; then a; else die; fi',
        'set -e; command -v a',
        'have a || exit',
        'need() { have "$1" || die; }; need a',
        'f() { for d in ${PATH//:/ }; do [ -x "$d/$1" ] && return; done; die; }; f a',
        'f() { for d in /opt/z ${PATH//:/ }; do [ -x "$d/$1" ] && return; done; die; }; f a',
        'A=$(command -v a) || die',
        'A=$(command -v a); [ -n "$A" ] || die; $A',
        '[ -x "$(command -v a)" ] || die',
        'f() { have a || return 1; }; f || exit 1',
        'F=; have a || F=1; [ -z "$F" ] || die',
        'if have a; then a; exit; fi; exit 1',
        'fail() { exit "${2:-1}"; }; have a || fail msg',
        'a --version >/dev/null 2>&1 || die',
        'case $1 in x) have a || die ;; esac',
        'case $1 in a) a ;; b) : ;; esac',
      ],
      'a',
    ),
    ...spellings(
      [
        'for t in a b; do have $t || die; done',
        'have a && have b || die',
        'if ! have a || ! have b; then die; fi',
        'need() { for t in "$@"; do have "$t" || die; done; }; need a b',
        'm=; for t in a b; do have $t || m="$m $t"; done; [ -z "$m" ] || die',
        'm=(); for t in a b; do have $t || m+=($t); done; if [ ${#m[@]} -gt 0 ]; then die; fi',
        'hash a b || die',
        `f() { ${'echo; '.repeat(40)} have a && have b; }; f || echo no; f || echo no; f || die`,
      ],
      'a b',
    ),
    [
      'a standard utility is not probed by running it',
      'if grep x f >/dev/null 2>&1; then grep y f; fi',
      'grep',
    ],
    ['a function is not fatal by its name', 'fatal() { echo; }; have a || fatal', ''],
    ['a missing path that ends the script', '[ -x /usr/sbin/a ] || exit 5', '/usr/sbin/a'],
  ]);
});

describe('alternatives', () => {
  withHelpers([
    ...spellings(
      [
        'if have b; then b; elif have a; then a; else die; fi',
        'have b || have a || die',
        'if ! have b && ! have a; then exit 1; fi',
        'if have b; then b; else a; fi',
        'if ! have b; then a; else b; fi',
        'have b && exec b; exec a',
        'b "$u" 2>/dev/null || a "$u"',
        'b -x u || a -x u || die',
        'have b && exec b; have a && exec a; exit 1',
        'if have b; then T=b; else T=a; fi; $T',
        'T=a; have b && T=b; $T x',
        'T=$(command -v b || command -v a); $T',
        'for t in b a; do if have $t; then T=$t; break; fi; done; $T',
        'for t in b a; do have $t && T=$t && break; done; [ -n "$T" ] || die; $T',
        'f() { if have b; then b; return; fi; a; }; f',
        'if have b; then f() { b; }; else f() { a; }; fi; f',
        'have b || have a || die; if [ "$1" ]; then a; else b; fi',
      ],
      '(b or a)',
    ),
    ...[3, 9, 20].map((count) => [
      `behind a condition of ${count} probes`,
      `if [ "$1" ]${Array.from({ length: count }, (_, i) => ` || ! have p${i}`).join('')}; then
        if have a; then a; elif have b; then b; elif have c; then c; else die; fi
      fi; have a || have b || have c || die`,
      '(a or b or c)',
    ]),
    [
      'of twenty',
      `if ${Array.from({ length: 20 }, (_, i) => `have p${i}; then p${i}`).join('; elif ')}; else die; fi`,
      `(${Array.from({ length: 20 }, (_, i) => `p${i}`).join(' or ')})`,
    ],
    ['across functions', 'g() { have b || die; b; }; f() { if have a; then a; else g; fi; }; f', '(a or b)'],
    ['of three', 'if have c; then c; elif have a; then a; else b; fi', '(c or a or b)'],
    ['are weak when the script can do without all', 'if have a; then a; elif have b; then b; fi', '?a ?b'],
    ['leave what both branches run hard', 'if have a; then a | cut; else b | cut; fi', '(a or b) cut'],
    ['are not a next step on other arguments', 'a -q x || b x; mountpoint m || c m', 'a b c mountpoint'],
    ['lose a path that no index knows', 'if [ -x /opt/b ]; then /opt/b; else a; fi', 'a'],
    ['do not include a complaint', 'if have a; then a; else logger none; fi', 'logger ?a'],
    ['are needless beside a hard member', 'if have a; then a; else b; fi; b', 'b ?a'],
    ['in one package are that package', 'if have a; then a; else b; fi', 'p', { index: 'a:p b:p' }],
    ['are weak without rich dependencies', 'if have a; then a; else b; fi', '?a ?b', { richDeps: false }],
    [
      'are weak when the package ships one',
      'if have a; then a; else b; fi',
      '?a',
      { files: { '/usr/bin/b': '#!/bin/sh\n' } },
    ],
  ]);
});

describe('comments of the author', () => {
  withHelpers([
    [
      'ignore, optional and require',
      '# reqprov: ignore a /opt/b\n#reqprov: optional c\na; /opt/b; c; have d && d # reqprov: require d e',
      'd e ?c',
    ],
    [
      'in any letter case, and up to a reason',
      '# ReqProv: Ignore a -- not b\n# reqprov: optional c # nor b\na; b; c',
      'b ?c',
    ],
    ['take a member out of alternatives', '# reqprov: ignore a\nif have a; then a; else b; fi', 'b'],
    [
      'are not read in strings',
      'echo "\n# reqprov: ignore a\n"; cat <<E\n# reqprov: require b\nE\na',
      'a cat',
    ],
  ]);

  test('an unknown one gets a warning', async () => {
    expect((await scanScript('# reqprov: ingore a')).diagnostics).toMatchObject([
      { level: 'warning', line: 2, message: expect.stringContaining('ingore') },
    ]);
  });
});
