import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError, findPackage, scan } from '../../dist/index.js';
import { isDependency } from '../../src/model/dependency.ts';
import { InputError } from '../../src/model/errors.ts';
import { fromBytes, toBytes } from '../../src/model/text.ts';
import { MacroEngine } from '../../src/rpm/macros/engine.ts';
import { posixRegex } from '../../src/rpm/macros/posix-regex.ts';
import { AWK_ALTERNATIVE, dpkgRoot, preamble } from '../support/databases.js';
import { LIBRARY, buildElf } from '../support/elf.js';
import { mutated, settings } from '../support/fuzzing.js';
import { executable, file, indexOf, tree } from '../support/tools.js';

const indexes = [indexOf('a b c sudo')];
const words = (text) => [...text.split(' '), ' ', '\n', '\\', '"', "'"];

/** The runner turns whatever a method throws into a diagnostic, so a crash shows as one of JavaScript's messages. */
function expectSound({ diagnostics, findings }) {
  expect(diagnostics.filter(({ internal }) => internal)).toEqual([]);
  expect(findings.filter(({ dependency }) => !isDependency(dependency))).toEqual([]);
}

const SHELL = [
  `#!/bin/bash -e\nhave() { command -v "$1" >/dev/null 2>&1; }\nrun() { local x=$1; shift; sudo -u u "$@" || return $?; }\nfor t in a {b,c}; do have $t && T=$t && break; done\n[ -n "$T" -a ! -x /bin/a ] || exit 1\nrun x \${T:-a} | xargs -I{} sh -c 'b {}'\n`,
  `#!/bin/sh\n. "$(dirname "$0")/x"; alias l='a -l'; trap 'l; b' 0\nA=(a b); A[1]+=c; while [ $# -gt 0 ]; do case $1 in a|b*) shift ;& *) eval "\${A[@]} $1";; esac; done\ncat <<E\n$(c \`b\`)\nE\n[[ $x == a && -f /y ]] && (( i++ )) # reqprov: ignore a\nset -- a; exec find . -exec "$@" \\;\n`,
];
const SHELL_TOKENS = words(
  '$( ) ${ } ` ( (( [[ ]] [ ] && || | ; ;; & <<E < > if then fi do done case esac for in while ! eval exec exit return break local declare set shift trap alias . command type sudo su -c -- = += :- "$@" $1 $x f() { time coproc select printf cd \uf8f0 \uf8f2',
);

test.each([
  ['shell', 'usr/bin/x', mutated(SHELL, SHELL_TOKENS), 600],
  ['#! lines', 'x', mutated(['#!/usr/bin/env -S -u X A="b c" a -x\n'], words('-S -- = \r #! /')), 100],
  [
    '.pc files',
    'lib/pkgconfig/x.pc',
    mutated(
      ['v=1\nName: x\nDescription: d\nVersion: ${v}\nRequires: a >= 1, \\\n b # c\nProvides: c = 2\n'],
      words('${ } $$ # , >= != : ='),
    ),
    150,
  ],
  [
    'Perl',
    'x.pm',
    mutated(
      [
        `package A 1; use B 1.0 qw(x); use parent 'C'; use if $x, D => 1; our $VERSION = '1';\nsub f { eval { require E } / 2; s{a}{b}; print <<X }\nX\n=pod\n\n=cut\n`,
      ],
      words('{ } ( ) q s / << = ; use require package v1 format __END__'),
    ),
    200,
  ],
  [
    'Python',
    'usr/lib/python3/dist-packages/x.py',
    mutated(
      [
        `import a.b as c, subprocess\ntry:\n  from . import (d,\n e)\nexcept ImportError: import f\nif sys.version_info < (3, 0) or x:\n  '''g'''\ndef h():\n  subprocess.run(['a', f"{x}"], shell=True)\n`,
      ],
      words('( ) [ ] : , # ; . import from try else if os.system( f" \t'),
    ),
    200,
  ],
  ...Object.entries({
    'lib/python3/site-packages/x.dist-info/METADATA':
      'Name: x\nVersion: 1.0a1\nRequires-Dist: a[b] (~=1.2,!=1.3.*) ; os_name == "posix"\n',
    'etc/cron.d/x': 'A=b\n* * * * * root a % b\n',
    'etc/logrotate.d/x': '/l {\ncompresscmd a\npostrotate\nb\nendscript\n}\n',
    'etc/udev/rules.d/x.rules': 'TEST!="/a", GOTO="e"\nRUN{program}+="/bin/sh -c \'a %k\'"\nLABEL="e"\n',
    'usr/share/applications/x.desktop': '[Desktop Entry]\nTryExec=a\nExec=sudo "a\\sb" %f\n',
    'etc/pam.d/x': '-auth [a=b c=d] pam_a.so x\n',
    'usr/lib/sysusers.d/x.conf': 'u a - "A b"\nm a b\n',
  }).map(([path, sample]) => [path, path, mutated([sample], words('[ ] ( ) = ; , % $ # * /')), 40]),
  [
    'units',
    'lib/systemd/system/x.service',
    mutated(['[Service]\nExecStart=-@/bin/a "b" ; \\\n#c\n b\\x20c\n'], words('[ ] = ; % - \\x')),
    100,
  ],
  ['function lists', '.provides.sh', mutated(['# shell functions provides list\na\nb # c\n']), 50],
  [
    'ELF',
    'x',
    mutated(
      [buildElf(LIBRARY), buildElf({ ...LIBRARY, bits: 32, big: true, sections: false })],
      ['\xff\xff\xff\x7f', '\0\0\0\0', '\x01'],
    ),
    400,
  ],
])('mutated %s never crash a scan or give an invalid dependency', async (_, path, contents, runs) => {
  const root = tree({ [path]: executable('') });
  const property = fc.asyncProperty(contents, async (content) => {
    writeFileSync(`${root}/${path}`, content);
    expectSound(await scan(root, { indexes }));
  });
  await fc.assert(property, settings(runs));
});

test('a mutated spec never crashes a scan', async () => {
  const sample = `${preamble('n')}%bcond_with x\n%define m(a:) %{-a*}%1\nAutoReq: yes, noperl\n%package -n s\n%if %{with x} || 1 < %[2*3]\n%files -n s -f l\n%attr(755,-,-) /usr/{bin,x}/*\n%else\n%endif\n%post -p /bin/sh\na %{m -a 1 b}\n%global __requires_exclude ^[[:alpha:]](a|b)$\n`;
  const [root, host, spec] = [tree({ 'usr/bin/x': '#!/bin/sh\na\n' }), tree(), file('')];
  const tokens = words(
    '%if %else %endif %elif %files %package %post %include %{ } %( ) %[ ] %% ? ! : -n -f -p * %dir %exclude %global %undefine %{expand: %{quote: %{sub %{rep',
  );
  const property = fc.asyncProperty(mutated([sample], tokens), async (content) => {
    writeFileSync(spec, content);
    expectSound(await scan(root, { spec, indexes, root: host }));
  });
  await fc.assert(property, settings(150));
});

test.each([
  [
    'macros',
    (text) => new MacroEngine().expand(text),
    '%define p(ab:) %{?1:%*}%{-b*}\n%p -b x y %[1 + (2 ? 3 : 4)] %{expr:"a" < "b"} %{sub abc 1 2} %[v"1" > v"2"]',
    '%{ } %[ ] %( ) %% ! ? : - / %p %{define %{global %{expand:',
  ],
  [
    'macro files',
    (text) => new MacroEngine().loadText(text, 'f'),
    '%a 1 \\\n 2\n# c\n%b(x) %{?y:\n}\n',
    '% %{ } ( ) {',
  ],
  [
    'regular expressions',
    (text) => posixRegex(text).test('/usr/lib/a.so'),
    '^(/usr)?/lib[[:digit:]]{0,2}/[^]/]+\\.so$',
    '[ ] [: :] ( ) { } * + ? |',
  ],
])('mutated %s are read or refused with a message', (_, read, sample, tokens) => {
  const property = fc.property(mutated([sample], words(tokens)), (content) => {
    try {
      read(fromBytes(content));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, settings(1000));
});

test('a mutated index or dpkg database is read or refused with a message', async () => {
  const root = dpkgRoot({ p: ['/bin/a'] }, { ...AWK_ALTERNATIVE, 'var/lib/dpkg/diversions': '' });
  const targets = {
    index: '/bin/a\tp\nusr/bin/b  s/q,s/r\n',
    'var/lib/dpkg/status': 'Package: p\nStatus: install ok installed\n\n',
    'var/lib/dpkg/diversions': '/bin/a\n/bin/b\nq\n',
    ...AWK_ALTERNATIVE,
  };
  const inputs = fc
    .constantFrom(...Object.keys(targets))
    .chain((name) => fc.tuple(fc.constant(name), mutated([targets[name]], words('\t / , \x1f\x8b'))));
  const property = fc.asyncProperty(inputs, async ([name, content]) => {
    writeFileSync(`${root}/${name}`, content);
    const options = { root, indexes: [name === 'index' ? `${root}/index` : 'dpkg'] };
    for (const command of ['a', 'awk']) {
      await findPackage(command, options).catch((error) => expect(error).toBeInstanceOf(UsageError));
    }
    writeFileSync(`${root}/${name}`, targets[name]);
  });
  await fc.assert(property, settings(200));
});

test('any bytes survive the way through a string', () => {
  fc.assert(
    fc.property(fc.uint8Array().map(Buffer.from), (bytes) =>
      Buffer.from(toBytes(fromBytes(bytes))).equals(bytes),
    ),
    settings(1000),
  );
});
