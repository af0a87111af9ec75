import { execFile } from 'node:child_process';
import { copyFileSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { findPackage, scan } from '../../dist/index.js';
import { dpkgRoot, preamble, rpmbuild } from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { aptLists, aptRoot, repodata } from '../support/repositories.js';
import { serve } from '../support/server.js';
import { CLI, cleanEnv, describeWith, file, json, must, reqprov, through, tree } from '../support/tools.js';

const find = async (name, options) => (await findPackage(name, options))?.dependency;
const script = (text) => tree({ 'usr/bin/demo': `#!/bin/sh\n${text}\n` });
const LIB = '/usr/lib/x86_64-linux-gnu';
const USES_LIBRARIES = {
  'usr/bin/e': buildElf({ needed: ['libz.so.1'] }),
  'usr/share/perl5/M.pm': 'use JSON::XS;',
  'usr/lib/pkgconfig/p.pc': 'Name: p\nDescription: d\nVersion: 1\nRequires: libffi >= 3\n',
};

describe('apt', () => {
  const packages = {
    ffmpeg: ['/usr/bin/ffmpeg'],
    dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' },
    iptables: ['/usr/sbin/iptables-nft'],
    nano: { files: ['/bin/nano'], fields: 'Provides: editor\n' },
    fonts: ['/usr/share/fonts/a.ttf'],
    'a-mta': { files: ['/usr/sbin/sendmail'], fields: 'Priority: optional\n' },
    'z-mta': { files: ['/usr/sbin/sendmail'], fields: 'Priority: standard\n' },
    zlib1g: [`${LIB}/libz.so.1`],
    'private-zlib': ['/usr/lib/private/libz.so.1'],
    'libjson-xs-perl': [`${LIB}/perl5/5.36/JSON/XS.pm`],
    'libffi-dev': [`${LIB}/pkgconfig/libffi.pc`],
    jvm: ['/usr/lib/jvm/default'],
  };
  const root = aptRoot(packages);
  const options = { root, indexes: ['apt'] };

  test.each([
    ['ffmpeg', 'ffmpeg'],
    ['iptables', 'iptables'],
    ['editor', 'editor'],
    ['sendmail', '/usr/sbin/sendmail'],
    ['fonts', undefined],
  ])('%s gives %s, also from a saved index', async (name, expected) => {
    expect(await find(name, options)).toBe(expected);
    const saved = file(reqprov(['index', '--root', root, '--index', 'apt']).stdout);
    expect(await find(name, { indexes: [saved] })).toBe(expected);
  });

  test('resolves sonames, modules and paths, with the most standard package first', () => {
    const buildroot = tree({
      ...USES_LIBRARIES,
      'usr/bin/s': '#!/bin/sh\nsendmail; /sbin/iptables; /usr/bin/ffmpeg',
    });
    expect(reqprov(['scan', buildroot, '--root', root, '--index', 'apt', '--format', 'deb'])).toMatchObject({
      lines: [
        'reqprov:Depends=ffmpeg, iptables, libffi-dev, libjson-xs-perl, z-mta | a-mta, zlib1g',
        'reqprov:Recommends=',
      ],
      stderr: '',
    });
  });

  test('takes a program that no package ships for unresolved', async () => {
    const {
      packages: [{ requires }],
      diagnostics,
    } = await scan(script('/usr/xpg4/bin/id; /usr/bin/editor; /usr/lib/jvm/default/bin/java'), options);
    expect(requires).toEqual(['/bin/sh', '/usr/bin/editor', '/usr/lib/jvm/default/bin/java']);
    expect(diagnostics).toMatchObject([
      { level: 'warning', message: expect.stringContaining(': /usr/xpg4/bin/id;') },
      { level: 'warning', line: 2, message: expect.stringContaining('no index has /usr/lib/jvm/default/') },
    ]);
  });

  describeWith(['lz4', 'xz', 'zstd'], 'with compressed lists', () => {
    test.each([
      ['.lz4', 'lz4'],
      ['.xz', 'xz'],
      ['.zst', 'zstd'],
      ['.gz', 'gzip'],
    ])('%s', async (suffix, program) => {
      const compressed = aptRoot(packages, { suffix, compress: through(program) });
      expect(await find('editor', { root: compressed, indexes: ['apt'] })).toBe('editor');
    });
  });

  test('without Contents says what to run', () => {
    expect(reqprov(['scan', tree(), '--root', tree(), '--index', 'apt'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('apt-get install apt-file && apt-file update'),
    });
  });

  test('is asked by auto after the database, and only if something is left open', () => {
    const [both, cache] = [dpkgRoot({ installed: ['/bin/nano'] }, aptLists(packages)), tree()];
    const viaOf = (text) =>
      json(['scan', script(text), '--root', both, '--methods', 'no,shell'], {
        env: { XDG_CACHE_HOME: cache },
      }).findings.map(({ dependency, via }) => `${dependency} ${via}`);
    expect([viaOf('nano'), readdirSync(cache)]).toEqual([['installed dpkg'], []]);
    expect(viaOf('nano; ffmpeg')).toEqual(['ffmpeg apt', 'installed dpkg']);
  });

  test('with a damaged list is an error when named, and a warning under auto', () => {
    const broken = dpkgRoot(
      { dash: ['/bin/sh'] },
      aptLists(packages, { suffix: '.gz', compress: (text) => gzipSync(text).subarray(0, 50) }),
    );
    const run = (index) => reqprov(['scan', script('ffmpeg'), '--root', broken, '--index', index]);
    expect(run('apt')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Packages.gz: .*truncated/),
    });
    expect(run('auto')).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning: .*truncated/) });
  });
});

describe('the cache', () => {
  const buildroot = script('tool');
  function setUp() {
    const [root, home] = [aptRoot({ first: ['/usr/bin/tool'] }), tree()];
    const args = ['scan', buildroot, '--root', root, '--index', 'apt', '--methods', 'no,shell'];
    const run = (XDG_CACHE_HOME = home) => reqprov(args, { env: { XDG_CACHE_HOME } });
    const files = () => readdirSync(`${home}/reqprov`).map((name) => `${home}/reqprov/${name}`);
    return { root, home, args, run, files };
  }
  const FIRST = { stdout: 'Requires: first\n', stderr: '', status: 0 };

  test('is reused, and replaced when the lists change', () => {
    const { root, run, files } = setUp();
    run();
    const { ino } = statSync(files()[0]);
    expect([run(), statSync(files()[0]).ino]).toMatchObject([FIRST, ino]);
    for (const [path, text] of Object.entries(aptLists({ other: ['/usr/bin/tool'] }))) {
      writeFileSync(`${root}/${path}`, text);
    }
    expect([run().stdout, files().length]).toEqual(['Requires: other\n', 1]);
  });

  test.each([
    ['cut', (bytes) => bytes.subarray(0, -9)],
    ['empty', () => ''],
    [
      'changed in its data',
      (bytes) => bytes.fill(7, 0, bytes.length - 4 - bytes.readUInt32LE(bytes.length - 4)),
    ],
  ])('is rebuilt when it is %s', (_, damage) => {
    const { run, files } = setUp();
    run();
    const intact = readFileSync(files()[0]);
    writeFileSync(files()[0], damage(Buffer.from(intact)));
    expect(run()).toMatchObject(FIRST);
    expect(readFileSync(files()[0])).toEqual(intact);
  });

  test('need not be writable', () => {
    expect(setUp().run(`${file('')}/below-a-file`)).toMatchObject(FIRST);
  });

  test('can be built by several runs at once', async () => {
    const { home, args, files } = setUp();
    const env = { ...cleanEnv, XDG_CACHE_HOME: home };
    const runs = await Promise.all(
      [1, 2, 3, 4].map(() => promisify(execFile)(process.execPath, [CLI, ...args], { env })),
    );
    expect([runs.map(({ stdout }) => stdout), files().length]).toEqual([Array(4).fill(FIRST.stdout), 1]);
  });
});

const RPMS = {
  'ffmpeg-free': ['/usr/bin/ffmpeg', '/usr/libexec/ffmpeg/a&b'],
  'ffmpeg-source': { files: ['/usr/bin/ffmpeg'], arch: 'src' },
  postfix: { provides: ['/usr/sbin/sendmail'] },
  zlib: { provides: ['libz.so.1()(64bit)'] },
  'perl-JSON-XS': { provides: ['perl(JSON::XS) = 4'] },
  'libffi-devel': { provides: ['pkgconfig(libffi) = 3.4'] },
};

describe('rpm-md', () => {
  test.each([
    ['dnf', 'var/cache/dnf/fedora-1a'],
    ['dnf', 'var/cache/libdnf5/fedora-1a'],
    ['zypper', 'var/cache/zypp/raw/oss'],
  ])('%s has its cache in %s, which auto finds too', async (name, folder) => {
    const root = tree(repodata(RPMS, { folder, filelists: false, suffix: '.gz', compress: gzipSync }));
    const found = { dependency: 'ffmpeg-free', path: '/usr/bin/ffmpeg', via: name };
    expect([
      await findPackage('ffmpeg', { root, indexes: [name] }),
      await findPackage('ffmpeg', { root }),
    ]).toEqual([found, found]);
    await expect(find('ffmpeg', { root: tree(), indexes: [name] })).rejects.toThrow(`run '${name} `);
  });

  test('resolves capabilities and provided paths', async () => {
    const buildroot = tree({ ...USES_LIBRARIES, 'usr/bin/s': '#!/bin/sh\nsendmail' });
    const { findings } = await scan(buildroot, {
      root: tree(),
      indexes: [tree(repodata(RPMS))],
      findOwners: true,
    });
    const owners = findings.flatMap((finding) => (finding.via ? (finding.owners ?? finding.dependency) : []));
    expect(owners.sort()).toEqual(['libffi-devel', 'perl-JSON-XS', 'postfix', 'zlib']);
  });

  test('doubts a path only if its lists would have it', async () => {
    const buildroot = script("/usr/bin/none; /usr/libexec/none; '/usr/libexec/ffmpeg/a&b'");
    const requires = async (filelists) =>
      (await scan(buildroot, { methods: 'no,shell', indexes: [tree(repodata(RPMS, { filelists }))] }))
        .packages[0].requires;
    expect(await requires(true)).toEqual(['ffmpeg-free']);
    expect(await requires(false)).toEqual(['/usr/libexec/ffmpeg/a&b', '/usr/libexec/none']);
  });

  test('an empty repository gets a warning, and another folder an error', () => {
    const run = (index) => reqprov(['scan', script('ffmpeg'), '--index', index, '--unresolved', 'skip']);
    expect(run(tree(repodata({})))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: the index .* is empty\n$/),
    });
    expect(run(file('# nothing\n')).stderr).toMatch(/is empty\n$/);
    expect(run(tree())).toMatchObject({ status: 2, stderr: expect.stringContaining('repodata/repomd.xml') });
  });

  describeWith(['rpmbuild', 'createrepo_c', 'zck', 'zstd'], 'from real tools', () => {
    test.each(['gz', 'xz', 'bz2', 'zck'])('createrepo_c with %s', async (type) => {
      const folder = tree();
      const { rpms } = rpmbuild(
        `${preamble('one')}%description\n%install\ninstall -D /dev/null %{buildroot}/usr/bin/own\n%files\n/usr/bin/own\n`,
      );
      copyFileSync(rpms.one, `${folder}/one.rpm`);
      must([
        'createrepo_c',
        '--no-database',
        type === 'zck' ? '--zck' : `--general-compress-type=${type}`,
        folder,
      ]);
      if (type === 'zck') must(['find', folder, '-name', '*.gz', '-delete']);
      expect(await find('own', { indexes: [folder] })).toBe('one');
    });

    test('zstd, and zchunk with a dictionary', async () => {
      const zck = (text) => {
        const path = file(text);
        must(['zck', '--dict', file(text.slice(0, 400)), '--split', '<package', '-o', `${path}.zck`, path]);
        return readFileSync(`${path}.zck`);
      };
      for (const options of [
        { suffix: '.zst', compress: through('zstd') },
        { suffix: '.zck', compress: zck },
      ]) {
        expect(await find('ffmpeg', { indexes: [tree(repodata(RPMS, options))] })).toBe('ffmpeg-free');
      }
    });
  });
});

describe('a URL', () => {
  test('of a repository is downloaded once for each of its states', async () => {
    const files = repodata(RPMS, { folder: '/os' });
    files['/moved/repodata/repomd.xml'] = (response) =>
      response.writeHead(302, { location: '/os/repodata/repomd.xml' }).end();
    const { url, requests, stop } = await serve(files);
    const indexes = [`${url}/os`];
    expect([await find('ffmpeg', { indexes }), await find('sendmail', { indexes })]).toEqual([
      'ffmpeg-free',
      'postfix',
    ]);
    expect(requests).toEqual(['repomd.xml 200', 'primary.xml 200', 'filelists.xml 200', 'repomd.xml 200']);
    await expect(find('ffmpeg', { indexes: [`${url}/moved/`] })).rejects.toThrow(
      /moved\/repodata\/.*primary.xml: .*404/,
    );
    Object.assign(files, repodata({ newer: ['/usr/bin/ffmpeg'] }, { folder: '/os' }));
    expect(await find('ffmpeg', { indexes })).toBe('newer');

    await stop();
    const { packages, diagnostics } = await scan(script('ffmpeg'), { indexes });
    expect(packages[0].requires).toContain('newer');
    expect(diagnostics).toMatchObject([
      { level: 'warning', message: expect.stringMatching(/refused; using the copy/) },
    ]);
  });

  test('of a Contents file is downloaded only if it has changed', async () => {
    const { url, requests } = await serve({ '/Contents-all.gz': gzipSync('usr/bin/ffmpeg  video/ffmpeg\n') });
    const indexes = [`${url}/Contents-all.gz`];
    expect([await find('ffmpeg', { indexes }), await find('ffmpeg', { indexes })]).toEqual([
      'ffmpeg',
      'ffmpeg',
    ]);
    expect(requests).toEqual(['all.gz 200', 'all.gz 304']);
  });

  test('that fails gives an error with the cause, and without the password', async () => {
    const files = repodata(RPMS, { folder: '/forged' });
    files[Object.keys(files)[0]] = '<metadata/>';
    files['/Contents-cut'] = (response) =>
      response.writeHead(200, { 'content-length': 99 }).write('usr/bin/a a\n', () => response.destroy());
    files['/Contents-page'] = '<html>\n';
    const { url, stop } = await serve(files);
    const failure = (path) =>
      expect(find('a', { indexes: [url.replace('//', '//user:secret@') + path] })).rejects;
    await failure('/forged').toThrow('does not match its checksum');
    await failure('/none').toThrow(
      `cannot download ${url}/none/repodata/repomd.xml: the server answered 404 Not Found`,
    );
    await failure('/Contents-cut').toThrow('the reply was cut off');
    await failure('/Contents-page').toThrow(`${url}/Contents-page:1: expected`);
    await stop();
    await failure('/none').toThrow('the connection was refused');
  });
});
