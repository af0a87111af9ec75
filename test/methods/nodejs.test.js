import { expect, test } from 'vitest';
import { cases, found } from '../support/languages.js';

cases('Node.js', '#!/usr/bin/node', [
  [
    "require('a/sub.js'); require('@scope/b/c'); require('node:fs'); require('fs/promises')",
    'node-a error, node-scoped error',
  ],
  ["// require('a')\nconst text = `require('a')`; other.require('a')", ''],
  ["try { require('a'); } catch {}", 'node-a caught'],
  ["try { require('a'); } catch { process.exit(1); }", 'node-a error'],
  ["function f() { require('a'); } try { f(); } catch {}", 'node-a caught'],
  ["import('a').catch(() => {})", ''],
  ["on('x', () => require('a'))", 'node-a in-function'],
  ["(function (f) { typeof exports === 'object' ? f(require('a')) : f(); })(() => {})", 'node-a error'],
  ["if (process.platform === 'win32') require('a')", 'node-a other-system'],
  [
    "const { spawnSync: run } = require('child_process'); run('tool', ['-v']); /a/.exec('other')",
    'tool error',
  ],
  ["import cp from 'node:child_process'; cp.execSync(`tool ${x} | other`)", 'other error, tool error'],
  [
    '// code for a browser',
    '',
    { 'usr/share/demo/www/a.js': "require('a')", 'usr/share/demo/www/b.js': "import <jsx> from 'a'" },
  ],
  [
    "require('/usr/share/demo') // through a bundled module's exports",
    'node-scoped error',
    {
      'usr/share/demo/index.js': "require('a/x')",
      'usr/share/demo/node_modules/a/package.json':
        '{ "exports": { "./*": { "import": "./no.js", "default": "./lib/*.js" } } }',
      'usr/share/demo/node_modules/a/lib/x.js': "require('@scope/b')",
      'usr/share/demo/node_modules/a/no.js': "require('child_process').exec('tool')",
    },
  ],
  [
    "require('/opt/demo/a.js') // with parts missing",
    './gone error, lost error',
    {
      'opt/demo/a.js': "require('lost'); require('./gone'); require('here')",
      'opt/demo/node_modules/here/index.js': '',
    },
  ],
  [
    '// package.json',
    'node-a listed',
    {
      'usr/share/nodejs/demo/package.json':
        '{ "dependencies": { "a": "1" }, "devDependencies": { "@scope/b": "1" } }',
    },
  ],
]);

test('a bundle of several megabytes is read for what it loads', async () => {
  const filler = 'function f(){return "require(\'lost\')"+/["]/.test(`${x}`)}\n'.repeat(60_000);
  expect(await found(`#!/usr/bin/node\n${filler}__require("a");try{require("@scope/b")}catch{}`)).toBe(
    'node-a error, node-scoped caught',
  );
});

test('in a bundle, what stands in braces may never run', async () => {
  expect(await found(`#!/usr/bin/node\n${'0;'.repeat(300_000)}function g(){require("a")}`)).toBe(
    'node-a in-function',
  );
});

cases('the way to a line of JavaScript', '#!/usr/bin/node', [
  ["if (broken) { require('a'); process.exit(1); }", 'node-a error-path'],
  ["if (broken) { require('a'); throw new Error(); }", 'node-a error-path'],
  ["try { work(); } catch { require('a'); }", 'node-a fallback'],
  ["try { work(); } finally { require('a'); }", 'node-a error'],
  ["ready && require('a')", 'node-a condition'],
  ["const a = ready ? require('a') : null", 'node-a condition'],
  ["switch (process.env.MODE) { case 'a': require('a'); }", 'node-a setting'],
  ["function f() { require('a'); }", 'node-a uncalled'],
  ["function f() { require('a'); } run({ a: f });", 'node-a in-function'],
  ["const f = () => require('a'); f();", 'node-a error'],
  ["on('x', function () { require('a'); })", 'node-a in-function'],
  ["function f() { if (done) return; require('a'); } f();", 'node-a condition'],
  ["if (typeof window !== 'undefined') require('a')", 'node-a other-system'],
  ["if (require.main === module) require('a')", 'node-a error'],
  [
    "require('/usr/share/demo/a.js')",
    'node-a run-alone',
    { 'usr/share/demo/a.js': "if (require.main === module) require('a')" },
  ],
  [
    "require(path.join(__dirname, '../share/demo/a.js'))",
    'node-a error',
    { 'usr/share/demo/a.js': "require('a')" },
  ],
  ["export * from 'a'; export { b } from '@scope/b';", '@scope/b error, a error'],
  ["const name = 'to' + 'ol'; require('child_process').spawn(name)", 'tool error'],
  [
    '// an optional dependency',
    'node-a caught',
    {
      'usr/share/nodejs/demo/package.json':
        '{ "dependencies": { "a": "1" }, "optionalDependencies": { "a": "1" } }',
    },
  ],
]);
