import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { preamble, rpmbuild } from '../support/databases.js';
import { buildRpm } from '../support/packages.js';
import { describeWith, file, indexOf, reqprov } from '../support/tools.js';

const indexes = [indexOf('rsync curl jq logger getent')];
const SCRIPT = '#!/bin/sh\nrsync a b\n';
const scanRpm = (bytes, options) => scan(file(bytes, 'demo.rpm'), { indexes, ...options });
const errorOf = async (bytes) =>
  (await scanRpm(bytes)).diagnostics.map(({ level, message }) => `${level}: ${message}`).join();
const usersOf = ({ findings }, name) =>
  findings.filter(({ command }) => command === name).map((finding) => finding.file);

describeWith(['rpmbuild'], 'a package that rpmbuild built', () => {
  const spec = `${preamble('demo')}AutoReqProv: no\n%description\n%install
mkdir -p %{buildroot}/usr/bin %{buildroot}/opt; cd %{buildroot}/usr/bin
printf '#!/bin/sh\\nrsync a b\\n/opt/ghost\\n' > demo; ln demo again; ln -s demo link; touch empty
printf '#!/bin/sh\\ncurl\\n' > ../../opt/example; chmod 755 demo ../../opt/example
%pre\ngetent passwd\n%post\n:\nlogger x\n%preun -p <lua>\nprint("curl")\n%triggerin -- other\njq
%files\n/usr/bin/*\n%doc /opt/example\n%ghost %attr(755,root,root) /opt/ghost\n`;
  const build = (payload) => rpmbuild(spec, ['--define', `_binary_payload ${payload}`]).rpms.demo;

  test.each(['w9.gzdio', 'w2.xzdio', 'w2.lzdio', 'w3.zstdio', 'w9.bzdio', 'w.ufdio'])(
    'with %s is read',
    async (payload) => {
      const report = await scan(build(payload), { indexes });
      expect(report.packages).toEqual([
        {
          name: 'demo',
          requires: ['/bin/sh', 'jq', 'rsync'],
          recommends: [],
          provides: [],
          scriptlets: { post: ['logger'], pre: ['getent'] },
        },
      ]);
      expect([usersOf(report, 'rsync'), report.diagnostics]).toEqual([
        ['/usr/bin/again', '/usr/bin/demo'],
        [],
      ]);
    },
  );

  test('needs no program to be read, and shows the lines of its scriptlets', () => {
    const [path, env] = [build('w9.gzdio'), { PATH: '/nonexistent' }];
    expect(reqprov(['scan', path, '--index', ...indexes], { env }).lines).toContain('Requires(post): logger');
    expect(reqprov(['why', 'logger', path, '--index', ...indexes]).stdout).toContain(
      '%post:2 (shell.req)\n  | logger x\n',
    );
    expect(reqprov(['scan', path, '--index', ...indexes, '--no-skip-docs']).lines).toContain(
      'Requires: curl',
    );
  });

  test('is refused when it is cut or changed', async () => {
    const bytes = readFileSync(build('w.ufdio'));
    const replaced = (from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
    expect(await errorOf(replaced('rsync', 'Rsync'))).toContain('payload does not match its digest');
    expect(await errorOf(replaced('logger', 'Logger'))).toContain('header does not match its digest');
    for (const length of [0, 50, 100, 200, 5000, bytes.length - 1]) {
      expect(await errorOf(bytes.subarray(0, length))).toMatch(/^error: .*truncated/);
    }
  });
});

describe('format 6', () => {
  test('has hard links, symlinks and ghosts in a stripped payload', async () => {
    const linked = { content: `${SCRIPT}/var/ghost\n`, inode: 1 };
    const files = {
      '/bin/a': linked,
      '/bin/b': { link: '/bin/sh' },
      '/var/ghost': { flags: 64, size: 9 },
      '/bin/c': linked,
      '/bin/d': '#!/bin/sh\njq',
    };
    const report = await scanRpm(buildRpm(files, { compress: gzipSync }));
    expect([report.packages[0].requires, report.diagnostics]).toEqual([['/bin/sh', 'jq', 'rsync'], []]);
    expect(usersOf(report, 'rsync')).toEqual(['/bin/a', '/bin/c']);
  });

  // Rows are [tag, type, offset, count]. The digests fit, so only the check of the structure can object.
  const row = (index, tag) => index.find(([number]) => number === tag);
  test.each([
    ['a region of the wrong type', (index) => (index[0][1] = 4), 'region tag'],
    ['a region beyond the data', (index) => (index[0][2] = 1e6), 'region tag'],
    ['a trailer of another region', (_, trailer) => (trailer[0] = 62), 'region trailer'],
    ['tags outside the region', (_, trailer) => (trailer[2] += 16), 'region has the wrong size'],
    ['an unknown type', (index) => (row(index, 1001)[1] = 10), 'unknown type'],
    ['the wrong type', (index) => (row(index, 1000)[1] = 7), 'wrong type'],
    ['a count of zero', (index) => (row(index, 1037)[3] = 0), 'invalid count'],
    ['two strings in a string tag', (index) => (row(index, 1000)[3] = 2), 'invalid count'],
    ['a negative offset', (index) => (row(index, 1000)[2] = -4), 'beyond the data'],
    ['a count beyond the data', (index) => (row(index, 1037)[3] = 9999), 'beyond the data'],
    ['a number that is not aligned', (index) => row(index, 1096)[2]++, 'not aligned'],
    ['tags that overlap', (index) => (row(index, 1001)[2] = 1), 'overlaps'],
    ['a tag that runs into the trailer', (index) => index.at(-1)[3]++, 'overlaps'],
    ['a string without an end', (index) => (index.at(-1)[3] = 99), 'not terminated'],
  ])('with %s is refused', async (_, edit, cause) => {
    expect(await errorOf(buildRpm({ '/bin/a': SCRIPT }, { edit }))).toMatch(
      new RegExp(`header is damaged: .*${cause}`),
    );
  });

  test.each([
    [{ '/../x': 'x' }, {}, 'leads outside the package'],
    [{ '/x': { size: 2 ** 40 } }, {}, 'limit of 16 GiB'],
    [{ '/x': 'x' }, { tags: [[1106, 4, [1]]] }, 'source rpm'],
  ])('with %j is refused', async (files, options, cause) => {
    expect(await errorOf(buildRpm(files, options))).toContain(cause);
  });
});
