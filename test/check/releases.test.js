import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { check } from '../../dist/index.js';
import { deb, sh } from '../support/checking.js';
import { buildRpm } from '../support/packages.js';
import { aptArchive, repodata } from '../support/repositories.js';
import { file, reqprov, tree } from '../support/tools.js';

const BASE = { dash: { files: ['/bin/sh'], fields: 'Essential: yes\n' }, rsync: ['/usr/bin/rsync'] };
const python = (version) => ({ python3: { files: ['/usr/bin/python3'], version } });
const suite = (packages, options) => `${tree(aptArchive(packages, options))}/dists/stable`;
const OLD = suite({ amd64: { ...BASE, ...python('3.11.2'), gone: [] }, arm64: BASE });
const NEW = suite({
  amd64: { ...BASE, ...python('3.13.5'), 'python3-legacy-cgi': ['/usr/lib/python3/dist-packages/cgi.py'] },
});
const RPMS = tree(repodata({ bash: ['/bin/sh'], rsync: ['/usr/bin/rsync'], 'fedora-release': [] }));
const releases = [`old=${OLD}`, `new=${NEW}`, `fedora=${RPMS}`];
const flags = releases.flatMap((release) => ['--release', release]);
const rpm = file(
  buildRpm({ '/usr/bin/demo': sh('[ -f /etc/fedora-release ] && rsync') }, { requires: ['/bin/sh'] }),
  'demo.rpm',
);

async function outcome(packages, options) {
  const { checked } = await check(packages, { releases, ...options });
  return checked.map(({ release, problems }) =>
    [
      release,
      ...problems.flatMap(({ level, kind, dependency }) => (level === 'note' ? [] : `${kind} ${dependency}`)),
    ].join(', '),
  );
}

test('each package is judged for the releases of its format, by their distribution', async () => {
  expect(await outcome([deb('[ -f /etc/fedora-release ] && rsync', 'Depends: gone'), rpm])).toEqual([
    'old',
    'new, unsatisfiable gone',
    'fedora, missing rsync',
  ]);
  expect(await outcome(rpm, { releases: releases.slice(0, 1) })).toEqual([', unchecked rpm']);
});

test("the lists are those of the package's architecture", async () => {
  expect(await outcome(deb({}, 'Depends: gone', { architecture: 'arm64' }))).toEqual([
    'old, unsatisfiable gone',
    'new, unchecked arm64',
  ]);
});

test.each([
  ['import cgi', 'new, missing python3-legacy-cgi'],
  ['import imp', 'new, unloadable imp'],
  ['try:\n  import imp\nexcept ImportError:\n  pass', 'new'],
])("the release's Python decides on %j", async (code, expected) => {
  expect(await outcome(deb({ 'usr/bin/demo': `#!/usr/bin/python3\n${code}\n` }, 'Depends: python3'))).toEqual(
    ['old', expected],
  );
});

test("a name that is repeated gets a vendor's repository too, which needs no Contents", async () => {
  const vendor = suite({ amd64: { gone: [] } }, { contents: false, origin: 'Vendor' });
  const options = { releases: [`new=${NEW}`, `new=${vendor}`] };
  expect(await outcome(deb('/opt/x/run', 'Depends: gone'), options)).toEqual(['new, broken-path /opt/x/run']);
});

test('a method runs once, unless it asks for the distribution', () => {
  const log = file('');
  const method = (name, code) => `import { appendFileSync } from 'node:fs';
    export default { files: { kind: 'script' }, run: (file, out, context) => appendFileSync('${log}', '${name} ' + ${code} + '\\n') };`;
  const methods = tree({ 'a.req.mjs': method('a', "''"), 'b.req.mjs': method('b', 'context.target.id') });
  const ubuntu = suite({ amd64: BASE }, { origin: 'Ubuntu' });
  reqprov(['check', deb(''), ...flags, '--release', `noble=${ubuntu}`, '--methods-dir', methods]);
  expect(readFileSync(log, 'utf8').trim().split('\n').sort()).toEqual(['a ', 'b debian', 'b ubuntu']);
});

test('the text says a shared problem once, and ends in a table', () => {
  const { stdout, lines, status } = reqprov(['check', deb('rsync', 'Depends: gone'), rpm, ...flags]);
  expect([status, stdout.match(/^demo: .*|Releases: .*/gm).slice(0, 4)]).toEqual([
    1,
    ['demo: error: missing rsync', 'Releases: old, new', 'demo: error: unsatisfiable gone', 'Releases: new'],
  ]);
  expect(lines.slice(-3)).toEqual([
    'Package   old      new       fedora',
    'demo.deb  1 error  2 errors  -',
    'demo.rpm  -        -         1 error',
  ]);
});

test("a baseline's entry may be limited to a release", () => {
  const [path, demo] = [`${tree()}/baseline`, deb('rsync', 'Depends: gone')];
  reqprov(['check', demo, ...flags, '--write-baseline', path]);
  expect(readFileSync(path, 'utf8')).toMatch(/\ndemo missing rsync\ndemo@new unsatisfiable gone\n$/);
  expect(reqprov(['check', demo, ...flags, '--baseline', path])).toMatchObject({ status: 0, stderr: '' });
  expect(reqprov(['check', demo, '--release', `next=${NEW}`, '--baseline', path]).status).toBe(1);
});

test('a .changes file stands for its packages, and a udeb is passed over', async () => {
  const folder = tree({
    'a.deb': readFileSync(deb('rsync')),
    'b.udeb': readFileSync(deb('rsync', 'Depends: installer-only')),
    'a.changes':
      'Format: 1.8\nFiles:\n 0 1 utils optional a.dsc\n 0 1 utils optional a.deb\n 0 1 utils optional b.udeb\n',
  });
  const { checked } = await check(`${folder}/a.changes`, { indexes: [OLD] });
  expect(checked.map(({ problems: [{ level, kind }] }) => `${level} ${kind}`)).toEqual([
    'error missing',
    'note unchecked',
  ]);
});

test('wrong usage is named', () => {
  expect(reqprov(['check', rpm, '--release', 'http://user:secret@127.0.0.1/a'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("NAME=INDEX, such as bookworm=apt, not 'http://127.0.0.1/a'"),
  });
  expect(
    reqprov(['scan', tree({ 'usr/bin/a': sh('rsync') }), '--distro', 'fedora', '--index', OLD]).stderr,
  ).toContain('--distro fedora does not fit the index');
});
