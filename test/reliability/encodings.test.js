import { describe, expect, test } from 'vitest';
import { preamble } from '../support/databases.js';
import { file, indexOf, json, reqprov, tree } from '../support/tools.js';

const withComment = (bytes) => (text) => Buffer.from(text.replace('\n', `\n# ${bytes}\n`), 'latin1');

/** The ways in which people save a text. */
const FORMS = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'a Latin-1 comment': withComment('caf\xe9'),
  'a KOI8-R comment': withComment('\xf0\xd2\xc9\xd7\xc5\xd4'),
  'blank lines': (text) => text.replace(/(?<!\\)\n/g, '\n\n'),
  'trailing spaces': (text) => text.replace(/(?<!\\|^E)\n/gm, ' \n'),
  'no final newline': (text) => text.trimEnd(),
};

const index = indexOf('a b');
const root = tree({ 'usr/bin/x': '#!/bin/sh\na\n', 'usr/bin/y': '#!/bin/sh\nb\n' });
const scanned = (path) => (content) => ['scan', tree({ [path]: content }), '--index', index];

/** A sample of each input, the arguments that read it, and what it requires. */
const INPUTS = {
  'a shell library': ['if a; then\n  b \\\n    x\nfi\n', scanned('lib.sh'), ['a', 'b']],
  'a .pc file': [
    'Name: n\nDescription: d\nVersion: 1\nRequires: a, \\\n b\n',
    scanned('lib/pkgconfig/n.pc'),
    ['pkgconfig(a)', 'pkgconfig(b)'],
  ],
  'a unit': ['[Service]\nExecStart=\\\n /bin/a\n', scanned('lib/systemd/system/n.service'), ['/bin/a']],
  'a Perl module': ['use A;\nprint <<E;\nuse No;\nE\nuse B;\n', scanned('M.pm'), ['perl(A)', 'perl(B)']],
  'a Python module': ['import os, \\\n re\nos.system("a")\n', scanned('m.py'), ['a']],
  'Python metadata': [
    'a\n[extra]\nb\n',
    scanned('lib/python3/site-packages/n.egg-info/requires.txt'),
    ['python3dist(a)'],
  ],
  'a crontab': ['A=b\n@daily root a\n', scanned('etc/cron.d/n'), ['a']],
  'a logrotate file': ['/l {\npostrotate\na\nendscript\n}\n', scanned('etc/logrotate.d/n'), ['a']],
  'udev rules': ['A="b"\nB=="c", \\\n RUN+="/bin/a"\n', scanned('lib/udev/rules.d/n.rules'), ['/bin/a']],
  'a desktop entry': ['[Desktop Entry]\nExec=a\n', scanned('usr/share/applications/n.desktop'), ['a']],
  'a PAM file': ['auth include b\nauth required /opt/a.so\n', scanned('etc/pam.d/n'), ['/opt/a.so']],
  'a sysusers file': ['r - 1\nm a b\n', scanned('lib/sysusers.d/n.conf'), ['group(b)', 'user(a)']],
  'an index': [
    '/bin/a\tone\n/bin/b\ttwo\n',
    (content) => ['scan', root, '--index', file(content)],
    ['/bin/sh', 'one', 'two'],
  ],
  'a spec': [
    `${preamble('n')}%define d /usr\\\n%{nil}\n%files\n/usr/bin/x\n%if 1\n%exclude /usr/bin/y\n%endif\n`,
    (content) => ['scan', root, '--index', index, '--spec', file(content)],
    ['/bin/sh', 'a'],
  ],
  'an .attr file': [
    '%__t_path x$\n%__t_requires() one\n',
    (content) => ['scan', root, '--methods', 'no,t', '--fileattrs', tree({ 't.attr': content })],
    ['one'],
  ],
};

describe.each(Object.entries(FORMS))('saved with %s', (form, save) => {
  test.each(Object.entries(INPUTS))('%s gives the same result', (_, [text, argumentsFor, requires]) => {
    expect(json(argumentsFor(save(text)))).toMatchObject({ status: 0, packages: [{ requires }] });
  });

  // A list of files has no comments.
  if (!form.includes('comment')) {
    test('a file list gives the same result', () => {
      expect(
        reqprov(['requires', '--index', index], { input: save(`${root}/usr/bin/x\n${root}/usr/bin/y\n`) })
          .lines,
      ).toEqual(['/bin/sh', 'a', 'b']);
    });
  }

  test('a script gives its commands, and an error if it can no longer start', () => {
    const { packages, stderr } = json(scanned('x')({ content: save('#!/bin/sh\na\n'), mode: 0o755 }));
    const cause = { CRLF: 'carriage return', 'a byte-order mark': 'byte-order mark', 'UTF-16': 'UTF-16' }[
      form
    ];
    expect(packages[0].requires).toEqual(cause ? ['a'] : ['/bin/sh', 'a']);
    expect(stderr).toEqual(cause ? expect.stringContaining(cause) : '');
  });
});

test.each([
  ['an 8-bit control character', Buffer.from('\u009b')],
  ['a direction override', Buffer.from('\u202e')],
  ['a byte that is not UTF-8', Buffer.from([0x9b])],
])('%s in a path reaches no output as it is', (_, bytes) => {
  const root = tree({
    'usr/bin/x': Buffer.concat([Buffer.from('#!/bin/sh\n/opt/a'), bytes, Buffer.from('b\n')]),
  });
  for (const format of ['text', 'json']) {
    const { stdout, stderr } = reqprov(['scan', root, '--index', index, '--format', format], {
      encoding: 'latin1',
    });
    expect(stderr).toContain('cannot require');
    expect(stdout + stderr).toMatch(/^[\n -~]*$/);
  }
});
