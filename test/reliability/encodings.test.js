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
