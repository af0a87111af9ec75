import { expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { indexOf, tree } from './tools.js';

/** Scans a script as /usr/bin/demo. Every word is indexed, so one that is mistaken for a command shows up. */
export function scanScript(script, { files = {}, index = '', ...options } = {}) {
  const all = { '/usr/bin/demo': script.startsWith('#!') ? script : `#!/bin/bash\n${script}\n`, ...files };
  const own = index.split(' ').map((entry) => entry.split(':')[0]);
  const words = [
    ...new Set(
      JSON.stringify(all)
        .replace(/\\[nt]/g, ' ')
        .match(/[A-Za-z_][\w.+-]*/g),
    ),
  ].filter((word) => !own.includes(word));
  return scan(tree(all), {
    methods: 'no,shell',
    indexes: [indexOf(`${words.join(' ')} ${index}`.trim())],
    ...options,
  });
}

/** Each row is a title, a script, and what it needs: `hard hard (one or other) ?weak`. */
export function shellCases(rows) {
  test.each(rows.map(([title, script, expected, options = {}]) => [title, script, expected, options]))(
    '%s',
    async (_, script, expected, options) => {
      const { packages, diagnostics } = await scanScript(script, options);
      const found = [...packages[0].requires, ...packages[0].recommends.map((name) => `?${name}`)];
      expect(found.sort()).toEqual((expected.match(/\(.*?\)|\S+/g) ?? []).sort());
      expect(diagnostics).toEqual([]);
    },
  );
}
