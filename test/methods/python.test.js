import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { repodata } from '../support/repositories.js';
import { indexOf, tree } from '../support/tools.js';

const SITE = '/usr/lib/python3/dist-packages';
const indexes = [
  indexOf(`x y z sudo ${SITE}/a/__init__.py:a ${SITE}/b.py:b ${SITE}/c.cpython-311-x86_64-linux-gnu.so:c
    ${SITE}/space/one/__init__.py:one ${SITE}/space/two.py:two /usr/lib64/python3.13/site-packages/d.py:d
    /usr/lib/python3.11/tkinter/__init__.py:tk ${SITE}/json.py:no`),
];
const MARKS = { core: '', feature: '~', optional: '?' };

async function needs(files, options) {
  const root = tree({ 'DEBIAN/control': 'Package: demo\n', ...files });
  const { findings, diagnostics } = await scan(root, { indexes, methods: 'no,python', ...options });
  expect(diagnostics).toEqual([]);
  return [...new Set(findings.map(({ need, dependency }) => MARKS[need] + dependency))].sort().join(' ');
}
const script = (text) => `#!/usr/bin/python3\n${text}\n`;

test.each([
  ['import a.sub as s, b; from c import (p,\n q)\nimport os, json, d', 'a b c d'],
  ['from space import one\nimport space.two', 'one two'],
  ['import tkinter', 'tk'],
  ['"""\nimport a\n"""\n# import b\ns = "import c"', ''],
  ['def f():\n  import a\nclass C:\n  import b\nif x:\n  import c', 'b ~a ~c'],
  ['if __name__ == "__main__":\n  import a', 'a'],
  ['try:\n  import a\nexcept ImportError:\n  a = None', '?a'],
  ['try:\n  import a\nexcept (OSError, ModuleNotFoundError):\n  import b as a', '(a or b)'],
  ['try:\n  import a\nexcept ImportError:\n  import json as a', '?a'],
  ['try:\n  import tomllib\nexcept ImportError:\n  import a as tomllib', '?a'],
  ['try:\n  import json\nexcept ImportError:\n  import a as json', ''],
  ['try:\n  import a\nexcept ImportError:\n  sys.exit("install a")', 'a'],
  ['try:\n  import a\nexcept KeyError:\n  pass', 'a'],
  ['if TYPE_CHECKING:\n  import a\nelse:\n  import b', 'b'],
  [
    'if sys.version_info[0] < 3:\n  import a\nelif sys.platform == "win32":\n  import b\nelse:\n  import c',
    'c',
  ],
  ['try:\n  import ConfigParser\nexcept ImportError:\n  import configparser', ''],
  ['import subprocess, os\nsubprocess.run(["sudo", "x", v])\nos.system(f"y {v} | z")', 'sudo x y z'],
  ['from subprocess import call as c, Popen\nPopen("x -l", shell=True)\nrun(["y"])', 'x'],
  ['import shutil, subprocess\nif shutil.which("x"):\n  subprocess.call(["x"])', '?x'],
  ['import subprocess\ntry:\n  subprocess.call(["x"])\nexcept FileNotFoundError:\n  pass', '?x'],
])('%j needs %j', async (text, expected) => {
  expect(await needs({ 'usr/bin/demo': script(text) })).toBe(expected);
});

test("the package's own modules give nothing, but what they load counts", async () => {
  const files = {
    'usr/bin/demo': script('import sys\nsys.path.insert(0, "/usr/share/demo")\nimport a'),
    'usr/share/demo/a/__init__.py': 'from . import inner',
    'usr/share/demo/a/inner.py': 'import b',
    'usr/share/demo/a/unused.py': 'import c',
  };
  expect(await needs(files)).toBe('b ~c');
});

test('a relative folder on sys.path is looked for beside the importer', async () => {
  const files = {
    'usr/bin/demo': script('sys.path.insert(0, os.path.join(HERE, "..", "share", "demo"))\nimport a'),
    'usr/share/demo/__init__.py': '',
    'usr/share/demo/a.py': 'import b',
  };
  expect(await needs(files)).toBe('b');
});

test('a command that setuptools wrote loads the module of its entry point', async () => {
  const files = {
    'usr/bin/demo': script("load_entry_point('demo==1', 'console_scripts', 'demo')()"),
    'usr/share/demo/demo.egg-info/entry_points.txt': '[console_scripts]\nother = two:f\ndemo = one:f\n',
    'usr/share/demo/one.py': 'import a',
    'usr/share/demo/two.py': 'import b',
  };
  expect(await needs(files)).toBe('a ~b');
});

test('a public module is core, and a test or plug-in is not', async () => {
  const files = {
    [`${SITE}/demo/__init__.py`]: 'import a',
    [`${SITE}/demo/tests/test_x.py`]: 'import b',
    [`${SITE}/demo/plugins/x.py`]: 'import c',
  };
  expect(await needs(files)).toBe('a ~b ~c');
});

test('a repository without file lists is asked for the distribution', async () => {
  const repository = tree(
    repodata({ 'python3-a': { provides: ['python3dist(a) = 1'] } }, { filelists: false }),
  );
  expect(await needs({ 'usr/bin/demo': script('import a') }, { indexes: [repository] })).toBe('python3-a');
});

test('a module that no index knows is named in a warning', async () => {
  const report = await scan(tree({ 'usr/bin/demo': script('import nowhere') }), {
    indexes,
    methods: 'no,python',
  });
  expect(report).toMatchObject({
    findings: [],
    diagnostics: [{ message: expect.stringContaining('nowhere') }],
  });
});

const metadata = async (lines) =>
  (await scan(tree({ [`${SITE}/x.dist-info/METADATA`]: `Name: My_Pkg. x\n${lines}\n` }), { indexes }))
    .packages[0];

test.each([
  ['1.2.0', '1.2'],
  ['2!1.0rc1', '2:1~rc1'],
  ['1.0.dev3', '1~~dev3'],
  ['1.0.post2', '1^post2'],
])('the version %s is provided as %s', async (version, expected) => {
  expect((await metadata(`Version: ${version}`)).provides).toEqual([`python3dist(my-pkg-x) = ${expected}`]);
});

test.each([
  ['Foo_Bar>=1.0', ['python3dist(foo-bar) >= 1']],
  ['a (~=1.4.2)', ['(python3dist(a) >= 1.4.2 with python3dist(a) < 1.5)']],
  ['a>=1,<2', ['(python3dist(a) < 2 with python3dist(a) >= 1)']],
  ['a!=1.5', ['(python3dist(a) < 1.5 or python3dist(a) > 1.5)']],
  ['a[Fast]', ['python3dist(a[fast])']],
  ['a; sys_platform == "linux"', ['python3dist(a)']],
  ['a; python_version < "3.4"', []],
  ['a; extra == "test"', []],
])('Requires-Dist: %s gives %j', async (requirement, expected) => {
  expect((await metadata(`Version: 1\nRequires-Dist: ${requirement}`)).requires).toEqual(expected);
});
