import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { unpack } from '../../src/packages/archives/unpack.js';
import { dpkgRoot } from '../support/databases.js';
import { ar, buildDeb, tar, tarEntry } from '../support/packages.js';
import { describeWith, file, indexOf, must, reqprov, through, tree } from '../support/tools.js';

const indexes = [indexOf('rsync gzip curl jq')];
const SCRIPT = '#!/bin/sh\nrsync a b\n';
const scanDeb = (bytes) => scan(file(bytes, 'demo.deb'), { indexes });
const errorOf = async (bytes) =>
  (await scanDeb(bytes)).diagnostics.map(({ level, message }) => `${level}: ${message}`).join();

describeWith(['dpkg-deb'], 'a package that dpkg-deb built', () => {
  const long = `usr/lib/${'folder/'.repeat(30)}t\u00e4st`;
  const root = tree({
    'DEBIAN/control': 'Package: demo\nVersion: 1\nArchitecture: all\nMaintainer: m\nDescription: d\n',
    'DEBIAN/postinst': '#!/bin/sh\njq\n',
    'usr/bin/demo': '#!/bin/sh\n. /usr/share/demo/link\nrsync a b\n',
    'usr/share/demo/link': { link: `/${long}` },
    [long]: 'curl x\n',
    'usr/share/demo/empty': '',
  });
  must(['ln', `${root}/usr/bin/demo`, `${root}/usr/bin/again`]);

  test.each(['gzip', 'xz', 'zstd', 'none'])('with %s gives what its tree gives', async (compression) => {
    const deb = `${tree()}/demo.deb`;
    must(['dpkg-deb', `-Z${compression}`, '--build', root, deb]);
    const [built, unpacked] = await Promise.all([deb, root].map((target) => scan(target, { indexes })));
    expect(built).toEqual({ ...unpacked, packages: [{ ...unpacked.packages[0], name: 'demo' }] });
    expect(built.packages[0]).toMatchObject({
      requires: ['/bin/sh', 'curl', 'rsync'],
      scriptlets: { postinst: ['/bin/sh', 'jq'] },
    });
    expect(built.findings.filter(({ command }) => command === 'rsync')).toHaveLength(2);
  });

  test('in the pax format has its long names', async () => {
    const data = through('tar', '--format=pax', '-C', root, '-c', 'usr')('');
    expect((await scanDeb(buildDeb(data))).packages[0].requires).toContain('curl');
  });
});

test('of binary data that no method reads, only the head is written', async () => {
  const body = Buffer.alloc(20_000, 'x');
  const heads = { image: '\x89PNG\0', program: '\x7fELF\0', installer: '#!/bin/sh\nexit\n\0', notes: 'text' };
  const files = Object.entries(heads).map(([name, head]) => [name, Buffer.concat([Buffer.from(head), body])]);
  const folders = { root: tree(), control: `${tree()}/control`, skipsData: true };
  await unpack(file(buildDeb(tar(Object.fromEntries(files))), 'demo.deb'), 'deb', folders);
  for (const [name, bytes] of files) {
    const written = readFileSync(`${folders.root}/${name}`);
    expect(written).toHaveLength(bytes.length);
    expect(written.subarray(0, 100)).toEqual(bytes.subarray(0, 100));
    expect(written.equals(bytes), name).toBe(name !== 'image');
  }
});

describeWith(['xz', 'bzip2', 'zstd', 'lz4'], 'a compression', () => {
  // Text, noise that is stored as it is, and runs: each takes another way through a decoder.
  const noise = Buffer.concat(
    Array.from({ length: 6000 }, (_, i) => createHash('sha256').update(`${i}`).digest()),
  );
  const text = readFileSync(new URL('../../package-lock.json', import.meta.url));
  const content = Buffer.concat([text, noise, Buffer.alloc(3 << 20), text, Buffer.alloc(5000, 'ab')]);
  const data = tar({ 'data.bin': content });
  const methodsDirs = [
    tree({
      'sum.req.mjs': `import { createHash } from 'node:crypto';
        export default { files: {}, run: (file, out) => out.capability(createHash('md5').update(file.readSync(0, file.size)).digest('hex')) };`,
    }),
  ];
  const inHalves = (compress) => (bytes) =>
    Buffer.concat([compress(bytes.subarray(0, 9999)), compress(bytes.subarray(9999))]);

  describe.each([
    ['xz', through('xz')],
    [
      'xz with SHA-256 and a small dictionary',
      through('xz', '--check=sha256', '--lzma2=dict=4KiB,lc=1,lp=2,pb=1'),
    ],
    ['xz with CRC32, in blocks', through('xz', '--check=crc32', '-T2', '--block-size=100000')],
    ['two xz streams', inHalves(through('xz'))],
    ['lzma', through('xz', '--format=lzma', '-0')],
    ['two bzip2 streams', inHalves(through('bzip2', '-1'))],
    ['two zstd frames', inHalves(through('zstd'))],
    ['lz4', through('lz4', '-B4', '-BD')],
    ['gzip', gzipSync],
  ])('%s', (name, compress) => {
    test('gives back every byte', async () => {
      const { packages, diagnostics } = await scan(file(buildDeb(compress(data))), { indexes, methodsDirs });
      expect([packages[0].requires, diagnostics]).toEqual([
        [createHash('md5').update(content).digest('hex')],
        [],
      ]);
    });

    test('is an error when it is cut or changed', async () => {
      const bytes = compress(data);
      expect(await errorOf(buildDeb(bytes.subarray(0, -20)))).toContain('truncated');
      // These two have no checksum that is read.
      if (name === 'lz4' || name === 'lzma') return;
      bytes[bytes.length >> 1] ^= 1;
      expect(await errorOf(buildDeb(bytes))).toContain('damaged');
    });
  });
});

describe('maintainer scripts', () => {
  const root = dpkgRoot({
    dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' },
    coreutils: { files: ['/bin/rm'], fields: 'Essential: yes\n' },
    ...Object.fromEntries(
      ['adduser', 'ucf', 'jq', 'curl', 'lsof'].map((name) => [name, [`/usr/bin/${name}`]]),
    ),
  });
  const scripts = {
    preinst: '#!/bin/sh\nadduser x\n',
    postinst: '#!/bin/sh\nadduser x; jq\n',
    prerm: 'curl\n',
    postrm: '#!/bin/sh\nrm x\nucf --purge x\nif command -v lsof; then lsof; fi\n',
  };
  const asTree = tree(
    Object.fromEntries(Object.entries(scripts).map(([name, text]) => [`DEBIAN/${name}`, text])),
  );

  test.each([
    ['a package', file(buildDeb({}, { scripts }))],
    ['a tree', asTree],
  ])('of %s give Pre-Depends, Depends, and a warning for the postrm', (_, target) => {
    expect(reqprov(['scan', target, '--root', root, '--format', 'deb'])).toMatchObject({
      lines: ['reqprov:Pre-Depends=adduser', 'reqprov:Depends=curl, jq', 'reqprov:Recommends='],
      stderr: expect.stringMatching(/^shell.req: \/DEBIAN\/postrm:3: warning: ucf may be gone.*\n$/),
      status: 0,
    });
    expect(reqprov(['why', 'jq', target, '--root', root]).stdout).toMatch(
      /^\/DEBIAN\/postinst:2 .*\n {2}\| adduser x; jq\n.*\n {2}hard \(Requires\(post\)\)/,
    );
  });
});

describe('a hostile package', () => {
  const link = (name, target) => ({ name, type: '2', target });

  test('cannot write or read outside itself', async () => {
    const outside = tree({ secret: '#!/bin/sh\ncurl x\n' });
    const { packages, diagnostics } = await scanDeb(
      buildDeb([
        link('out', outside),
        link('up', '../../../../..'),
        { name: 'out/planted', content: SCRIPT },
        { name: `up${outside}/second`, content: 'x' },
        { name: `${outside}/third`, content: 'x' },
        link('usr/bin/peek', `${outside}/secret`),
        link('swap', `${outside}/fourth`),
        { name: 'swap', content: 'x' },
      ]),
    );
    expect([readdirSync(outside), diagnostics]).toEqual([['secret'], []]);
    expect(packages[0].requires).toContain('rsync');
    expect(packages[0].requires).not.toContain('curl');
  });

  test.each([
    ['a name with ..', [{ name: 'usr/../../x', content: 'x' }], 'leads outside the package'],
    [
      'a hard link to a file of the host',
      [{ name: 'x', type: '1', target: '/etc/passwd' }],
      'outside the package',
    ],
    [
      'a folder that becomes a link',
      [{ name: 'a/b', content: 'x' }, link('a', '/etc')],
      'both a folder and a file',
    ],
    ['a loop of links', [link('a', 'a'), { name: 'a/b' }], 'loop of links'],
    ['a huge file', [{ name: 'x', size: 2 ** 40 }], 'limit of 16 GiB'],
  ])('with %s is refused', async (_, members, cause) => {
    expect(await errorOf(buildDeb(members))).toMatch(new RegExp(`^error: .*${cause}`));
  });

  test('with a flood of members is refused', async () => {
    const block = gzipSync(Buffer.concat(Array(1000).fill(tarEntry({ name: 'x' }))));
    expect(await errorOf(buildDeb(Buffer.concat(Array(501).fill(block))))).toContain('limit of 500000');
  });
});

test('an unpacked package is removed whatever its names, and nothing that it links to', () => {
  const [TMPDIR, outside] = [tree(), tree({ kept: '' })];
  const members = [
    { name: 'usr/bin/demo', content: SCRIPT },
    { name: 'usr/share/demo/link', type: '2', target: outside },
    { name: 'usr/lib/caf\xe9/caf\xe9', content: SCRIPT },
  ];
  const path = file(buildDeb(members), 'demo.deb');
  expect(reqprov(['scan', path, '--index', indexes[0]], { env: { TMPDIR } }).stdout).toContain('rsync');
  expect([readdirSync(TMPDIR), readdirSync(outside)]).toEqual([[], ['kept']]);
});

test('a damaged package is an error that names it and the cause, and leaves no files behind', async () => {
  const intact = buildDeb({ 'usr/bin/demo': SCRIPT });
  const [path, TMPDIR] = [file(intact.subarray(0, -600), 'cut.deb'), tree()];
  expect(reqprov(['scan', path], { env: { TMPDIR } })).toMatchObject({
    stdout: '',
    stderr: `reqprov: ${path}: error: cannot read the package: its member 'data.tar' is truncated\n`,
    status: 1,
  });
  expect(readdirSync(TMPDIR)).toEqual([]);
  expect(await errorOf('<html>Not found</html>')).toContain('no Debian package');
  expect(await errorOf('')).toContain('truncated');
  expect(await errorOf(ar({ 'debian-binary': '3.0\n', 'control.tar': 'x', 'data.tar': 'x' }))).toContain(
    "format '3.0'",
  );
  expect(
    await errorOf(Buffer.from(intact.toString('latin1').replace('bin/demo', 'bin/dem0'), 'latin1')),
  ).toContain('checksum');
});
