// What apt and dnf would install, with each as the judge.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findPackage } from '../../dist/index.js';
import { deb, problems } from '../support/checking.js';
import { buildRpm } from '../support/packages.js';
import { aptLists, repodata } from '../support/repositories.js';
import { serve } from '../support/server.js';
import { describeWith, exec, file, must, tree } from '../support/tools.js';

const BASE = { dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' } };

function flatRepository(packages, fields = '') {
  const list = Object.values(aptLists(packages))[1].replaceAll(
    'Description',
    'Filename: a.deb\nSize: 1\nDescription',
  );
  const sum = createHash('sha256').update(list).digest('hex');
  return `deb [trusted=yes] file://${tree({ Packages: list, Release: `${fields}SHA256:\n ${sum} ${list.length} Packages\n` })} ./`;
}

describeWith(['apt-get'], 'apt', () => {
  const main = {
    ...BASE,
    'kit@1': {},
    'kit@2': { version: '2' },
    tool: {},
    sudo: {},
    libx: { fields: 'Multi-Arch: same\n' },
    user: { fields: 'Depends: kit (<< 2)\n' },
  };
  const lines = [
    flatRepository(main),
    flatRepository({ tool: { version: '3' }, fresh: {} }, 'NotAutomatic: yes\n'),
  ];
  const root = tree({
    'etc/apt/sources.list': lines.join('\n'),
    'var/lib/dpkg/status': '',
    'var/lib/apt/lists/partial/a': '',
    'var/cache/apt/archives/partial/a': '',
  });
  const env = {
    APT_CONFIG: file(
      `Dir "${root}"; Dir::State::status "${root}/var/lib/dpkg/status"; APT::Architecture "amd64"; APT::Sandbox::User "root";`,
    ),
  };

  test.each([
    ['Depends: kit, tool, fresh', []],
    ['Depends: kit (<< 2) | tool', []],
    ['Depends: kit (<< 2)', ['warning unsatisfiable kit (<< 2)']],
    ['Depends: user', ['warning unsatisfiable user']],
    ['Depends: tool (>= 3)', ['warning unsatisfiable tool (>= 3)']],
    ['Depends: sudo:any', ['error unsatisfiable sudo:any']],
    ['Depends: libx\nConflicts: libx:i386', []],
  ])('%j', async (fields, expected) => {
    const demo = deb({}, fields, { architecture: 'amd64' });
    expect(await problems(demo, { root: tree(), indexes: lines })).toEqual(expected);
    exec(['apt-get', 'update'], { env });
    const { status, stdout, stderr } = exec(
      ['apt-get', '-s', 'satisfy', ...fields.replace('Depends: ', '').split('\n')],
      { env },
    );
    expect(status, stdout + stderr).toBe(expected.length > 0 ? 100 : 0);
  });

  test('tells by the Release file beside its lists which suite is NotAutomatic', async () => {
    const list = (suite, version) => ({
      [`var/lib/apt/lists/a_dists_${suite}_main_binary-amd64_Packages`]: `Package: tool\nVersion: ${version}\nEssential: yes\nArchitecture: amd64\n`,
    });
    const host = tree({
      ...list('old', 1),
      ...list('new', 3),
      'var/lib/apt/lists/a_dists_new_InRelease': 'NotAutomatic: yes\n',
      'var/lib/apt/lists/a_dists_old_main_Contents-amd64': 'bin/sh a/tool\n',
    });
    expect(await problems(deb({}, 'Depends: tool (>= 3)'), { root: host, indexes: ['apt'] })).toEqual([
      'warning unsatisfiable tool (>= 3)',
    ]);
  });
});

describeWith(['dnf', 'modifyrepo_c'], 'dnf', () => {
  const kernel = (version) => ({
    version,
    provides: ['installonlypkg(kernel)', `kernel-uname-r-${version}`],
  });
  const packages = {
    bash: ['/bin/sh'],
    'kit@1': { version: '1.2' },
    'kit@2': { version: '1.20' },
    'kernel-core@1': kernel('1'),
    'kernel-core@2': kernel('2'),
  };
  const stream = (name) =>
    `---\ndocument: modulemd\nversion: 2\ndata:\n  name: kit\n  stream: "${name}"\n  version: 1\n  context: a\n  arch: noarch\n  summary: a\n  description: a\n  license:\n    module: [MIT]\n  artifacts:\n    rpms:\n    - kit-0:${name}-1.noarch\n...\n`;
  const modules = `${stream('1.2')}${stream('1.20')}---\ndocument: modulemd-defaults\nversion: 1\ndata:\n  module: kit\n  stream: "1.2"\n...\n`;

  test.each([
    [['kit'], []],
    [['kit >= 1.20'], ['error unsatisfiable kit >= 1.20']],
    [['kernel-uname-r-1', 'kernel-uname-r-2'], []],
  ])('%j', async (requires, expected) => {
    const repository = tree(repodata({ ...packages, demo: { requires } }));
    must(['modifyrepo_c', '--mdtype=modules', file(modules, 'modules.yaml'), `${repository}/repodata`]);
    expect(await problems(file(buildRpm({}, { requires }), 'a.rpm'), { indexes: [repository] })).toEqual(
      expected,
    );
    const settings = [
      `--installroot=${tree()}`,
      '--releasever=1',
      `--repofrompath=a,${repository}`,
      '--setopt=module_platform_id=platform:el8',
    ];
    const { stdout, stderr } = exec([
      'dnf',
      ...settings,
      '--repo=a',
      '--nogpgcheck',
      '--assumeno',
      'install',
      'demo',
    ]);
    if (process.getuid() === 0) {
      expect(stdout + stderr).toContain(expected.length > 0 ? 'modular filtering' : 'Transaction Summary');
    }
  });
});

const owner = async (command, index) =>
  (await findPackage(command, { root: tree(), indexes: [index] }))?.dependency;

/** A suite with one Contents file for all its components. */
function suite(paragraphs, contents) {
  const lists = {
    'main/binary-amd64/Packages': paragraphs,
    'universe/binary-amd64/Packages': 'Package: rare\nArchitecture: amd64\n',
    'Contents-amd64.gz': gzipSync(contents),
  };
  const sums = Object.entries(lists).map(
    ([path, bytes]) => ` ${createHash('sha256').update(bytes).digest('hex')} ${bytes.length} ${path}\n`,
  );
  return tree(
    Object.fromEntries(
      Object.entries({ ...lists, Release: `SHA256:\n${sums.join('')}` }).map(([path, bytes]) => [
        `dists/a/${path}`,
        bytes,
      ]),
    ),
  );
}

test("Ubuntu's Contents advise nothing from a component that was not named", async () => {
  const mirror = suite(
    'Package: tool\nArchitecture: amd64\n',
    'usr/bin/rare\t\t\t    universe/net/rare\nusr/bin/tool\t\t    net/tool\n',
  );
  const line = `deb file://${mirror} a main`;
  expect([
    await owner('tool', line),
    await owner('rare', line),
    await owner('rare', `${line} universe`),
  ]).toEqual(['tool', undefined, 'rare']);
});

test("aptly's sections may have spaces", async () => {
  const mirror = suite(
    'Package: kit\nArchitecture: amd64\nSection: Development Tools\n',
    'FILE LOCATION\nusr/bin/tool Development Tools/kit\n',
  );
  expect(await owner('tool', `deb file://${mirror} a main`)).toBe('kit');
});

test("$basearch is the package's architecture, also in a mirror list", async () => {
  const files = repodata({ bash: ['/bin/sh'], tool: { arch: 'aarch64' } }, { folder: '/aarch64' });
  const { url } = await serve(files);
  files['/mirrorlist'] = `${url}/$basearch/\n`;
  const rpm = file(buildRpm({}, { requires: ['tool'], architecture: 'aarch64' }), 'a.rpm');
  for (const index of [`${url}/$basearch`, `${url}/mirrorlist`]) {
    expect(await problems(rpm, { indexes: [index] })).toEqual([]);
  }
});

test("$(ARCH) is the package's architecture", async () => {
  const mirror = tree({ 'arm64/Packages': 'Package: tool\nArchitecture: arm64\nEssential: yes\n' });
  expect(
    await problems(deb({}, 'Depends: tool', { architecture: 'arm64' }), {
      indexes: [`deb file://${mirror} $(ARCH)/`],
    }),
  ).toEqual([]);
});

test('a 403 is named', async () => {
  const { url } = await serve({ '/dists/a/InRelease': (response) => response.writeHead(403).end() });
  await expect(owner('tool', `deb ${url} a main`)).rejects.toThrow('403');
});

test.each([
  ['localhost', 'a.org, .localhost', 'direct'],
  ['localhost', 'host', 'proxied'],
  ['127.0.0.1', '127.0.0.0/8', 'direct'],
  ['127.0.0.1', '10.0.0.0/8,0.0.1', 'proxied'],
])('%s with no_proxy=%s is %s', async (host, exceptions, expected) => {
  const url = (await serve(repodata({ direct: ['/usr/bin/tool'] }))).url.replace('127.0.0.1', host);
  vi.stubEnv('http_proxy', (await serve(repodata({ proxied: ['/usr/bin/tool'] }, { folder: url }))).url);
  vi.stubEnv('no_proxy', exceptions);
  onTestFinished(vi.unstubAllEnvs);
  expect(await owner('tool', `${url}/`)).toBe(expected);
});

describeWith(['openssl'], 'https', () => {
  test("trusts the system's certificates", async () => {
    const cwd = tree();
    must(
      'openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=a -addext subjectAltName=IP:127.0.0.1'.split(
        ' ',
      ),
      { cwd },
    );
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(`${cwd}/${name}`));
    const server = createServer({ key, cert }, (_, response) => response.end('/usr/bin/tool\tkit\n'));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => (vi.unstubAllEnvs(), void server.close()));
    writeFileSync(`${cwd}/bundle`, cert);
    vi.stubEnv('SSL_CERT_FILE', `${cwd}/bundle`);
    vi.stubEnv('no_proxy', '*');
    expect(await owner('tool', `https://127.0.0.1:${server.address().port}/a.tsv`)).toBe('kit');
  });
});
