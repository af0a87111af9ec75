import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { exec, file, tree } from './tools.js';

/** A system with a dpkg database. A package is its files, or `{ files, fields, status, list }`. */
export function dpkgRoot(packages, more = {}) {
  const files = { ...more, 'var/lib/dpkg/status': '' };
  for (const [name, given] of Object.entries(packages)) {
    const {
      files: paths,
      fields = '',
      status = 'install ok installed',
      list = name,
    } = Array.isArray(given) ? { files: given } : given;
    files['var/lib/dpkg/status'] += `Package: ${name}\nStatus: ${status}\nArchitecture: amd64\n${fields}\n`;
    files[`var/lib/dpkg/info/${list}.list`] = ['/.', ...paths, ''].join('\n');
  }
  return tree(files);
}

export const AWK_ALTERNATIVE = {
  'var/lib/dpkg/alternatives/awk':
    'auto\n/usr/bin/awk\nnawk\n/usr/bin/nawk\n\n/usr/bin/mawk\n5\n/usr/bin/mawk\n\n',
};

export const preamble = (name) => `Name: ${name}\nVersion: 1\nRelease: 1\nSummary: A test\nLicense: MIT\n`;

/** Runs the real rpmbuild. `rpms` holds the path of each package by its name. */
export function rpmbuild(spec, args = [], options = {}) {
  const top = tree({ 'RPMS/.keep': '' });
  const path = spec.includes('\n') ? file(spec, 'test.spec') : spec;
  const macros = [
    `_topdir ${top}`,
    `_dbpath ${top}/db`,
    '_rpmfilename %%{NAME}.rpm',
    '__os_install_post %{nil}',
    '_build_id_links none',
    'debug_package %{nil}',
  ];
  const result = exec(
    ['rpmbuild', '-bb', '--nodeps', ...macros.flatMap((macro) => ['--define', macro]), ...args, path],
    options,
  );
  const names = readdirSync(join(top, 'RPMS')).filter((name) => name.endsWith('.rpm'));
  return {
    ...result,
    rpms: Object.fromEntries(names.map((name) => [name.slice(0, -4), join(top, 'RPMS', name)])),
  };
}
