/** Packages built byte by byte, for what the real tools refuse to make. */
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';

const padded = (bytes, boundary) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & (boundary - 1))]);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

export function tarEntry({ name, content = '', type = '0', target = '', size = Buffer.byteLength(content) }) {
  const header = Buffer.alloc(512);
  header.write(name, 0, 'latin1');
  header.write(/^(#!|\x7fELF)/.test(content.toString('latin1', 0, 4)) ? '0000755' : '0000644', 100);
  if (size < 8 ** 11) header.write(size.toString(8).padStart(11, '0'), 124);
  else header.fill(0x80, 124, 125).writeUIntBE(size, 130, 6);
  header.write(`        ${type}${target}`, 148);
  header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`.padStart(7, '0'), 148);
  return Buffer.concat([header, padded(Buffer.from(content), 512)]);
}

/** Members are `{ name, content, type, target, size }`, or a table from names to contents. */
export function tar(members) {
  const list = Array.isArray(members)
    ? members
    : Object.entries(members).map(([name, content]) => ({ name, content }));
  return Buffer.concat([...list.map(tarEntry), Buffer.alloc(1024)]);
}

export function ar(members) {
  const entries = Object.entries(members).map(([name, content]) => {
    const header = `${name.padEnd(48)}${`${content.length}`.padEnd(10)}\`\n`;
    return padded(Buffer.concat([Buffer.from(header), Buffer.from(content)]), 2);
  });
  return Buffer.concat([Buffer.from('!<arch>\n'), ...entries]);
}

/** `data` is the members of the payload, or its bytes. */
export function buildDeb(
  data,
  { name = 'demo', version = '1', fields = '', scripts = {}, architecture = 'all' } = {},
) {
  const control = `Package: ${name}\nVersion: ${version}\nArchitecture: ${architecture}\n${fields}`;
  return ar({
    'debian-binary': '2.0\n',
    'control.tar.gz': gzipSync(tar({ './control': control, ...scripts })),
    'data.tar': Buffer.isBuffer(data) ? data : tar(data),
  });
}

const numbers = (size, values) => {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, i) =>
    bytes.writeUIntBE(value, size * (i + 1) - Math.min(size, 6), Math.min(size, 6)),
  );
  return bytes;
};

/** Tags are `[tag, type, values]`. `edit` may change the index, whose rows are `[tag, type, offset, count]`. */
function rpmHeader(region, tags, edit = () => {}) {
  let data = Buffer.alloc(0);
  const index = tags
    .filter(([, , values]) => values.length > 0)
    .map(([tag, type, values]) => {
      const size = { 3: 2, 4: 4, 5: 8 }[type];
      data = padded(data, size ?? 1);
      const row = [tag, type, data.length, values.length];
      data = Buffer.concat([data, size ? numbers(size, values) : Buffer.from(`${values.join('\0')}\0`)]);
      return row;
    });
  index.unshift([region, 7, data.length, 16]);
  const trailer = [region, 7, -16 * index.length, 16];
  edit(index, trailer);
  const rows = (list) =>
    numbers(
      4,
      list.flat().map((value) => value >>> 0),
    );
  const intro = [0x8eade801, 0, index.length, data.length + 16];
  return Buffer.concat([rows([intro, ...index]), data, rows([trailer])]);
}

function relationTags([names, flags, versions], relations = []) {
  const parts = relations.map((text) => /^(pre:)?(.*?)(?: ([<>=]+) (\S*[^)]))?$/.exec(text));
  const flagsOf = ([, pre, , operator = '']) =>
    [...operator].reduce((sum, sign) => sum + { '<': 2, '>': 4, '=': 8 }[sign], pre ? 512 : 0);
  return [
    [names, 8, parts.map((part) => part[2])],
    [flags, 4, parts.map(flagsOf)],
    [versions, 8, parts.map((part) => part[4] ?? '')],
  ];
}

/**
 * An rpm of format 6, with a stripped payload. A file is its text, or `{ content, link, flags, inode, size }`.
 * A requirement that begins with `pre:` is a Requires(pre).
 */
export function buildRpm(given, options = {}) {
  const { name = 'demo', version = '1', tags = [], edit, compress = (bytes) => bytes } = options;
  const files = Object.entries(given).map(([path, file], i) => {
    const {
      content = '',
      link,
      flags = 0,
      inode = 1000 + i,
      size,
    } = typeof file === 'string' || Buffer.isBuffer(file) ? { content: file } : file;
    const data = Buffer.from(link ?? content);
    const mode = link ? 0o120777 : /^(#!|\x7fELF)/.test(data.toString('latin1')) ? 0o100755 : 0o100644;
    return { path, data, link: link ?? '', flags, inode, mode, size: size ?? data.length };
  });
  const entries = files.flatMap(({ data, flags, inode }, i) => {
    const isLast = files.findLastIndex((other) => other.inode === inode) === i;
    return flags & 64
      ? []
      : [
          Buffer.from(`07070X${i.toString(16).padStart(8, '0')}\0\0`),
          padded(data.subarray(0, isLast ? undefined : 0), 4),
        ];
  });
  const trailer = `070701${'0'.repeat(88)}0000000b00000000TRAILER!!!\0`;
  const payload = compress(Buffer.concat([...entries, padded(Buffer.from(trailer), 4)]));
  const column = (pick) => files.map(pick);
  const header = rpmHeader(
    63,
    [
      [1000, 6, [name]],
      [1001, 6, [version]],
      [1002, 6, ['1']],
      [1022, 6, [options.architecture ?? 'noarch']],
      [1030, 3, column(({ mode }) => mode)],
      [1036, 8, column(({ link }) => link)],
      [1037, 4, column(({ flags }) => flags)],
      [1096, 4, column(({ inode }) => inode)],
      [1116, 4, column((_, i) => i)],
      [1117, 8, column(({ path }) => path.replace(/.*\//, ''))],
      [1118, 8, column(({ path }) => path.replace(/[^/]*$/, ''))],
      [5008, 5, column(({ size }) => size)],
      [5092, 8, options.digest === false ? [] : [sha256(payload)]],
      [5112, 5, [payload.length]],
      ...relationTags([1049, 1048, 1050], options.requires),
      ...relationTags([1047, 1112, 1113], [`${name} = ${version}-1`, ...(options.provides ?? [])]),
      ...relationTags([5046, 5048, 5047], options.recommends),
      ...relationTags([1054, 1053, 1055], options.conflicts),
      ...tags,
    ],
    edit,
  );
  const lead = Buffer.alloc(96);
  lead.write('edabeedb04', 'hex');
  const signature = rpmHeader(62, options.digest === false ? [] : [[273, 6, [sha256(header)]]]);
  return Buffer.concat([lead, padded(signature, 8), header, payload]);
}
