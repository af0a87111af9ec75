import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { indexOf, tree } from '../support/tools.js';

const indexes = [
  indexOf(`a b c sh sudo /usr/lib/udev/helper:helper /lib/x86_64-linux-gnu/security/pam_a.so:pam-a
    /usr/lib64/security/pam_b.so:pam-b`),
];
const read = (path, text, options) => scan(tree({ [path]: text }), { indexes, ...options });

/** In what is expected, `?` marks a weak one. */
function cases(path, table) {
  test.each(table)('%j needs %j', async (text, expected) => {
    const { packages, diagnostics } = await read(path, `${text}\n`);
    const [{ requires, recommends }] = packages;
    expect([...requires, ...recommends.map((name) => `?${name}`)].join(' ')).toBe(expected);
    expect(diagnostics).toEqual([]);
  });
}

describe('cron', () => {
  cases('etc/cron.d/x', [
    ['MAILTO = a\n# * * * * * root b\n*/5 1-3 * jan mon root c', 'c'],
    ['@reboot a b | sudo -u x c', 'b c sudo'],
    ['@daily root a +\\%s; b % c', 'a b'],
    ['@daily root command -v a >/dev/null && a', '?a'],
  ]);

  test.each([
    ['debian', '(cron or cron-daemon)'],
    ['fedora', 'crontabs'],
  ])('on %s a job has %s for a feature', async (distro, dependency) => {
    const { findings } = await read('etc/cron.daily/x', '#!/bin/sh\n', { distro, methods: 'no,cron' });
    expect(findings).toMatchObject([{ dependency, need: 'feature' }]);
  });
});

describe('logrotate', () => {
  cases('etc/logrotate.d/x', [
    ['/l {\n  daily\n  postrotate\n    a |\n b\n  endscript\n  compresscmd /opt/z\n}', '/opt/z a b'],
    ['/l {\nlastaction\nif type a; then a; fi\nendscript\n}', '?a'],
  ]);

  test("a command has its own line, and the daemon is a known target's", async () => {
    const { findings } = await read('etc/logrotate.d/x', '/l {\nprerotate\n\na\nendscript\n}', {
      distro: 'debian',
    });
    expect(findings).toMatchObject([
      { dependency: 'logrotate', need: 'feature' },
      { dependency: 'a', line: 4 },
    ]);
  });
});

describe('udev', () => {
  cases('usr/lib/udev/rules.d/1.rules', [
    ['RUN+="/bin/x %k", PROGRAM=="helper -a", IMPORT{program}="/bin/y"', '/bin/x /bin/y helper'],
    [`RUN+="/bin/sh -c 'a $env{X} | b'"`, '/bin/sh a b'],
    ['RUN{builtin}+="kmod load x", IMPORT{file}="/etc/x", RUN+="$env{X}"\n# RUN+="/bin/x"', ''],
    ['TEST=="/bin/x", RUN+="/bin/x"', '?/bin/x'],
    ['TEST!="/bin/x", GOTO="end"\nRUN+="/bin/x"\nLABEL="end"\nRUN+="/bin/y"', '/bin/y ?/bin/x'],
  ]);
});

describe('desktop', () => {
  cases('usr/share/applications/x.desktop', [
    ['[Desktop Entry]\nExec=a %U\n[X-Other]\nExec=b\n[Desktop Action n]\nExec = c', 'a c'],
    ['[Desktop Entry]\nExec=sh -c "a \\\\"%f\\\\" | b"', 'a b sh'],
    ['[Desktop Entry]\nExec=a\nTryExec=a', '?a'],
    ['[Desktop Entry]\nExec=a\nHidden=true', ''],
  ]);
});

describe('pam', () => {
  cases('etc/pam.d/x', [
    ['auth [success=1 default=ignore] \\\n pam_a.so x # pam_b.so', 'pam-a'],
    ['@include common\nauth include other\n-session optional pam_b.so', '?pam-b'],
    ['account required /lib/security/pam_a.so', 'pam-a'],
  ]);
});

describe('sysusers', () => {
  const text = 'u demo - "A demo"\ng extra 5\nm demo audio\n';

  // The values are those of sysusers.attr in rpm 4.20.
  test('gives accounts as rpm spells them', async () => {
    expect((await read('usr/lib/sysusers.d/x.conf', text)).packages[0]).toMatchObject({
      requires: ['group(audio)'],
      provides: [
        'group(demo)',
        'group(extra) = ZyBleHRyYSA1',
        'groupmember(demo/audio) = bSBkZW1vIGF1ZGlv',
        'user(demo) = dSBkZW1vIC0gIkEgZGVtbyIA',
      ],
    });
  });

  test('requires none on Debian, where nothing provides them', async () => {
    expect(
      (await read('usr/lib/sysusers.d/x.conf', text, { distro: 'debian' })).packages[0].requires,
    ).toEqual([]);
  });
});

test.each([
  ['etc/cron.d/x', '\n* * * root', 'a time, a user and a command'],
  ['etc/logrotate.d/x', '/l {\npostrotate\na\n}', 'no endscript'],
  ['etc/pam.d/x', '\nauth pam_a.so', 'a type, a control and a module'],
  ['usr/lib/sysusers.d/x.conf', '\nx demo', 'u, g, m or r'],
])('a malformed line in %s gets a warning', async (path, text, cause) => {
  expect((await read(path, text)).diagnostics).toMatchObject([
    { level: 'warning', line: 2, message: expect.stringContaining(cause) },
  ]);
});
