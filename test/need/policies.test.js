import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { page } from '../support/pages.js';
import { indexOf, tree } from '../support/tools.js';

const ROWS = Array.from(
  page('docs/need.md').matchAll(/^\| `(.*require\(.*?)` +\| `(\w+)` +\| (\w+) +\| (\w+) +\|$/gm),
  (row) => row.slice(1),
);
const indexes = [indexOf('/usr/share/nodejs/a/package.json:node-a')];

test.each(ROWS)('%s is %s, and gives %s or %s', async (code, need, strict, lean) => {
  const root = tree({ 'usr/bin/demo': `#!/usr/bin/node\n${code}\n` });
  for (const [policy, tag] of Object.entries({ strict, lean })) {
    const { findings } = await scan(root, { indexes, policy, methods: 'no, nodejs' });
    expect(findings).toMatchObject([{ dependency: 'node-a', need, type: tag.toLowerCase() }]);
  }
});
