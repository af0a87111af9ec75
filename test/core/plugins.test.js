import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ClassifiedFile } from '../../src/core/file.ts';
import { PROJECT, describeWith, indexOf, json, reqprov, tree } from '../support/tools.js';

const root = tree({
  'a.frob': 'one\n',
  'b.frob': 'two\n',
  'usr/bin/x': '#!/bin/sh\n',
  link: { link: 'a.frob' },
});
const method = (files, body = 'out.capability(`got(${file.path})`)') =>
  `export default { ${files ? `files: ${files},` : ''} async run(file, out, context) { ${body} } };`;
const scanWith = (files, ...args) =>
  json(['scan', root, '--methods', 'no,p', '--methods-dir', tree(files), ...args]);

describe('a module method', () => {
  test('reports commands, paths, capabilities and warnings', () => {
    const body = `out.command('cat', { line: 2, weak: true }); out.path('/opt/p'); out.oneOf(['a', 'b']); out.warn('careful');
      out.capability((await file.text()).trim() + ' >= 1'); out.capability(String.fromCharCode(...(await file.read(1, 2))), { type: 'suggests' });`;
    const { packages, diagnostics, status } = scanWith(
      { 'p.req.js': method("{ paths: ['/a.frob'] }", body), 'package.json': '{"type":"module"}' },
      '--index',
      indexOf('cat:coreutils a b'),
    );
    expect(packages).toEqual([
      {
        name: null,
        requires: ['(a or b)', '/opt/p', 'one >= 1'],
        recommends: ['coreutils'],
        provides: [],
        suggests: ['ne'],
      },
    ]);
    expect(diagnostics).toEqual([{ level: 'warning', method: 'p.req', file: '/a.frob', message: 'careful' }]);
    expect(status).toBe(0);
  });

  test('may finish after the last file', () => {
    const text = `const seen = []; export default { files: { paths: ['**/*.frob'] }, run: (file) => void seen.push(file.size), finish: (out) => out.capability('sizes(' + seen.join('+') + ')') }`;
    expect(scanWith({ 'p.prov.mjs': text }).packages[0].provides).toEqual(['sizes(4+4)']);
  });

  test.each([
    ['a built-in attribute', { 'p.req.mjs': method("'shell'") }, ['/usr/bin/x']],
    [
      'the attribute beside it',
      { 'p.req.mjs': method(), 'p.json': '{ "paths": ["**/*.frob"], "exclude": ["/b*"] }' },
      ['/a.frob'],
    ],
    ['kind', { 'p.req.mjs': method("{ kind: 'symlink' }") }, ['/link']],
    [
      'executable or interpreter',
      { 'p.req.mjs': method("{ anyOf: [{ executable: true, interpreter: 's?' }, { paths: ['/b.*'] }] }") },
      ['/b.frob', '/usr/bin/x'],
    ],
  ])('picks its files by %s', (_, files, expected) => {
    expect(scanWith(files).packages[0].requires).toEqual(expected.map((path) => `got(${path})`));
  });

  test.each([
    ['{ "path": [] }', "unknown field 'path'"],
    ['{ "kind": "binary" }', "'kind' must be one of"],
    ['{ "anyOf": [{ "paths": "x" }] }', "anyOf[0]: 'paths' must be"],
    ['{', 'not JSON'],
  ])('with the attribute %s gets an error that names the file', (attribute, message) => {
    const { stderr, status } = scanWith({ 'p.req.mjs': method(), 'p.json': attribute });
    expect(stderr).toContain(`p.json: ${message}`);
    expect(status).toBe(1);
  });

  test('is not loaded when it is off or has no files', () => {
    const explosive = { 'p.req.mjs': 'throw new Error("loaded")' };
    expect(scanWith(explosive).stderr).toContain('loaded');
    expect(scanWith(explosive, '--methods', 'nop').stderr).toBe('');
    expect(scanWith({ ...explosive, 'p.json': '{ "paths": ["/none"] }' }).stderr).toBe('');
  });

  test('is found through REQPROV_METHODS_PATH, but never in the current folder or the buildroot', () => {
    const folder = tree({ 'p.req.mjs': method('{}') });
    expect(reqprov(['methods'], { env: { REQPROV_METHODS_PATH: `:${folder}` } }).stdout).toMatch(
      new RegExp(`p.req +active +${folder}/p.req.mjs`),
    );
    expect(reqprov(['scan', folder], { cwd: folder, env: { REQPROV_METHODS_PATH: ':' } }).stdout).toBe('');
  });
});

test.each(['(a and b or c)', '(a if b if c)', 'a >= 1..0'])(
  "a plug-in's %s, which rpm refuses, is an error",
  (text) => {
    const { packages, status } = scanWith({
      'p.req.mjs': `export default { files: {}, run: (_, out) => out.capability('${text}') }`,
    });
    expect([packages[0].requires, status]).toEqual([[], 1]);
  },
);

test('a file is parsed once for all the methods that hold it', () => {
  const file = new ClassifiedFile({ path: '/x', size: 1 }, 'x');
  let calls = 0;
  const reader = () => ++calls;
  file.retain();
  file.retain();
  file.parse(reader);
  file.release();
  expect(file.parse(reader)).toBe(1);
  file.release();
  expect(file.parse(reader)).toBe(2);
});

describeWith(['file'], 'an executable method', () => {
  test('runs once, with the buildroot and the verbosity in its environment', () => {
    const { packages } = scanWith(
      {
        'p.req':
          '#!/bin/sh\necho "files($(wc -l))"; echo "root($RPM_BUILD_ROOT)"; echo "debug = $RPM_SCRIPTS_DEBUG"\n',
      },
      '-vv',
    );
    expect(packages[0].requires).toEqual(['debug = 2', 'files(4)', `root(${root})`]);
  });

  test("gets the files that its filter picks by file(1)'s description", () => {
    const files = {
      'p.req': '#!/bin/sh\nwhile read -r f; do echo ";$f"; echo picked; done\n',
      'p.req.files': "#!/bin/sh\ngrep '\t.*shell script' | cut -f1\n",
    };
    expect(scanWith(files).findings).toEqual([
      { type: 'requires', dependency: 'picked', need: 'core', method: 'p.req', file: '/usr/bin/x' },
    ]);
  });

  test('is not started when its filter picks nothing', () => {
    expect(
      scanWith({ 'p.req': '#!/bin/sh\nexit 1\n', 'p.req.files': '#!/bin/sh\ngrep nothing-at-all\n' }),
    ).toMatchObject({ status: 0, diagnostics: [] });
  });

  test('the examples of docs/writing-a-method.md give what it says', () => {
    const page = readFileSync(`${PROJECT}/docs/writing-a-method.md`, 'utf8');
    const blocks = Object.fromEntries(
      [...page.matchAll(/^`([\w./-]+)`:\n\n```\w*\n(.*?)^```/gms)].map(([, name, text]) => [name, text]),
    );
    const [args, ...expected] = /^\$ reqprov (.*?)\n```/ms.exec(page)[1].split('\n');
    const result = reqprov([...args.split(' '), '--index', indexOf('gzip logger:bsdutils')], {
      cwd: tree(blocks),
    });
    expect(result).toMatchObject({ lines: expected, stderr: '', status: 0 });
    expect(expected.length).toBeGreaterThan(2);
  });
});
