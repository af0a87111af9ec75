import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { AWK_ALTERNATIVE, dpkgRoot } from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { aptRoot } from '../support/repositories.js';
import { describeWith, must, reqprov, tree } from '../support/tools.js';

const LIB = '/usr/lib/x86_64-linux-gnu';
const root = dpkgRoot(
  {
    coreutils: { files: ['/bin/cat'], fields: 'Essential: yes\n' },
    dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' },
    mawk: { files: ['/usr/bin/mawk'], fields: 'Provides: other (= 1), awk\n' },
    kmod: ['/sbin/modprobe'],
    curl: ['/usr/bin/curl'],
    wget: ['/usr/bin/wget'],
    lsof: ['/usr/bin/lsof'],
    lib32z1: ['/usr/lib32/libz.so.1'],
    zlib1g: ['/lib/x86_64-linux-gnu/libz.so.1'],
    'libffi-dev': [`${LIB}/pkgconfig/libffi.pc`],
    'liburi-perl': ['/usr/share/perl5/URI/Escape.pm'],
    'perl-modules-5.36': ['/usr/share/perl/5.36.0/File/Find.pm'],
  },
  AWK_ALTERNATIVE,
);
const buildroot = tree({
  'usr/bin/s':
    '#!/bin/sh\ncat; awk; /usr/sbin/modprobe; /opt/unknown\nif type wget; then wget; else curl; fi\ntype lsof && lsof\nif type lsof; then lsof; else cat; fi\n',
  'usr/bin/e': buildElf({ needed: ['libz.so.1', 'libown.so.1'] }),
  [`${LIB}/libown.so.1`]: buildElf({ soname: 'libown.so.1' }),
  [`${LIB}/pkgconfig/p.pc`]: 'Name: p\nDescription: d\nVersion: 1\nRequires: libffi >= 3\n',
  'usr/share/perl5/M.pm': 'use 5.010; use URI::Escape; use File::Find;',
});
const DEPENDS = 'kmod, libffi-dev, liburi-perl, perl, wget | curl, zlib1g';
const substvars = () => reqprov(['scan', buildroot, '--root', root, '--format', 'deb']);

test('dependencies become the packages that own them, and what has none gets a warning', () => {
  expect(substvars()).toMatchObject({
    lines: [`reqprov:Depends=${DEPENDS}`, 'reqprov:Recommends=lsof'],
    stderr: expect.stringMatching(
      /^shell.req: \/usr\/bin\/s:2: warning: no known package provides \/opt\/unknown.*\n$/,
    ),
    status: 0,
  });
});

test.each([
  ['#!/usr/bin/python3', 'python3'],
  ['#!/usr/bin/python3.11', 'python3.11'],
  ['#!/bin/sh\nif type gawk; then gawk; else awk; fi; sed', ''],
  ['#!/bin/sh\nmail', 'bsd-mailx | mailx'],
  ['#!/bin/sh\ngnuplot', 'gnuplot-qt | gnuplot'],
  ['#!/bin/sh\n/usr/sbin/sendmail', 'default-mta | mail-transport-agent'],
  ['#!/bin/sh\nmoved', ''],
])("%j depends on %j, as Debian's policy has it", (script, depends) => {
  const providing = (virtual, ...files) => ({ files, fields: `Provides: ${virtual}\n` });
  const archive = aptRoot({
    dash: ['/bin/sh'],
    sed: ['/bin/sed'],
    demo: ['/usr/bin/moved'],
    'python3-minimal': ['/usr/bin/python3'],
    'python3.11-minimal': ['/usr/bin/python3.11'],
    gawk: providing('awk', '/usr/bin/gawk'),
    'bsd-mailx': providing('mailx', '/usr/bin/bsd-mailx'),
    gnuplot: { fields: 'Depends: gnuplot-qt | gnuplot-nox\n' },
    'gnuplot-qt': providing('gnuplot', '/usr/bin/gnuplot-qt'),
    'gnuplot-nox': providing('gnuplot', '/usr/bin/gnuplot-nox'),
    postfix: providing('mail-transport-agent', '/usr/sbin/sendmail'),
  });
  const demo = tree({ 'usr/bin/x': `${script}\n`, 'DEBIAN/control': 'Package: demo\n' });
  expect(reqprov(['scan', demo, '--root', archive, '--index', 'apt', '--format', 'deb'])).toMatchObject({
    lines: [`reqprov:Depends=${depends}`, 'reqprov:Recommends='],
    stderr: '',
  });
});

describeWith(['dpkg-gencontrol'], 'dpkg-gencontrol', () => {
  test('accepts the file', () => {
    const maintainer = 'Test <test@example.org>';
    const cwd = tree({
      'debian/control': `Source: demo\nMaintainer: ${maintainer}\n\nPackage: demo\nArchitecture: all\nDepends: \${reqprov:Depends}\nRecommends: \${reqprov:Recommends}\nDescription: d\n`,
      'debian/changelog': `demo (1) unstable; urgency=low\n\n  * Test.\n\n -- ${maintainer}  Thu, 01 Jan 2026 00:00:00 +0000\n`,
      'debian/tmp/DEBIAN/.keep': '',
    });
    writeFileSync(`${cwd}/debian/substvars`, substvars().stdout);
    must(['dpkg-gencontrol'], { cwd });
    expect(readFileSync(`${cwd}/debian/tmp/DEBIAN/control`, 'utf8')).toContain(
      `Depends: ${DEPENDS}\nRecommends: lsof\n`,
    );
  });
});
