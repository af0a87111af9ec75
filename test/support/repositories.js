import { createHash } from 'node:crypto';
import { tree } from './tools.js';

const LISTS = 'var/lib/apt/lists/example.org_debian_dists_stable_main';

/** apt's lists. A package is its files, or `{ files, fields, version }`. */
export function aptLists(packages, { suffix = '', compress = (text) => text } = {}) {
  const owners = new Map();
  let paragraphs = '';
  for (const [name, given] of Object.entries(packages)) {
    const { files = [], fields = '', version = '1' } = Array.isArray(given) ? { files: given } : given;
    paragraphs += `Package: ${name}\nVersion: ${version}\nArchitecture: amd64\n${fields}Description: d\n more\n\n`;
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

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** The files of an rpm-md repository, below `folder`. A package is its files, or `{ files, provides, requires, version }`. */
export function repodata(
  packages,
  { folder = '', suffix = '', compress = (text) => text, filelists = true } = {},
) {
  const lists = { primary: '', filelists: '' };
  for (const [name, given] of Object.entries(packages)) {
    const {
      files = [],
      provides = [],
      requires = [],
      version = '1',
      arch = 'noarch',
    } = Array.isArray(given) ? { files: given } : given;
    const entry = (text) => {
      const [, what, operator, number] = /^(.*?)(?: ([<>=]+) (\S*[^)]))?$/.exec(text);
      const flags = { '=': 'EQ', '>=': 'GE', '<': 'LT' }[operator];
      return `<rpm:entry name="${escaped(what)}"${flags ? ` flags="${flags}" epoch="0" ver="${number}"` : ''}/>`;
    };
    const elements = (paths) => paths.map((path) => `<file>${escaped(path)}</file>`).join('');
    lists.primary += `<package type="rpm"><name>${name}</name><arch>${arch}</arch><version epoch="0" ver="${version}" rel="1"/><format>
      <rpm:provides>${[`${name} = ${version}`, ...provides].map(entry).join('')}</rpm:provides><rpm:requires>${requires.map(entry).join('')}</rpm:requires>
      ${elements(files.filter((path) => /bin\/|^\/etc/.test(path)))}</format></package>`;
    lists.filelists += `<package name="${name}" arch="${arch}">${elements(files)}</package>`;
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
