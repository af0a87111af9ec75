import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, PROJECT, describeWith, exec, file, indexOf, json, reqprov, tree } from '../support/tools.js';

const index = indexOf('/bin/cat:coreutils sudo xargs:findutils /bin/gzip:gzip tput:ncurses');
const root = tree({
  'usr/bin/a': '#!/bin/sh\ncat; frob; f() { :; }; f\ncommand -v tput && tput\nb\n',
  'usr/bin/b': '#!/bin/sh\nsudo xargs gzip\ncommand -v cat && cat\n',
  'usr/lib/pkgconfig/p.pc': 'Name: p\nDescription: d\nVersion: 1\n',
  'usr/share/doc/p/example': '#!/bin/zsh\n',
});
const [a, b] = [`${root}/usr/bin/a`, `${root}/usr/bin/b`];
const run = (args, options) => reqprov([...args, '--index', index], options);
const REQUIRES = ['/bin/sh', 'coreutils', 'findutils', 'gzip', 'sudo'];

describe('scan', () => {
  const requires = (args, env) =>
    json(['scan', root, '--index', index, ...args], { env }).packages[0].requires;

  test('prints lines for a spec, without what the tree satisfies', () => {
    const lines = [
      ...REQUIRES.map((name) => `Requires: ${name}`),
      'Recommends: ncurses',
      'Provides: pkgconfig(p) = 1',
    ];
    expect(run(['scan', root])).toMatchObject({
      lines,
      stderr: expect.stringMatching(/^reqprov: warning: .*: frob;.*\n$/),
      status: 0,
    });
  });

  test('gives each finding and skip in JSON', () => {
    const { schema, findings, skipped } = json(['scan', root, '--index', index]);
    expect(schema).toBe(1);
    expect(findings).toContainEqual({
      type: 'requires',
      dependency: 'coreutils',
      method: 'shell.req',
      file: '/usr/bin/a',
      line: 2,
      command: 'cat',
      path: '/bin/cat',
      via: 'contents index',
      need: 'feature',
    });
    expect(findings).toContainEqual(
      expect.objectContaining({ type: 'recommends', dependency: 'coreutils', file: '/usr/bin/b' }),
    );
    expect(skipped.map(({ command, reason }) => `${command} ${reason}`)).toEqual([
      'f function',
      'frob not-found',
      'b self',
    ]);
  });

  test.each([
    [['--methods', 'no,shebang'], {}, ['/bin/sh']],
    [['--req-methods', 'noshell', '--methods', 'no'], {}, ['/bin/sh']],
    [[], { RPM_FINDREQ_METHOD: 'noshell', RPM_FINDPROV_METHOD: 'no' }, ['/bin/sh']],
    [['--methods', 'yes'], { RPM_FINDREQ_METHOD: 'no' }, REQUIRES],
    [['--skip', '/usr/*/b'], {}, ['/bin/sh', 'coreutils']],
    [['--skip', '/usr/*'], {}, REQUIRES],
    [[], { RPM_FINDREQ_SKIPLIST: '/x /usr/*b' }, ['/bin/sh', 'coreutils']],
    [[], { RPM_FINDPROV_SKIPLIST: '*' }, REQUIRES],
    [['--no-skip-docs', '--methods', 'no,shebang'], {}, ['/bin/sh', '/bin/zsh']],
    [['--exclude', 'utils$', '--exclude', '^/'], {}, ['gzip', 'sudo']],
  ])('with %j and %j requires %j', (args, env, expected) => {
    expect(requires(args, env)).toEqual(expected);
  });

  test('takes the index and the path from the environment', () => {
    const env = {
      RPM_PKG_CONTENTS_INDEX_BIN: indexOf('/opt/bin/frob:frobber'),
      RPM_FINDPACKAGE_PATH: '/opt/bin',
      RPM_BUILD_ROOT: root,
    };
    expect(reqprov(['scan'], { env }).lines).toContain('Requires: frobber');
    expect(run(['scan'], { env }).lines).not.toContain('Requires: frobber');
  });

  test('warns when the host has no package database', () => {
    expect(reqprov(['scan', root, '--root', tree()])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('no dpkg or rpm database'),
    });
  });
});

describe("rpm's generator protocol", () => {
  test('takes files from the arguments or standard input, and keeps what the buildroot has', () => {
    const lines = ['/bin/sh', '/usr/bin/b', 'coreutils'];
    expect(run(['requires', '--buildroot', root, a]).lines).toEqual(lines);
    expect(run(['requires'], { input: `${a}\n`, env: { RPM_BUILD_ROOT: root } }).lines).toEqual(lines);
    expect(run(['requires', '-0', '--buildroot', '.'], { input: 'usr/bin/a\0', cwd: root }).lines).toEqual(
      lines,
    );
  });

  test('has a command for each type', () => {
    expect(run(['recommends', a, b]).lines).toEqual(['ncurses']);
    expect(run(['provides', a, `${root}/usr/lib/pkgconfig/p.pc`]).lines).toEqual(['pkgconfig(p) = 1']);
  });

  test('--multifile names each file', () => {
    expect(run(['recommends', '--multifile', '--buildroot', root, b, a]).lines).toEqual([
      `;${b}`,
      'coreutils',
      `;${a}`,
      'ncurses',
    ]);
  });

  test('gives a script the needs of a library that is not in the list', () => {
    const buildroot = tree({ x: '#!/bin/sh\n. /lib/l\n', 'lib/l': 'cat\n' });
    expect(
      run(['run', 'shell.req', '--multifile', '--buildroot', buildroot, `${buildroot}/x`]).lines,
    ).toEqual([`;${buildroot}/x`, '/lib/l', 'coreutils']);
  });

  test('drains standard input when no method is active', () => {
    const { stdout } = exec([
      'bash',
      '-c',
      'seq 200000 | "$0" "$1" requires --methods no; echo "${PIPESTATUS[@]}"',
      process.execPath,
      CLI,
    ]);
    expect(stdout).toBe('0 0\n');
  });

  test('a missing file, or one outside the buildroot, fails alone', () => {
    const { lines, stderr, status } = run(['requires', '--buildroot', root, `${root}/none`, CLI, a]);
    expect(stderr).toMatch(/none: error: cannot read: no such file/);
    expect(stderr).toMatch(/cli.cjs: error: .*outside the buildroot/);
    expect([status, lines.length]).toEqual([1, 3]);
  });
});

describe('run', () => {
  test('traces each resolution at -v', () => {
    const { stderr, lines } = run(['run', 'shell.req', '-v', '--buildroot', root, a]);
    expect(stderr).toContain('shell.req: /usr/bin/a: cat -> /bin/cat -> coreutils (via contents index)\n');
    expect(stderr).toContain('shell.req: /usr/bin/a: frob not found (skip)\n');
    expect(stderr).not.toMatch(/: f |taken/);
    expect(lines).toEqual(['/usr/bin/b', 'coreutils']);
  });

  test('adds files and skips at level 2 and timings at level 3, counting RPM_SCRIPTS_DEBUG', () => {
    const second = run(['run', 'shell.req', '-v', a], { env: { RPM_SCRIPTS_DEBUG: '1' } }).stderr;
    expect(second).toMatch(/taken[^]*f is a function/);
    expect(second).not.toMatch(/ ms\n/);
    expect(run(['run', 'shell.req', '-vvv', a]).stderr).toMatch(/ ms\n/);
  });

  test('takes its flags before the command too, and in the spellings of yargs', () => {
    const { stderr } = run(['-v', 'run', 'shell.req', '--no-rich-deps', '-j1', a]);
    expect(stderr).toBe(run(['run', 'shell.req', '--verbose', a]).stderr);
    expect(stderr).toContain('cat -> /bin/cat');
  });

  test('is what a link named like a method does', () => {
    expect(exec([process.execPath, file({ link: CLI }, 'shebang.req'), a]).lines).toEqual(['/bin/sh']);
  });
});

describe('why', () => {
  test.each(['gzip', '/bin/gzip', '/usr/bin/gzip'])(
    'shows the line, the chain and the reason for %s',
    (subject) => {
      expect(run(['why', subject, root]).lines).toEqual([
        '/usr/bin/b:2 (shell.req)',
        '  | sudo xargs gzip',
        '  sudo -> xargs -> gzip -> /bin/gzip -> gzip (via contents index)',
        '  hard (Requires): it runs without a check that it is installed',
        '  core: 2 of the 2 commands need it [most-commands]',
      ]);
    },
  );

  test('explains what is weak, skipped or absent', () => {
    expect(run(['why', 'ncurses', root]).stdout).toContain(
      'weak (Recommends): it runs only if the probe at line 3 finds it',
    );
    expect(run(['why', 'frob', root]).stdout).toContain('skipped (not-found)');
    expect(run(['why', 'nothing', root])).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining("uses 'nothing'"),
    });
  });
});

describeWith(['script'], 'on a terminal', () => {
  const onTerminal = (command, env) =>
    exec(['script', '-qec', `'${process.execPath}' '${CLI}' ${command}`, '/dev/null'], {
      env: { TERM: 'xterm', ...env },
    }).stdout;

  test('why uses colour, unless NO_COLOR is set', () => {
    expect(onTerminal(`why gzip ${root} --index ${index}`)).toContain('\x1b[31mhard');
    expect(onTerminal(`why gzip ${root} --index ${index}`, { NO_COLOR: '1' })).not.toMatch(/\x1b\[\d+m/);
  });

  test('a list that is awaited gets a hint', () => {
    expect(onTerminal('requires')).toContain('Ctrl-D');
  });

  test('a long scan shows progress, and only there', () => {
    const folder = tree({
      'slow.req.mjs': 'export default { files: {}, run: () => new Promise((done) => setTimeout(done, 300)) }',
    });
    expect(onTerminal(`scan ${root} --methods-dir ${folder}`)).toMatch(/analysing, \d+ of \d+/);
    expect(run(['scan', root, '--methods-dir', folder, '--unresolved', 'skip']).stderr).toBe('');
  });
});

describe('usage', () => {
  test('methods lists each with its state and origin', () => {
    const { stdout } = reqprov(['methods', '--methods', 'yes, noperl']);
    expect(stdout).toMatch(/^perl\.prov +off +built-in$/m);
    expect(stdout).toMatch(/^shell\.req +active +built-in$/m);
  });

  test('--help has examples, and --version the version', () => {
    expect(reqprov(['--help']).stdout).toMatch(/reqprov why[^]*Examples:/);
    expect(reqprov(['scan', '--help']).stdout).toMatch(/--spec[^]*Examples:/);
    expect(reqprov(['--version']).lines).toEqual([
      JSON.parse(readFileSync(`${PROJECT}/package.json`)).version,
    ]);
  });

  test.each([
    [[], 'a command is needed'],
    [['frob'], "no command 'frob'"],
    [['scan'], 'a buildroot is needed'],
    [['scan', '/'], 'cannot be /'],
    [['scan', '/no/such'], 'does not exist'],
    [['scan', root, 'more'], "'more'"],
    [['scan', root, '--frob'], 'frob'],
    [['scan', root, '--format', 'xml'], 'xml'],
    [['scan', root, '--index', '--format', 'json'], '--index needs a value'],
    [['scan', root, '--methods', 'frob'], 'shebang, shell'],
    [['scan', root, '--index', '/no/such'], 'neither'],
    [['scan', root, '--exclude', '('], '--exclude'],
    [['scan', root, '-j', '0'], '-j'],
    [['scan', root, '--methods-dir', '/no/such'], 'does not exist'],
    [['scan', root, '--spec', '/no/such'], 'cannot read the spec'],
    [['run', 'frob.req'], 'shell.req'],
    [['why', 'gzip'], 'BUILDROOT'],
  ])('%j is wrong usage', (args, message) => {
    expect(reqprov(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('dist/cli.js, which the files of an earlier rpm-setup name, is the same program', () => {
    expect(exec([process.execPath, `${PROJECT}/dist/cli.js`, '--help']).stdout).toBe(
      reqprov(['help']).stdout,
    );
  });
});
