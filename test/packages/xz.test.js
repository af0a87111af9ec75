import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { decompressFile } from '../../src/formats/compression/decompress.ts';
import { describeWith, executable, file, must, tree } from '../support/tools.js';

/** Bytes that do not compress, of which many are those that the filters for machine code look for. */
const SIGNS = [0xe8, 0xe9, 0, 0xff, 0xeb, 0x48, 0x40, 0x7f, 0xf0, 0xf8, 0x94, 0x90, 0x11, 0x50, 1];
const noise = createHash('shake128', { outputLength: 600_001 }).digest();
const DATA = noise.map((byte, i) => (noise.at(i - 1) & 1 ? SIGNS[byte % SIGNS.length] : byte));

function packed(options) {
  const path = file(DATA);
  must(['xz', '--suffix=.z', ...options.split(' '), path]);
  return readFileSync(`${path}.z`);
}

async function read(bytes, programs) {
  if (programs) vi.stubEnv('PATH', tree(programs));
  const pieces = [];
  for await (const piece of decompressFile(file(bytes))) pieces.push(piece);
  vi.unstubAllEnvs();
  return Buffer.concat(pieces);
}

afterEach(() => vi.unstubAllEnvs());

describeWith(['xz'], 'what xz writes', () => {
  test.each([
    ...'x86 x86=start=16 arm armthumb arm64 powerpc sparc ia64 delta=dist=3'
      .split(' ')
      .map((filter) => `--${filter} --lzma2=preset=0`),
    '--delta --x86 --lzma2=preset=0,lc=2,lp=2 --block-size=100000',
    '--format=lzma --lzma1=preset=0,lc=2',
  ])('with %s is read, with the program and without', async (options) => {
    const bytes = packed(options);
    expect((await read(bytes)).equals(DATA)).toBe(true);
    expect((await read(bytes, {})).equals(DATA)).toBe(true);
  });

  test('is given to the program, unless it is several streams', async () => {
    const [bytes, programs] = [packed('-0'), { xz: executable('#!/bin/sh\necho through\n') }];
    expect(`${await read(bytes, programs)}`).toBe('through\n');
    expect(await read(Buffer.concat([bytes, bytes]), programs)).toHaveLength(2 * DATA.length);
  });

  test('is read on from where the program has failed', async () => {
    const programs = { xz: executable(`#!/bin/sh\n/bin/cat ${file(DATA.subarray(0, 999))}\nexit 1\n`) };
    expect((await read(packed('-0'), programs)).equals(DATA)).toBe(true);
  });

  test.each([
    ['damage', () => packed('-0').fill(0, 200_000, 200_010), /damaged/],
    ['a dictionary beyond the limit', () => packed('--lzma2=preset=0,dict=384MiB'), /limit of 256 MiB/],
  ])('with %s gives the same error either way', async (_, make, message) => {
    const bytes = make();
    const [first, second] = [await read(bytes).catch(String), await read(bytes, {}).catch(String)];
    expect(first).toMatch(message);
    expect(second).toBe(first);
  });
});
