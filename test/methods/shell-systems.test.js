import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { dpkgRoot } from '../support/databases.js';
import { scanScript, shellCases } from '../support/shell.js';
import { tree } from '../support/tools.js';

const PADDING = 'echo; '.repeat(40);
const only = { exclude: [/^(?:uname|tr|grep|cut|sed|awk|cat|lsb_release|\/etc\/os-release)$/] };

describe('only the branch for Linux counts', () => {
  shellCases(
    [
      'case $(uname -s) in Darwin|*BSD) b ;; Linux) a ;; *) c ;; esac',
      'if [ "`uname`" != Linux ]; then b; else a; fi',
      'if [ "x$(uname -o)" = xGNU/Linux ]; then a; else b; fi',
      'case $(uname -a) in *CYGWIN*) b ;; Darwin*) c ;; *x86_64*) a ;; esac',
      '[[ $OSTYPE == darwin* ]] && b; [[ $OSTYPE =~ ^(msys|cygwin) ]] || a',
      '[ "${OSTYPE:0:5}" = linux ] && a || { [ "${OSTYPE%%-*}" = darwin ] && b; }',
      'os=$(uname | tr A-Z a-z); [ $os = darwin ] && b; [ $os = linux ] && a',
      "case $(uname | sed 's/_.*//' | awk '{print tolower($0)}' | cut -c1-3) in lin) a ;; *) b ;; esac",
      'if uname -a | grep -qi bsd; then b; else a; fi',
      'os=$(uname); if echo "$os" | grep -E "^(SunOS|AIX)" >/dev/null; then b; else a; fi',
      'read -ra u <<<"$(uname -srm)"; case ${u[0]} in Linux) a ;; *) b ;; esac',
      'mac=false; [ "$(uname)" = Darwin ] && mac=true; if $mac; then b; fi; a',
      'case $(uname) in Darwin) MAC=1 ;; esac; [ -n "$MAC" ] && b; a',
      'case $(uname) in Darwin) OPEN=b ;; esac; $OPEN x; a',
      'T=a; [ "$(uname)" = SunOS ] && T=b; $T',
      'mac() { [ "$(uname)" = Darwin ]; }; f() { b; }; if mac; then f; else a; fi',
      `os=$(uname); f() { ${PADDING} [ $os = Linux ] || b; }; f; f 1; f 2; f 3; a`,
      'if [ "$(uname)" = Darwin ]; then a() { b; }; fi; a',
      'if [ "$(uname)" = Darwin ]; then type b || exit 1; . /opt/c; fi; a',
      'a; [ "$(uname)" = Darwin ] || exit 0; b',
      '[ -d /System/Library ] && b; a',
    ].map((script) => [script, script, 'a', only]),
  );
  shellCases([
    ['the architecture stays unknown', 'case $(uname -m) in arm*) a ;; *) b ;; esac', 'a b', only],
    ['so does a filter that is not followed', 'case $(uname | rev) in x) a ;; *) b ;; esac', 'a b rev', only],
    ['a probe on Linux still guards', 'if [ "$(uname)" = Linux ]; then type a || exit 0; fi; a', '?a', only],
  ]);

  test('the rest is listed as foreign', async () => {
    expect((await scanScript('[[ $OSTYPE = darwin* ]] && pbcopy')).skipped).toMatchObject([
      { command: 'pbcopy', line: 2, reason: 'foreign' },
    ]);
  });
});

describe('tests of the distribution', () => {
  const scripts = [
    'if [ -f /etc/debian_version ]; then a; elif [ -e /etc/redhat-release ]; then b; fi',
    '. /etc/os-release; case "$ID $ID_LIKE" in *debian*) a ;; *fedora*) b ;; esac',
    'if grep -qi debian /etc/os-release; then a; else b; fi',
    `case $(cat /etc/os-release | grep ^ID= | cut -d= -f2) in debian|ubuntu) a ;; *) b ;; esac`,
    'case $(lsb_release -si) in Debian|Ubuntu) a ;; *) b ;; esac',
    'os=rh; [ -f /etc/debian_version ] && os=deb; if [ $os = deb ]; then a; else b; fi',
  ];
  const targets = [
    ['debian', 'a'],
    ['ubuntu', 'a'],
    ['rocky', 'b'],
    [undefined, '?a ?b'],
  ];
  shellCases(
    targets.flatMap(([distro, expected]) =>
      scripts.map((script) => [`${distro}: ${script}`, script, expected, { ...only, distro }]),
    ),
  );
  shellCases([
    [
      'the version stays unknown',
      'if grep -q VERSION_ID=.12 /etc/os-release; then a; else b; fi',
      'a b',
      { ...only, distro: 'debian' },
    ],
    [
      'what follows them is needed everywhere',
      '[ -f /etc/debian_version ] || exit 1; a; [ -f /etc/arch-release ] && b; c',
      'a c ?b',
    ],
  ]);

  test("the target is the root's, when its database is an index", async () => {
    const root = dpkgRoot(
      { a: ['/usr/bin/a'], b: ['/usr/bin/b'] },
      { 'etc/os-release': 'ID=mine\nID_LIKE="rhel fedora"\n' },
    );
    const { packages } = await scan(tree({ 'usr/bin/x': `#!/bin/sh\n${scripts[0]}\n` }), {
      root,
      methods: 'no,shell',
    });
    expect(packages[0]).toMatchObject({ requires: ['b'], recommends: [] });
  });
});
