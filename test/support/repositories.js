import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { tree } from './tools.js';

const LISTS = 'var/lib/apt/lists/example.org_debian_dists_stable_main';

/** apt's lists. A package is its files, or `{ files, fields, version, arch }`. What follows `@` in its name is left out. */
export function aptLists(packages, { suffix = '', compress = (text) => text } = {}) {
  const owners = new Map();
  let paragraphs = '';
  for (const [key, given] of Object.entries(packages)) {
    const name = key.split('@')[0];
    const {
      files = [],
      fields = '',
      version = '1',
      arch = 'amd64',
    } = Array.isArray(given) ? { files: given } : given;
    paragraphs += `Package: ${name}\nVersion: ${version}\nArchitecture: ${arch}\n${fields}Description: d\n more\n\n`;
    for (const path of [...files, `/usr/share/doc/${name}/copyright`]) {
      owners.set(path, [...(owners.get(path) ?? []), `utils/${name}`]);
    }
  }
  const contents = [...owners].map(([path, names]) => `${path.slice(1).padEnd(55)} ${names}\n`).sort();
  return {
    [`${LISTS}_Contents-amd64${suffix}`]: compress(contents.join('')),
    [`${LISTS}_binary-amd64_Packages${suffix}`]: compress(paragraphs),
  };
}

export const aptRoot = (packages, options) => tree(aptLists(packages, options));

/** The files of an apt repository below `folder`, from the packages of each architecture. */
export function aptArchive(
  byArchitecture,
  { folder = '/dists/stable', origin = 'Debian', contents = true, name = 'Release' } = {},
) {
  const lists = Object.entries(byArchitecture).flatMap(([arch, packages]) => {
    const own = Object.entries(packages).map(([key, given]) => [
      key,
      { arch, ...(Array.isArray(given) ? { files: given } : given) },
    ]);
    const [files, paragraphs] = Object.values(aptLists(Object.fromEntries(own), { compress: gzipSync }));
    return [
      [`main/binary-${arch}/Packages.gz`, paragraphs],
      ...(contents ? [[`main/Contents-${arch}.gz`, files]] : []),
    ];
  });
  const sums = lists.map(
    ([path, bytes]) => ` ${createHash('sha256').update(bytes).digest('hex')} ${bytes.length} ${path}\n`,
  );
  const release = `Origin: ${origin}\nSHA256:\n${sums.join('')}`;
  const signed = `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n${release}-----BEGIN PGP SIGNATURE-----\n\nx\n-----END PGP SIGNATURE-----\n`;
  return Object.fromEntries(
    [...lists, [name, name === 'Release' ? release : signed]].map(([path, content]) => [
      `${folder}/${path}`,
      content,
    ]),
  );
}

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** The files of an rpm-md repository, below `folder`. A package is its files, or `{ files, provides, requires, version }`. */
export function repodata(
  packages,
  { folder = '', suffix = '', compress = (text) => text, filelists = true } = {},
) {
  const lists = { primary: '', filelists: '' };
  for (const [key, given] of Object.entries(packages)) {
    const name = key.split('@')[0];
    const {
      conflicts = [],
      obsoletes = [],
      files = [],
      provides = [],
      requires = [],
      version = '1',
      arch = 'noarch',
    } = Array.isArray(given) ? { files: given } : given;
    const entry = (text) => {
      const [, what, operator, number] = /^(\(.*|.*?)(?: ([<>=]+) (\S*))?$/.exec(text);
      const flags = { '=': 'EQ', '>=': 'GE', '<': 'LT' }[operator];
      return `<rpm:entry name="${escaped(what)}"${flags ? ` flags="${flags}" epoch="0" ver="${number}"` : ''}/>`;
    };
    const elements = (paths) => paths.map((path) => `<file>${escaped(path)}</file>`).join('');
    lists.primary += `<package type="rpm"><name>${name}</name><arch>${arch}</arch><version epoch="0" ver="${version}" rel="1"/><format>
      <rpm:provides>${[`${name} = ${version}`, ...provides].map(entry).join('')}</rpm:provides><rpm:requires>${requires.map(entry).join('')}</rpm:requires>
      <rpm:conflicts>${conflicts.map(entry).join('')}</rpm:conflicts><rpm:obsoletes>${obsoletes.map(entry).join('')}</rpm:obsoletes>
      ${elements(files.filter((path) => /bin\/|^\/etc/.test(path)))}</format></package>`;
    lists.filelists += `<package name="${name}" arch="${arch}"><version epoch="0" ver="${version}" rel="1"/>${elements(files)}</package>`;
  }
  const files = {};
  let repomd = '';
  for (const [type, root] of [
    ['primary', 'metadata'],
    ['filelists', 'filelists'],
  ]) {
    const bytes = Buffer.from(
      compress(`<?xml version="1.0"?>\n<${root} xmlns:rpm="r">${lists[type]}</${root}>`),
    );
    const checksum = createHash('sha256').update(bytes).digest('hex');
    const location = `repodata/${checksum}-${type}.xml${suffix}`;
    if (type === 'primary' || filelists) files[`${folder}/${location}`] = bytes;
    repomd += `<data type="${type}"><checksum type="sha256">${checksum}</checksum><location href="${location}"/></data>`;
  }
  return { ...files, [`${folder}/repodata/repomd.xml`]: `<repomd>${repomd}</repomd>` };
}
