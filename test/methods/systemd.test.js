import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { indexOf, tree } from '../support/tools.js';

const indexes = [indexOf('kill:procps')];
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
