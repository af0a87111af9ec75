import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, exec, file, must, tree } from './tools.js';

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

/** Sets the plug-in up beside rpm's own attributes, as in a real installation. Returns rpmbuild's arguments for it. */
export function pluginArguments(folder = `${tree()}/rpm`, ...options) {
  cpSync('/usr/lib/rpm/fileattrs', `${folder}/fileattrs`, { recursive: true });
  must([process.execPath, CLI, 'rpm-setup', ...options, folder]);
  return ['--load', `${folder}/macros.d/macros.reqprov`, '-D', `_fileattrsdir ${folder}/fileattrs`];
}

/** A spec of one package that has the files, and whatever `head` says. */
export function specFor(name, files, head = '', listed = Object.keys(files).map((path) => `/${path}`)) {
  const install = `cp -a ${tree(files)}/. %{buildroot}`;
  return `${preamble(name)}${head}\n%description\n%install\n${install}\n%files\n${listed.join('\n')}\n`;
}

/** A real rpm-md repository. A package is its paths, or `{ files, head }`. */
export function rpmRepository(packages) {
  const folder = tree();
  for (const [name, given] of Object.entries(packages)) {
    const { files, head = '' } = Array.isArray(given) ? { files: given } : given;
    const members = Object.fromEntries(files.map((path) => [path.slice(1), '']));
    cpSync(rpmbuild(specFor(name, members, head)).rpms[name], `${folder}/${name}.rpm`);
  }
  must(['createrepo_c', '--quiet', folder]);
  return folder;
}

/** What dnf has against installing the rpms into an empty system. It is empty if they install. */
export function dnfComplaint(rpms, repository) {
  const argv = [
    ...[
      'dnf',
      '--quiet',
      '--assumeyes',
      `--config=${file('[main]\n')}`,
      '--noplugins',
      '--nogpgcheck',
      '--releasever=1',
    ],
    ...[`--installroot=${tree()}`, '--setopt=reposdir=/dev/null', `--repofrompath=test,${repository}`],
    ...['--downloadonly', 'install', ...rpms],
  ];
  const { status, stderr } = exec(process.getuid() === 0 ? argv : ['unshare', '--map-root-user', ...argv]);
  return status === 0 ? '' : stderr || `status ${status}`;
}

/** The dependencies of one type that generators gave an rpm. */
export const generated = (rpm, type = 'requires') =>
  must(['rpm', '-qp', '--dbpath', tree(), `--${type}`, rpm])
    .lines.filter((line) => !/^rpmlib\(| = 1-1$/.test(line))
    .sort();

/** Installs rpms below a root. rpm changes its root for this, which takes privileges. */
export function installRpms(root, rpms, ...options) {
  const install = ['rpm', '--root', root, '--dbpath', '/var/lib/rpm', '--install', '--nodeps', ...options];
  must([
    ...(process.getuid() === 0 ? [] : ['unshare', '--map-root-user']),
    ...install,
    ...Object.values(rpms),
  ]);
}
