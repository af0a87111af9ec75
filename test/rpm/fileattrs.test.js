import { expect, test } from 'vitest';
import { DEPENDENCY_TYPES } from '../../src/model/report.ts';
import { posixRegex } from '../../src/rpm/macros/posix-regex.ts';
import { describeWith, exec, file, json, must, tree } from '../support/tools.js';

const root = tree({
  'a.txt': 'plain words\n',
  'b.txt': '#!/bin/sh\n',
  'c 1': '#!/bin/sh\n',
  'dir.info/x': '',
});
const echo = file('#!/bin/sh\nwhile read -r f; do echo "saw(${f##*/}$1)" | tr -d " "; done\n');
const scanWith = (attr, args = [], options = {}) =>
  json(['scan', root, '--fileattrs', tree({ 't.attr': attr }), '--methods', 'no,t', ...args], options);

describeWith(['file'], 'an .attr file', () => {
  test.each([
    ['%__t_path \\\\.txt$', 'a.txt b.txt'],
    ['%__t_path [[:space:]][[:digit:]]$|info$', 'c1 dir.info'],
    ['%__t_path txt\n%__t_flags exeonly', 'b.txt'],
    ['%__t_path ^/a\n%__t_magic shell script', 'a.txt b.txt c1'],
    ['%__t_path txt\n%__t_magic shell script\n%__t_flags magic_and_path', 'b.txt'],
    ['%__t_mime ^text/\n%__t_exclude_path ^/b', 'a.txt c1'],
    ['%__t_path txt\n%__t_exclude_magic script', 'a.txt'],
    ['%__t_path txt\n%__t_exclude_mime text/plain', 'b.txt'],
    ['%__t_path ^/a\n%__t_requires_opts -opt', 'a.txt-opt'],
  ])('with %j picks %s', (attr, names) => {
    expect(scanWith(`%__t_requires ${echo}\n${attr}\n`).packages[0].requires).toEqual(
      names.split(' ').map((name) => `saw(${name})`),
    );
  });

  test('may generate all nine types, which AutoReq and AutoProv rules toggle', () => {
    const attr = `%__t_path ^/a\n${DEPENDENCY_TYPES.map((type) => `%__t_${type}() ${type}(%{basename:%1}) >= 1, more (x or y)\n`).join('')}`;
    expect(scanWith(attr).packages[0]).toMatchObject({
      obsoletes: ['(x or y)', 'more', 'obsoletes(a.txt) >= 1'],
      provides: expect.arrayContaining(['provides(a.txt) >= 1']),
    });
    expect(
      new Set(
        scanWith(attr)
          .findings.concat(scanWith(attr).skipped)
          .map(({ dependency }) => dependency),
      ).size,
    ).toBe(9 + 2);
    expect(new Set(scanWith(attr, ['--req-methods', 'no']).findings.map(({ type }) => type))).toEqual(
      new Set(['provides']),
    );
  });

  test('may use the multifile protocol', () => {
    const generator = file(
      '#!/bin/sh\nn=0; while read -r f; do n=$((n+1)); echo ";$f"; echo "nth = $n"; done\n',
    );
    const { findings } = scanWith(`%__t_path txt\n%__t_protocol multifile\n%__t_provides ${generator}\n`);
    expect(findings.map(({ file: path, dependency }) => `${path} ${dependency}`)).toEqual([
      '/a.txt nth = 1',
      '/b.txt nth = 2',
    ]);
  });

  test('starts file(1) once, and only when magic is asked for', () => {
    const bin = tree({
      file: `#!/bin/sh\necho >> "$0.log"\nexec ${must(['sh', '-c', 'command -v file']).lines[0]} "$@"\n`,
    });
    const calls = (attr) => (
      scanWith(attr, [], { env: { PATH: `${bin}:${process.env.PATH}` } }),
      exec(['cat', `${bin}/file.log`]).stdout.length
    );
    expect(calls(`%__t_requires ${echo}\n%__t_path .\n`)).toBe(0);
    expect(calls(`%__t_requires ${echo}\n%__t_provides ${echo}\n%__t_magic .\n`)).toBe(1);
  });

  test('runs single-file generators side by side, up to -j', () => {
    const meeting = tree();
    const generator = file(
      `#!/bin/sh\ntouch ${meeting}/$$\nwhile [ "$(ls ${meeting} | wc -l)" -lt 2 ]; do sleep 0.05; done; echo met\n`,
    );
    expect(
      scanWith(`%__t_path txt\n%__t_requires ${generator}\n`, ['-j', '2', '--timeout', '30']),
    ).toMatchObject({ status: 0, packages: [{ requires: ['met'] }] });
  });

  test.each([
    ['%__t_path (\n%__t_requires x', 'regular expression'],
    ['%__t_path txt\n%__t_requires /no/such', 'could not be started'],
    ['%__t_requires x\n%__t_path\n', 't.attr:2'],
  ])('%j is an error', (attr, cause) => {
    expect(scanWith(attr)).toMatchObject({ status: 1, stderr: expect.stringContaining(cause) });
  });
});

describeWith(['/usr/lib/rpm/rpmdeps', 'file'], "rpm's own attributes", () => {
  test('give what rpmdeps gives', () => {
    const files = {
      'usr/share/applications/d.desktop':
        '[Desktop Entry]\nType=Application\nExec=d\nMimeType=text/plain;image/png;\n',
      'usr/share/metainfo/d.metainfo.xml': '<component/>\n',
      'usr/lib/python3.11/site-packages/m.py': 'x = 1\n',
      'usr/bin/python3.11': 'x',
      'usr/bin/s': '#!/usr/bin/env bash\necho\n',
      'usr/bin/t': { content: '#!/bin/zsh\n', mode: 0o644 },
    };
    const buildroot = tree(files);
    const paths = Object.keys(files).map((path) => `${buildroot}/${path}`);
    for (const type of ['requires', 'provides']) {
      const peer = must(
        ['/usr/lib/rpm/rpmdeps', `--${type}`, '--define', `buildroot ${buildroot}`, ...paths],
        { env: { RPM_BUILD_ROOT: buildroot } },
      ).lines;
      const ours = json([
        type,
        '--buildroot',
        buildroot,
        '--fileattrs',
        '/usr/lib/rpm/fileattrs',
        '--methods',
        'noshell,noshebang',
        ...paths,
      ]);
      expect(ours).toMatchObject({ status: 0, packages: [{ [type]: peer.sort() }] });
      expect(peer.length).toBeGreaterThan(1);
    }
  });
});

test.each([
  ['^[]a\\]+$', ']\\a', 'b'],
  ['^a+?$', 'aa', 'b'],
  ['\\d\\.x', 'd.x', '1.x'],
  ['^[^[:alpha:]-]$', '1', '-'],
])('the POSIX expression %s matches %s and not %s', (pattern, yes, no) => {
  expect([yes, no].map((text) => posixRegex(pattern).test(text))).toEqual([true, false]);
});
