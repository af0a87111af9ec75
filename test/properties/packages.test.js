import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findPackage, scan } from '../../dist/index.js';
import { mutated, settings } from '../support/fuzzing.js';
import { buildDeb, buildRpm, tar } from '../support/packages.js';
import { repodata } from '../support/repositories.js';
import { describeWith, file, indexOf, must, through, tree } from '../support/tools.js';

const SCRIPT = `#!/bin/sh\n${'sed p file\n'.repeat(9)}`;
const indexes = [indexOf('sed')];
const members = [
  { name: 'usr/bin/a', content: SCRIPT },
  { name: 'usr/bin/b', type: '1', target: 'usr/bin/a' },
  { name: 'usr/lib', type: '2', target: '../..' },
  { name: 'x', type: 'x', content: '18 path=usr/lib/c\n' },
  { name: 'c', content: 'c' },
];

/** Anything but an InputError would make `scan` throw. */
function neverThrows(name, packages) {
  const path = file('', name);
  const property = fc.asyncProperty(packages, async (bytes) => {
    writeFileSync(path, bytes);
    expect((await scan(path, { indexes })).packages).toHaveLength(1);
  });
  return fc.assert(property, settings(250));
}

test('a changed .deb gives a report or an error', () =>
  neverThrows('a.deb', mutated([buildDeb(members)], ['0', '../'])));

test('a changed rpm without digests gives a report or an error', () => {
  const files = {
    '/a': { content: SCRIPT, inode: 1 },
    '/b': { content: SCRIPT, inode: 1 },
    '/c': { link: '/' },
    '/d': { flags: 64 },
  };
  const sample = buildRpm(files, { digest: false, requires: ['a >= 1'], tags: [[1024, 6, ['sed']]] });
  const overwritten = fc
    .array(fc.tuple(fc.nat(sample.length - 1), fc.constantFrom(0, 1, 4, 8, 47, 255)), { maxLength: 3 })
    .map((edits) => {
      const bytes = Buffer.from(sample);
      for (const [at, value] of edits) bytes[at] = value;
      return bytes;
    });
  return neverThrows('a.rpm', fc.oneof(mutated([sample]), overwritten));
});

describeWith(['xz', 'bzip2', 'zstd', 'lz4', 'zck'], 'changed compressed data', () => {
  test('gives a report or an error', () => {
    const plain = file(tar(members));
    must(['zck', '-o', `${plain}.zck`, plain]);
    const compressors = [
      gzipSync,
      ...['xz', 'lzma', 'bzip2', 'zstd', 'lz4'].map((program) => through(program)),
    ];
    const samples = [...compressors.map((compress) => compress(tar(members))), readFileSync(`${plain}.zck`)];
    return neverThrows(
      'a.deb',
      mutated(samples).map((data) => buildDeb(data)),
    );
  });
});

test('changed repository lists give an answer or a usage error', () => {
  const folder = tree(repodata({ a: { files: ['/usr/bin/a'], provides: ['b = 1'] } }, { filelists: false }));
  const path = `${folder}/repodata/${readdirSync(`${folder}/repodata`).find((name) => name.includes('primary'))}`;
  const property = fc.asyncProperty(
    mutated([readFileSync(path)], ['<file>', '</package>', '&#10;', '"']),
    async (bytes) => {
      writeFileSync(path, bytes);
      await findPackage('a', { indexes: [folder] }).catch((error) => expect(error.name).toBe('UsageError'));
    },
  );
  return fc.assert(property, settings(60));
});
