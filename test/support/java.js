import { crc32, deflateRawSync } from 'node:zlib';

const short = (number) => Buffer.from([number >> 8, number]);

/** A class without members that names other classes. */
export function classFile(release, ...references) {
  const pool = references.flatMap((name, at) => [
    Buffer.of(1),
    short(name.length),
    Buffer.from(name),
    Buffer.of(7),
    short(2 * at + 1),
  ]);
  return Buffer.concat([
    Buffer.from('cafebabe0000', 'hex'),
    short(release + 44),
    short(2 * references.length + 1),
    ...pool,
    Buffer.alloc(14),
  ]);
}

export function jar(members, manifest = '') {
  const [data, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries({ ...members, 'META-INF/MANIFEST.MF': manifest })) {
    const [packed, common] = [deflateRawSync(content), Buffer.alloc(26)];
    common.writeUInt16LE(8, 4);
    [crc32(content), packed.length, content.length, name.length].forEach((value, at) =>
      common.writeUInt32LE(value, 10 + 4 * at),
    );
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    directory.push(Buffer.concat([Buffer.from('PK\x01\x02\0\0'), common, place, Buffer.from(name)]));
    data.push(Buffer.concat([Buffer.from('PK\x03\x04'), common, Buffer.from(name), packed]));
    offset += data.at(-1).length;
  }
  const end = Buffer.concat([Buffer.from('PK\x05\x06'), Buffer.alloc(18)]);
  for (const at of [8, 10]) end.writeUInt16LE(directory.length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...data, ...directory, end]);
}
