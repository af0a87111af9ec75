/** Green means checked, and what is printed can be put away. */
import { chmodSync, lstatSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { check, scan } from '../../dist/index.js';
import { ARCHIVE, deb, problems, sh } from '../support/checking.js';
import { buildElf } from '../support/elf.js';
import { ar, buildRpm, tar } from '../support/packages.js';
import { aptArchive, aptRoot, repodata } from '../support/repositories.js';
import { CLI, describeWith, exec, file, json, reqprov, through, tree } from '../support/tools.js';

const root = aptRoot({
  ...ARCHIVE,
  procps: ['/bin/ps'],
  'libstdc++6': ['/usr/lib/x86_64-linux-gnu/libstdc++.so.6'],
  'libjson-xs-perl': ['/usr/share/perl5/JSON/XS.pm'],
  perl: ['/usr/bin/perl'],
});
const apt = { root, indexes: ['apt'] };
const APT = ['--root', root, '--index', 'apt'];
const shown = async (...args) => (await problems(...args)).filter((line) => !line.startsWith('note'));
/** No file may grow beyond this many blocks. */
const limited = (blocks, args) =>
  exec(['sh', '-c', `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, CLI, ...args]);

describe('a run', () => {
  const throwing = tree({
    'bad.req.mjs': "export default { files: { kind: 'script' }, run() { throw new Error('oops'); } };",
  });

  test.each([
    ['a method throws', deb(''), ['--methods-dir', throwing]],
    ['a file cannot be read', deb({ 'usr/bin/demo': buildElf().subarray(0, 80) }), []],
    ['a package cannot be read', file('!<arch>\n', 'cut.deb'), []],
  ])('fails if %s, whatever --fail-on says', (_, path, args) => {
    const { status, lines } = reqprov(['check', path, ...APT, '--fail-on', 'never', ...args]);
    expect([status, lines.at(-1)]).toEqual([1, expect.stringMatching(/; 1 package not fully checked$/)]);
  });

  test("does not fail for a syntax error, which is the package's own", () => {
    expect(reqprov(['check', deb('if'), ...APT])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('syntax error'),
    });
  });

  test('does not call a package damaged when the disk is full', () => {
    const args = ['check', deb({ 'usr/share/a': 'x'.repeat(1 << 20) }), ...APT, '--format', 'json'];
    const { status, stdout } = limited(500, args);
    expect([status, JSON.parse(stdout).checked]).toMatchObject([
      1,
      [{ complete: false, problems: [], diagnostics: [{ message: expect.stringContaining('set TMPDIR') }] }],
    ]);
  });

  test('keeps the old baseline when the new one cannot be written, and else its link and mode', () => {
    const text = `reqprov baseline 1\n${'# a comment\n'.repeat(9000)}`;
    const folder = tree({ real: text, link: { link: 'real' } });
    chmodSync(`${folder}/real`, 0o640);
    const args = ['check', deb('tool'), ...APT, '--write-baseline', `${folder}/link`];
    expect(limited(100, args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot write the baseline'),
    });
    expect([readFileSync(`${folder}/real`, 'utf8') === text, readdirSync(folder)]).toEqual([
      true,
      ['link', 'real'],
    ]);
    expect(reqprov(args).status).toBe(0);
    expect([lstatSync(`${folder}/link`).isSymbolicLink(), statSync(`${folder}/real`).mode & 0o777]).toEqual([
      true,
      0o640,
    ]);
    expect(readFileSync(`${folder}/real`, 'utf8')).toContain('demo missing tool');
  });

  test('says what no index knows', async () => {
    const rpm = file(buildRpm({}, { requires: ['gone'] }), 'demo.rpm');
    const { checked } = await check([rpm, deb({}, 'Depends: tool', { architecture: 'arm64' })], apt);
    expect(checked.map(({ problems: [first] }) => first)).toMatchObject([
      {
        kind: 'unchecked',
        level: 'error',
        dependency: 'rpm',
        reason: expect.stringContaining('--index dnf'),
      },
      {
        kind: 'unchecked',
        level: 'error',
        dependency: 'arm64',
        reason: expect.stringContaining('deb URL SUITE'),
      },
    ]);
  });

  test('takes a repository without packages for one that knows nothing', async () => {
    const flat = `deb file://${tree({ Packages: '' })} ./`;
    const rpm = file(buildRpm({}, { requires: ['gone'] }), 'demo.rpm');
    const demo = deb({}, 'Depends: gone');
    expect(await shown([demo], { indexes: [flat] })).toEqual(['error unchecked deb']);
    expect(await shown([rpm], { indexes: [tree(repodata({}))] })).toEqual(['error unchecked rpm']);
    expect(await shown([demo], { root, indexes: [flat, 'apt'] })).toEqual(['error unsatisfiable gone']);
    const suite = `${tree(aptArchive({ amd64: {} }))}/dists/stable`;
    expect(reqprov(['check', demo, '--index', suite]).stderr).toContain('no base system');
  });

  test('passes a source rpm over, unless there is nothing else', () => {
    const source = file(buildRpm({}, { tags: [[1106, 4, [1]]] }), 'demo.src.rpm');
    expect(reqprov(['check', source, deb(''), ...APT])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('note: unchecked source'),
    });
    expect(reqprov(['check', source, ...APT])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('only source rpms'),
    });
  });

  test.each(['%fillup_and_insserv k', '%{service_add_post} demo.service'])(
    'warns of %s in a scriptlet',
    async (line) => {
      const rpm = file(
        buildRpm({}, { requires: ['/bin/sh'], tags: [[1024, 6, [`date +%s\n${line}`]]] }),
        'demo.rpm',
      );
      expect(await shown(rpm, { indexes: [tree(repodata({ bash: ['/bin/sh'] }))] })).toEqual([
        `warning unresolved ${line.split(' ')[0]}`,
      ]);
    },
  );
});

describeWith(['dpkg', 'xz', 'zstd', 'bzip2'], 'a .deb is damaged just when dpkg refuses it', () => {
  const control = tar({
    './control': 'Package: demo\nVersion: 1\nArchitecture: all\nMaintainer: a\nDescription: d\n',
  });
  const member = { name: './demo', content: sh(`tool\n#${'x'.repeat(2000)}`) };
  const [data, pax] = [tar([member]), tar([{ name: 'x', type: 'x', content: '13 mtime=1.5\n' }, member])];
  const [xz, zstd, bzip2] = ['xz', 'zstd', 'bzip2'].map((program) => through(program));
  const inTwo = (compress) =>
    Buffer.concat([compress(data.subarray(0, 1024)), compress(data.subarray(1024))]);

  test.each([
    ['pax headers', { 'data.tar': pax }, 'pax headers'],
    ['xz named gz', { 'data.tar.gz': xz(data) }, 'compressed as xz'],
    ['gzip without a suffix', { 'data.tar': gzipSync(data) }, 'compressed as gz'],
    ['a plain tar named xz', { 'data.tar.xz': data }, 'not compressed'],
    ['a plain tar named gz', { 'data.tar.gz': data }],
    ['control.tar.bz2', { 'control.tar.bz2': bzip2(control), 'data.tar': data }, 'no member control.tar.bz2'],
    ['xz in two streams', { 'data.tar.xz': inTwo(xz) }, 'several xz streams'],
    ['zstd in two frames', { 'data.tar.zst': inTwo(zstd) }, 'several zst streams'],
    ['bzip2 in two streams', { 'data.tar.bz2': inTwo(bzip2) }, 'several bz2 streams'],
    ['gzip in two members', { 'data.tar.gz': inTwo(gzipSync) }],
    ['an empty xz stream at the end', { 'data.tar.xz': Buffer.concat([xz(data), xz('')]) }],
  ])('%s', async (_, members, cause) => {
    const path = file(
      ar({
        'debian-binary': '2.0\n',
        ...(Object.keys(members).length === 1 && { 'control.tar': control }),
        ...members,
      }),
      'demo.deb',
    );
    const system = tree({ 'var/lib/dpkg/status': '' });
    const { status } = exec([
      'dpkg',
      `--root=${system}`,
      '--log=/dev/null',
      '--force-not-root',
      '--force-bad-path',
      '--unpack',
      path,
    ]);
    expect(status).toBe(cause ? 1 : 0);
    const found = (await check(path, apt)).checked[0].problems.filter(({ kind }) => kind === 'damaged');
    expect(found).toMatchObject(cause ? [{ level: 'error', reason: expect.stringContaining(cause) }] : []);
    expect((await scan(path, apt)).packages[0].requires).toContain('tool');
  });
});

describe('any name that a problem shows silences it', () => {
  const perl = (comment) => ({ 'usr/bin/demo': `#!/usr/bin/perl\n${comment}\nuse JSON::XS;\n` });
  const python = (comment) => ({ 'usr/bin/demo': `#!/usr/bin/python3\nimport yaml ${comment}\n` });
  const unit = (comment) => ({
    'lib/systemd/system/a.service': `${comment}\n[Service]\nExecStart=/bin/ps\n`,
  });
  const shell = (comment) => ({ 'usr/bin/demo': sh(`${comment}\n/bin/ps`) });
  const program = () => ({ 'usr/bin/demo': buildElf({ interpreter: true, needed: ['libstdc++.so.6'] }) });
  const DEPENDS = 'Depends: perl, python3';

  test.each([
    ['libjson-xs-perl', perl],
    ['JSON::XS', perl],
    ['python3-yaml', python],
    ['yaml', python],
    ['procps', unit],
    ['procps', shell],
    ['/bin/ps', shell],
    ['libstdc++6', program],
    ['libstdc++.so.6', program],
  ])('%s', async (name, filesOf) => {
    const path = deb(filesOf(''), DEPENDS);
    expect(await shown(path, apt)).toHaveLength(1);
    expect(await shown(path, { ...apt, exclude: [name] })).toEqual([]);
    expect(
      await shown(path, { ...apt, baseline: file(`reqprov baseline 1\ndemo missing ${name}\n`) }),
    ).toEqual([]);
    for (const verb of filesOf === program ? [] : ['ignore', 'optional']) {
      const commented = deb(filesOf(`# reqprov: ${verb} ${name}`), DEPENDS);
      expect(await shown(commented, apt)).toEqual([]);
      expect((await problems(commented, apt)).join()).not.toMatch(/idle-comment|unresolved/);
    }
  });

  test('require makes it hard, and a string is no comment', async () => {
    const code = (line) =>
      deb({ 'usr/bin/demo': `#!/usr/bin/perl\n${line}\neval { require JSON::XS };\n` }, DEPENDS);
    expect(await shown(code('# reqprov: require libjson-xs-perl'), apt)).toEqual([
      'error missing libjson-xs-perl',
    ]);
    expect(await shown(code('print "# reqprov: require JSON::XS";'), apt)).toEqual([]);
  });

  test('a comment that matches nothing is reported at -v', () => {
    const path = deb('# reqprov: ignore tol\ntool');
    expect(reqprov(['check', path, ...APT, '-v']).stdout).toContain(
      'note: idle-comment tol\n  /usr/bin/demo:2',
    );
    expect(reqprov(['scan', path, ...APT, '-v']).stderr).toContain(
      "/usr/bin/demo:2: 'reqprov: ignore tol' matches nothing",
    );
    expect(reqprov(['scan', path, ...APT]).stderr).toBe('');
  });
});

describe('the output', () => {
  const files = {
    'usr/bin/demo': sh('/usr/lib/demo/a'),
    'usr/lib/demo/a': sh('tool # ``` </pre> [a](b)\nother'),
  };
  const path = file(readFileSync(deb(files, 'Depends: gone')), 'a|`b`.deb');
  const args = [
    'check',
    path,
    file('', 'empty.deb'),
    ...APT,
    '--baseline',
    file('reqprov baseline 1\ndemo missing other # only on Sundays\n'),
  ];

  test("has a baseline's comment as the reason", () => {
    expect(json(args).checked[0].accepted).toMatchObject([
      { reason: 'only on Sundays', originalReason: expect.stringContaining('main command') },
    ]);
  });

  test('in SARIF is valid, and has what code scanning needs', () => {
    const from = createRequire(createRequire(import.meta.url).resolve('@microsoft/jest-sarif'));
    const validate = new (from('ajv'))({ schemaId: 'auto', meta: false, validateSchema: false }).compile(
      from('./schemas/sarif-2.1.0-rtm.5.json'),
    );
    const log = JSON.parse(reqprov([...args, '--format', 'sarif']).stdout);
    expect([validate(log), validate.errors]).toEqual([true, null]);
    expect(validate({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'grave' }] }] })).toBe(false);
    const [{ tool, results, invocations }] = log.runs;
    expect(tool.driver.rules.every(({ fullDescription, help }) => fullDescription.text && help.text)).toBe(
      true,
    );
    const placeOf = ({ physicalLocation: { artifactLocation, region } }) =>
      `${artifactLocation.uri}:${region.startLine}`;
    expect(results.map(({ locations }) => placeOf(locations[0]))).toEqual([
      'a%7C%60b%60.deb:1',
      'usr/lib/demo/a:2',
      'usr/lib/demo/a:3',
      'empty.deb:1',
    ]);
    expect(
      new Set(results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash)).size,
    ).toBe(4);
    expect(results[1].codeFlows[0].threadFlows[0].locations.map(({ location }) => placeOf(location))).toEqual(
      ['usr/bin/demo:2', 'usr/lib/demo/a:2'],
    );
    expect(results.map(({ suppressions }) => suppressions?.[0].justification)).toEqual([
      undefined,
      undefined,
      'only on Sundays',
      undefined,
    ]);
    expect(invocations[0].executionSuccessful).toBe(false);
  });

  test("in Markdown begins with the table, and keeps a package's text in code", () => {
    const { lines, stdout } = reqprov([...args, '--format', 'markdown']);
    expect(lines.slice(0, 3)).toEqual([
      '| Package | Result |',
      '| --- | --- |',
      '| `` a\\|`b`.deb `` | 2 errors |',
    ]);
    expect(stdout).toContain(
      '### `demo`: error: missing `tool`\n\n````text\n/usr/lib/demo/a:2: tool # ``` </pre> [a](b)\n',
    );
  });
});
