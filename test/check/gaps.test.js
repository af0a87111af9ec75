// Green means checked.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { check } from '../../dist/index.js';
import { ARCHIVE, apt, deb, problems, sh } from '../support/checking.js';
import { dpkgRoot } from '../support/databases.js';
import { buildElf } from '../support/elf.js';
import { settings } from '../support/fuzzing.js';
import { found } from '../support/languages.js';
import { buildDeb, buildRpm } from '../support/packages.js';
import { aptArchive, repodata } from '../support/repositories.js';
import { serve } from '../support/server.js';
import { CLI, cleanEnv, exec, file, json, reqprov, tree } from '../support/tools.js';

const APT = ['--root', apt.root, '--index', 'apt'];
const lists = aptArchive({ amd64: ARCHIVE }, { folder: 'dists/stable' });
const withoutContents = Object.fromEntries(
  Object.entries(lists).filter(([path]) => !path.includes('Contents')),
);
const [whole, partial] = [tree(lists), tree(withoutContents)];
const line = (folder) => `deb file://${folder} stable main`;

test('a package with a true error never passes, whatever is spoilt about the run', () => {
  const brokenRpm = file(buildRpm({ '/usr/bin/demo': sh('tool') }), 'demo.rpm');
  const sound = deb('true', '', { name: 'sound' });
  const indexes = [
    [line(whole)],
    [line(partial)],
    [file('')],
    ['dpkg'],
    ['auto'],
    [file(`# A mirror\n${line(whole)}\n`, 'sources.list')],
    [file(`Types: deb\nURIs: file://${whole}\nSuites: stable\nComponents: main\n`, 'a.sources')],
    [file(`[a]\nbaseurl=file://${tree(repodata({ bash: ['/bin/sh'] }))}\n`, 'a.repo')],
    [line(partial), 'dpkg'],
  ];
  const options = [
    [],
    ['--skip', ''],
    ['--skip', '*'],
    ['--exclude', ''],
    ['--exclude', 'a|'],
    ['--methods', 'no'],
    ['--write-baseline', `${tree()}/b`, '--index', 'dpkg'],
  ];
  const environments = [
    {},
    { RPM_FINDREQ_METHOD: 'none' },
    { RPM_FINDREQ_SKIPLIST: '*' },
    { XDG_CACHE_HOME: '/dev/null' },
  ];
  const inputs = (broken) => {
    const bytes = readFileSync(broken);
    const upload = tree({
      'a.deb': bytes,
      'b.deb': readFileSync(sound),
      'a.changes': 'Files:\n 0 1 s o a.deb \n 0\t1\ts\to\tb.deb\n',
    });
    const linked = tree({ 'b.deb': readFileSync(sound), more: { link: tree({ 'a.deb': bytes }) } });
    return [
      [broken],
      [sound, broken],
      [`${upload}/a.changes`],
      [linked],
      [sound, brokenRpm],
      [file(bytes, 'a.udeb')],
    ];
  };
  const root = dpkgRoot({ dash: ['/bin/sh'] });
  const spoilt = fc.oneof(
    fc.record({ index: fc.constantFrom(...indexes) }),
    fc.record({ option: fc.constantFrom(...options.slice(0, -1)) }),
    fc.record({ env: fc.constantFrom(...environments) }),
    fc.record({ input: fc.nat(5) }),
    fc.constant({ index: ['dpkg'], option: options.at(-1) }),
  );
  const code = fc.constantFrom(
    sh('tool'),
    '#!/bin/sh\nexec tool "$@"\n',
    '#!/usr/bin/python3\nimport yaml\n',
  );
  fc.assert(
    fc.property(code, spoilt, (text, { index = indexes[0], option = [], env, input = 0 }) => {
      const given = inputs(deb({ 'usr/bin/demo': text }, 'Depends: python3'))[input];
      const args = [
        'check',
        ...given,
        '--root',
        root,
        ...index.flatMap((one) => ['--index', one]),
        ...option,
      ];
      expect(reqprov(args, { env }).status, args.join(' ')).not.toBe(0);
    }),
    settings(50),
  );
  expect(reqprov(['check', sound, '--root', root, '--index', indexes[5][0]]).status).toBe(0);
});

test('lists that a server once refuses are not cached, and are missed once', async () => {
  const files = Object.fromEntries(Object.entries(withoutContents).map(([path, text]) => [`/${path}`, text]));
  const server = await serve(files);
  const options = { root: tree(), indexes: [`deb ${server.url} stable main`] };
  const linked = deb({
    'usr/bin/demo': sh('provided; linked'),
    'usr/bin/linked': buildElf({ needed: ['liba.so.1', 'libb.so.2'] }),
  });
  expect((await problems(linked, options)).filter((one) => !one.startsWith('note'))).toEqual([
    'error unchecked index',
  ]);
  for (const [path, text] of Object.entries(lists)) files[`/${path}`] = text;
  expect(await problems(linked, options)).toContain('error missing provider');
});

describe('a file that is not read to its end', () => {
  const chain = (word) => Array.from({ length: 20_000 }, (_, at) => `${word} ($a) f(${at});`).join(' else ');
  test.each([
    [
      'short loops of zsh',
      '#!/usr/bin/zsh\nfor a (b c) echo $a\nrepeat 2 echo\nforeach a (b)\n  echo\nend\ntool\n',
      'tool error',
    ],
    ['an assertion of an import', '#!/usr/bin/node\nimport b from "a" assert { type: "json" };\n', 'a error'],
    [
      'PHP 8.4',
      '#!/usr/bin/php\n<?php class A { public string $a { get => 1; } }\nexec("tool");\n',
      'tool error',
    ],
    ['PHP 7', '#!/usr/bin/php\n<?php class Match {}\nexec("tool");\n', 'tool error'],
    [
      'a long chain in JavaScript',
      `#!/usr/bin/node\nrequire("a");\n${chain('if')}`,
      '/usr/bin/demo error, node-a error',
    ],
    ['a long chain in PHP', `#!/usr/bin/php\n<?php exec("tool");\n${chain('if')}`, '/usr/bin/demo error'],
    [
      'much Ruby',
      `#!/usr/bin/ruby\nsystem("tool")\n${`# ${'a'.repeat(998)}\n`.repeat(2200)}`,
      '/usr/bin/demo error, tool error',
    ],
    ['a language without a method', '#!/usr/bin/gawk -f\n', '/usr/bin/demo error, gawk error'],
  ])('%s', async (_, code, expected) => expect(await found(code)).toBe(expected));

  test('is a limit, which weighs as its place does, and can be accepted', () => {
    const deep = sh(`${'if a; then b; else '.repeat(300)}c${'; fi'.repeat(300)}`);
    const [main, minor] = [
      deb({ 'usr/bin/demo': deep }),
      deb({ 'usr/bin/demo': sh(''), 'usr/bin/rare': deep }),
    ];
    expect(json(['check', minor, ...APT])).toMatchObject({
      status: 0,
      checked: [
        {
          problems: [{ kind: 'unchecked', level: 'warning' }],
          gaps: [{ file: '/usr/bin/rare', cause: expect.stringContaining('limit') }],
        },
      ],
    });
    const baseline = `${tree()}/baseline`;
    const statusWith = (...args) => reqprov(['check', main, ...APT, ...args]).status;
    expect([
      statusWith(),
      statusWith('--fail-on', 'never'),
      statusWith('--write-baseline', baseline),
      statusWith('--baseline', baseline),
    ]).toEqual([1, 0, 0, 0]);
    expect(reqprov(['check', main, ...APT, '--baseline', baseline, '--format', 'markdown']).stdout).toContain(
      '| not fully checked |',
    );
  });
});

test('an Arch package is not called damaged', async () => {
  const { checked } = await check(file('', 'a-1-any.pkg.tar.zst'), apt);
  expect(checked[0].problems).toMatchObject([
    { kind: 'unchecked', level: 'error', reason: expect.stringContaining('reqprov scan') },
  ]);
});

test('what --exclude hides is listed', () => {
  const { stdout } = reqprov([
    'check',
    deb({ 'usr/bin/demo': '#!/usr/bin/python3\nimport yaml\n' }),
    ...APT,
    '--exclude',
    'python3',
  ]);
  expect(stdout).toMatch(/--exclude hides .*python3-yaml/);
});

describe('one cause, one problem', () => {
  test('a package that cannot be installed has the error, and its users point to it', async () => {
    const { checked } = await check(
      [deb('', 'Depends: gone', { name: 'base' }), deb('', 'Depends: base')],
      apt,
    );
    expect(checked.map((one) => one.problems)).toMatchObject([
      [{ level: 'error' }],
      [{ level: 'warning', reason: expect.stringContaining('until base can') }],
    ]);
  });

  test('a package ends with one line for each field', () => {
    const files = { 'usr/bin/demo': sh('tool; other; [ -n "$A" ] && provided') };
    const ending = (more) => reqprov(['check', deb({ ...files, ...more }), ...APT]).stdout;
    expect(ending({ 'usr/share/doc/demo/copyright': '' })).toContain(
      'demo: add to debian/control:\n  Depends: other, tool\n  Recommends: provider\n',
    );
    expect(ending()).not.toContain('debian/control');
  });

  test('a relation with which the package could not be installed is not advised', async () => {
    const { checked } = await check(deb('tool; other', 'Conflicts: tool'), apt);
    expect(checked[0].problems.map(({ fix }) => fix)).toEqual([['Depends: other'], []]);
  });

  test('an unsatisfiable Requires names its near miss', async () => {
    const files = {
      '/usr/bin/demo': '#!/bin/python3\n',
      '/usr/bin/a': buildElf({ needed: ['libown.so.1'] }),
      '/usr/lib64/libown.so.1': buildElf({ soname: 'libown.so.1' }),
    };
    const rpm = buildRpm(files, { requires: ['/bin/python3', 'python3>=3.6', 'libown.so.1()(64bit)'] });
    const { checked } = await check(file(rpm, 'demo.rpm'), {
      indexes: [tree(repodata({ bash: ['/bin/sh'], python3: ['/usr/bin/python3'] }))],
    });
    expect(checked[0].problems.filter(({ kind }) => kind === 'unsatisfiable')).toMatchObject([
      {
        reason: expect.stringContaining('there is /usr/bin/python3'),
        uses: [{ file: '/usr/bin/demo', line: 1 }],
      },
      { reason: expect.stringContaining('holds /usr/lib64/libown.so.1'), uses: [{ file: '/usr/bin/a' }] },
      { reason: expect.stringContaining('python3 >= 3.6') },
    ]);
  });

  test("--unused passes over a dbgsym package's parent", async () => {
    expect(
      await problems(deb({}, 'Depends: tool', { name: 'tool-dbgsym' }), { ...apt, unused: true }),
    ).toEqual([]);
  });
});

test('SARIF leaves out what is accepted, and points to the sources, also after join', () => {
  const baseline = file('reqprov baseline 1\ndemo missing other\n');
  const report = file(
    reqprov(['check', deb('tool; other'), ...APT, '--baseline', baseline, '--format', 'json']).stdout,
  );
  const sources = tree({ 'src/demo.sh': sh('tool; other'), 'src/demo': sh('tool; OTHER') });
  const { stdout } = reqprov([
    'join',
    report,
    '--format',
    'sarif',
    '--omit-accepted',
    '--source-root',
    sources,
  ]);
  const { results } = JSON.parse(stdout).runs[0];
  expect(results.map(({ locations }) => locations[0].physicalLocation.artifactLocation)).toEqual([
    { uri: 'src/demo.sh' },
  ]);
});

describe('signals', () => {
  const start = (args, env) =>
    spawn(process.execPath, [CLI, 'check', ...args, ...APT], {
      env: { ...cleanEnv, ...env },
      stdio: 'ignore',
    });
  const slow = (name) =>
    file(
      buildDeb(
        { 'usr/bin/demo': sh('a=$(cat b | grep c) && [ -n "$a" ] || echo d\n'.repeat(30_000)) },
        { name },
      ),
      `${name}.deb`,
    );

  test('SIGTERM ends the check of one package', async () => {
    const TMPDIR = tree();
    const child = start([slow('demo')], { TMPDIR });
    await vi.waitFor(() => expect(readdirSync(TMPDIR)).toHaveLength(2), { timeout: 30_000, interval: 5 });
    await sleep(100);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
  });

  test('workers end with a parent that is killed', async () => {
    const child = start([slow('a'), slow('b')], { TMPDIR: tree() });
    const children = () =>
      readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').split(' ').filter(Boolean);
    const workers = await vi.waitFor(() => (expect(children()).not.toEqual([]), children()), {
      timeout: 30_000,
    });
    child.kill('SIGKILL');
    const running = () =>
      exec(['ps', '-o', 'stat=', '-p', workers.join()]).lines.filter((state) => state[0] !== 'Z');
    await vi.waitFor(() => expect(running()).toEqual([]), { timeout: 30_000 });
  });
});
