import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { indexOf, tree } from '../support/tools.js';

const indexes = [indexOf('kill:procps nice a /opt/x/b:extra')];
const check = (text, path = 'usr/lib/systemd/system/x.service') => scan(tree({ [path]: text }), { indexes });

test.each([
  ['ExecStart=/bin/a -x /bin/no\nExecReload = kill -HUP $MAINPID', ['/bin/a', 'procps'], []],
  [
    'ExecStartPre=-/bin/a\nExecStart=@/bin/b name\nExecStop=+-/bin/c\nExecStopPost=!!:/bin/d\nExecCondition="/bin/e" x',
    ['/bin/b', '/bin/d', '/bin/e'],
    ['/bin/a', '/bin/c'],
  ],
  ['ExecStart=\\\n# a comment\n  /bin/a \\\n  /bin/no\n;ExecStop=/bin/no', ['/bin/a'], []],
  ['ExecStart=/bin/a \\; /bin/no ; -/bin/b', ['/bin/a'], ['/bin/b']],
  [
    'ExecStart=/bin/no\nExecStart=\nExecStart=/bin/a\nExecPaths=/bin/no\nExecSearchPath=/no\n[Unit]\nExecStart=/bin/no',
    ['/bin/a'],
    [],
  ],
  ['ExecStart=%h/bin/a\nExecStop=/bin/b-%i', [], []],
  ['RootDirectory=/srv/jail\nExecStart=/bin/a', [], []],
  ['RootDirectory=/srv/jail\nExecStart=/bin/a\nExecStop=+/bin/b', ['/bin/b'], []],
  ['RootDirectory=/j\nRootDirectoryStartOnly=yes\nExecStart=/bin/a\nExecStop=/bin/b', ['/bin/b'], []],
  ["ExecStart=/bin/sh -c 'a $$X | /bin/b'", ['/bin/b', '/bin/sh', 'a'], []],
  ['ExecStart=nice -n 5 a', ['a', 'nice'], []],
  ['ExecStart=/bin/a\n[Unit]\nConditionFileIsExecutable=/bin/a', [], ['/bin/a']],
  ['ExecStart=/bin/a\n[Unit]\nConditionPathExists=!/bin/a', ['/bin/a'], []],
  ['ExecSearchPath=/opt/x\nExecStart=b', ['extra'], []],
])('%j', async (body, requires, recommends) => {
  expect(await check(`[Service]\n${body}\n`)).toMatchObject({
    packages: [{ requires, recommends }],
    diagnostics: [],
  });
});

test('sockets, user units and drop-ins count', async () => {
  for (const path of [
    'lib/systemd/system/x.socket',
    'usr/lib/systemd/user/x.service',
    'etc/systemd/system/x.service.d/a.conf',
  ]) {
    expect((await check('[Service]\nExecStartPre=/bin/a\n', path)).packages[0].requires).toEqual(['/bin/a']);
  }
});

test('a relative path gets a warning', async () => {
  expect((await check('[Service]\nExecStart=bin/a\n')).diagnostics).toMatchObject([
    { level: 'warning', line: 2 },
  ]);
});

test("a drop-in resets its unit's command", async () => {
  const root = tree({
    'lib/systemd/system/x.service': '[Service]\nExecStart=/bin/no\nExecStop=/bin/b\n',
    'etc/systemd/system/x.service.d/a.conf': '[Service]\nExecStart=\nExecStart=/bin/a\n',
  });
  expect((await scan(root, { indexes })).packages[0].requires).toEqual(['/bin/a', '/bin/b']);
});
