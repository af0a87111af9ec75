import { expect, test } from 'vitest';
import { analyze, scan } from '../../dist/index.js';
import { readElf } from '../../src/formats/elf/dynamic.ts';
import { LIBRARY, buildElf } from '../support/elf.js';
import { describeWith, file, must, tree } from '../support/tools.js';

const ELFDEPS = '/usr/lib/rpm/elfdeps';
const depsOf = async (path) => (await analyze([path])).packages[0];

test.each([{ big: false }, { big: true }, { sections: false }])(
  'a 64-bit library with %j',
  async (options) => {
    expect(await depsOf(file(buildElf({ ...LIBRARY, ...options })))).toMatchObject({
      requires: [
        'libc.so.6()(64bit)',
        'libc.so.6(GLIBC_2.34)(64bit)',
        'libc.so.6(GLIBC_2.4)(64bit)',
        'rtld(GNU_HASH)',
      ],
      provides: ['libdemo.so.1()(64bit)', 'libdemo.so.1(DEMO_1)(64bit)'],
    });
  },
);

test.each([{ big: false }, { big: true }])('a 32-bit library with %j', async (options) => {
  expect(await depsOf(file(buildElf({ ...LIBRARY, ...options, bits: 32, hash: 'both' })))).toMatchObject({
    requires: ['libc.so.6', 'libc.so.6(GLIBC_2.34)', 'libc.so.6(GLIBC_2.4)'],
    provides: ['libdemo.so.1', 'libdemo.so.1(DEMO_1)'],
  });
});

test.each(['noelf', 'nolib'])('%s turns both methods off', async (methods) => {
  expect((await scan(tree({ lib: buildElf(LIBRARY) }), { methods })).findings).toEqual([]);
});

test.each([4, 40, 100, 0x810, 0xb10])(
  'a file cut at %i bytes gets a short error, and the others are kept',
  async (size) => {
    const { diagnostics, packages } = await scan(
      tree({ bad: buildElf(LIBRARY).subarray(0, size), good: buildElf(LIBRARY) }),
    );
    expect(diagnostics[0]).toMatchObject({
      level: 'error',
      file: '/bad',
      message: expect.stringMatching(/^truncated ELF file: .{10,60}$/),
    });
    expect(packages[0].provides).toHaveLength(2);
  },
);

test('only the tables are read of a huge file', () => {
  const image = buildElf(LIBRARY);
  let read = 0;
  const readSync = (offset, length) => (
    (read += length),
    Buffer.concat([image.subarray(offset, offset + length)], length)
  );
  expect(readElf({ size: 2 ** 33, readSync }).soname).toBe('libdemo.so.1');
  expect(read).toBeLessThan(100_000);
});

describeWith([ELFDEPS, 'gcc', 'objcopy'], 'beside elfdeps', () => {
  async function expectAgreement(path) {
    const peer = (flag) => [...new Set(must([ELFDEPS, flag, path]).lines)].sort();
    expect({ path, ...(await depsOf(path)) }).toMatchObject({
      path,
      requires: peer('-R'),
      provides: peer('-P'),
    });
  }

  test.each([
    { ...LIBRARY, bits: 32, big: true, machine: 20 },
    { ...LIBRARY, big: true, machine: 22, hash: 'sysv' },
    { ...LIBRARY, machine: 0x9026 },
    {
      soname: 'plugin.so',
      needed: ['ld-linux.so.2', 'ld64.so.1', 'ld.so.1', 'ldx.so.1', 'libnosuffix', 'other.so.1'],
    },
    { needed: ['liba.so'], interpreter: true, debug: true },
    { ...LIBRARY, type: 1 },
  ])('%j', async (options) => {
    await expectAgreement(file(buildElf(options), 'libfile.so'));
    await expectAgreement(file({ content: buildElf(options), mode: 0o644 }, 'libfile.so'));
  });

  test("a compiler's programs, libraries and debug files", async () => {
    const cwd = tree({
      'm.c': 'int puts(const char *); int main(void) { return puts(""); }',
      'v.map': 'V1 { global: main; }; V2 {} V1;',
    });
    const builds = {
      pie: '-pie -fPIE',
      fixed: '-no-pie',
      static: '-static',
      'libv.so': '-shared -fPIC -Wl,--version-script=v.map,-soname,libv.so.1',
      'libplain.so': '-shared -fPIC',
    };
    for (const [name, flags] of Object.entries(builds)) {
      must(['gcc', 'm.c', ...flags.split(' '), '-o', name], { cwd });
      must(['objcopy', '--only-keep-debug', name, `${name}.debug`], { cwd });
    }
    for (const name of Object.keys(builds).flatMap((built) => [built, `${built}.debug`])) {
      await expectAgreement(`${cwd}/${name}`);
    }
    expect((await depsOf(`${cwd}/libv.so`)).provides).toHaveLength(3);
  });
});

test('.note.dlopen gives each entry its priority, and its sonames as alternatives', async () => {
  const dlopen = [
    { soname: ['liba.so.2', 'liba.so.1'], priority: 'required' },
    { soname: ['libb.so.1'] },
    { soname: ['libc.so.1'], priority: 'suggested', feature: 'c' },
  ];
  expect((await scan(tree({ 'usr/bin/x': buildElf({ dlopen, hash: 'sysv' }) }))).packages[0]).toMatchObject({
    requires: ['(liba.so.2()(64bit) or liba.so.1()(64bit))'],
    recommends: ['libb.so.1()(64bit)'],
    suggests: ['libc.so.1()(64bit)'],
  });
});
