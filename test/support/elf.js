/** Builds a small ELF file of any class and byte order, with the tables that dynamic linking uses. */
export function buildElf({
  bits = 64,
  big = false,
  machine = 62,
  type = 3,
  soname,
  needed = [],
  needs = {},
  defines = [],
  interpreter = false,
  debug = false,
  hash = 'gnu',
  sections = true,
  dlopen,
  runPath,
} = {}) {
  const long = bits / 8;
  const pack = (...fields) =>
    Buffer.concat(
      fields.map(([size, value]) => {
        const bytes = Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex');
        return big ? bytes : bytes.reverse();
      }),
    );
  const names = ['', soname ?? '', ...needed, ...Object.entries(needs).flat(2), ...defines, runPath ?? ''];
  const strings = Buffer.from(`${names.join('\0')}\0`);
  const nameAt = (name) => strings.indexOf(`\0${name}\0`) + 1;
  const next = (list, i, size) => (i === list.length - 1 ? 0 : size);

  const verneed = Buffer.concat(
    Object.entries(needs).flatMap(([library, versions], i, all) => [
      pack(
        [2, 1],
        [2, versions.length],
        [4, nameAt(library)],
        [4, 16],
        [4, next(all, i, 16 + 16 * versions.length)],
      ),
      ...versions.map((version, j) =>
        pack([4, 0], [2, 0], [2, 2], [4, nameAt(version)], [4, next(versions, j, 16)]),
      ),
    ]),
  );
  const definitions = defines.length > 0 ? [soname, ...defines] : [];
  const verdef = Buffer.concat(
    definitions.map((name, i) =>
      pack(
        [2, 1],
        [2, i === 0 ? 1 : 0],
        [2, i + 1],
        [2, 1],
        [4, 0],
        [4, 20],
        [4, next(definitions, i, 28)],
        [4, nameAt(name)],
        [4, 0],
      ),
    ),
  );

  const BASE = 0x10000;
  const at = {
    strings: 0x200,
    verneed: 0x400,
    verdef: 0x600,
    dynamic: 0x800,
    hash: 0xa00,
    note: 0xa10,
    sections: 0xb00,
  };
  const tags = [
    ...needed.map((name) => [1, nameAt(name)]),
    ...(soname ? [[14, nameAt(soname)]] : []),
    ...(runPath ? [[29, nameAt(runPath)]] : []),
    [5, BASE + at.strings],
    [10, strings.length],
    ...(hash === 'sysv' ? [] : [[0x6ffffef5, BASE + at.hash]]),
    ...(hash === 'gnu' ? [] : [[4, BASE + at.hash]]),
    ...(debug ? [[21, 0]] : []),
    ...(verneed.length > 0
      ? [
          [0x6ffffffe, BASE + at.verneed],
          [0x6fffffff, Object.keys(needs).length],
        ]
      : []),
    ...(verdef.length > 0
      ? [
          [0x6ffffffc, BASE + at.verdef],
          [0x6ffffffd, definitions.length],
        ]
      : []),
    [0, 0],
  ];
  const dynamic = Buffer.concat(tags.map(([tag, value]) => pack([long, tag], [long, value])));

  const json = Buffer.from(dlopen === undefined ? '' : `${JSON.stringify(dlopen)}\0`);
  const note = Buffer.concat([pack([4, 4], [4, json.length], [4, 0x407c0c0a]), Buffer.from('FDO\0'), json]);

  const segment = (kind, offset, size) => {
    const extent = [offset, BASE + offset, BASE + offset, size, size].map((value) => [long, value]);
    return bits === 64
      ? pack([4, kind], [4, 4], ...extent, [8, 8])
      : pack([4, kind], ...extent, [4, 4], [4, 4]);
  };
  const segments = [
    segment(1, 0, at.sections),
    segment(2, at.dynamic, dynamic.length),
    ...(interpreter ? [segment(3, at.strings, 1)] : []),
    ...(dlopen === undefined ? [] : [segment(4, at.note, note.length)]),
  ];
  const section = (kind, offset, size, info = 0, entry = 0) =>
    pack(
      [4, 0],
      [4, kind],
      [long, 0],
      [long, kind && BASE + offset],
      [long, offset],
      [long, size],
      [4, kind > 3 ? 1 : 0],
      [4, info],
      [long, 4],
      [long, entry],
    );
  const headers = [
    section(0, 0, 0),
    section(3, at.strings, strings.length),
    section(6, at.dynamic, dynamic.length, 0, 2 * long),
    ...(verneed.length > 0
      ? [section(0x6ffffffe, at.verneed, verneed.length, Object.keys(needs).length)]
      : []),
    ...(verdef.length > 0 ? [section(0x6ffffffd, at.verdef, verdef.length, definitions.length)] : []),
  ];
  const header = Buffer.concat([
    Buffer.from([0x7f, 0x45, 0x4c, 0x46, bits / 32, big ? 2 : 1, 1, ...Array(9).fill(0)]),
    pack(
      [2, type],
      [2, machine],
      [4, 1],
      [long, 0],
      [long, 64],
      [long, sections ? at.sections : 0],
      [4, 0],
      [2, bits === 64 ? 64 : 52],
    ),
    pack(
      [2, segments[0].length],
      [2, segments.length],
      [2, headers[0].length],
      [2, sections ? headers.length : 0],
      [2, sections ? 1 : 0],
    ),
  ]);

  const image = Buffer.alloc(at.sections + (sections ? headers.length * headers[0].length : 0));
  header.copy(image);
  Buffer.concat(segments).copy(image, 64);
  for (const [name, bytes] of Object.entries({ strings, verneed, verdef, dynamic, note })) {
    bytes.copy(image, at[name]);
  }
  if (sections) Buffer.concat(headers).copy(image, at.sections);
  return image;
}

export const LIBRARY = {
  soname: 'libdemo.so.1',
  needed: ['libc.so.6'],
  needs: { 'libc.so.6': ['GLIBC_2.4', 'GLIBC_2.34'] },
  defines: ['DEMO_1'],
};
