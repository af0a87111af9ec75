/** Builds the packages that `reqprov explain` shows. */
import { buildElf } from './elf.js';
import { buildDeb, buildRpm } from './packages.js';
import { file } from './tools.js';

export const EXAMPLE_ARCHIVE = {
  rsync: ['/usr/bin/rsync', '/etc/default/rsync'],
  rsnapshot: { files: ['/usr/bin/rsnapshot'], fields: 'Depends: rsync\n' },
  libc6: { files: ['/lib/x86_64-linux-gnu/libc.so.6'], version: '2.36-9' },
  zlib1g: ['/lib/x86_64-linux-gnu/libz.so.1'],
  curl: ['/usr/bin/curl'],
  nodejs: ['/usr/bin/node'],
  'ca-certificates': ['/usr/share/ca-certificates/mozilla/ISRG_Root_X1.crt'],
  'python3-requests': ['/usr/lib/python3/dist-packages/requests-2.28.dist-info/METADATA'],
  sudo: ['/usr/bin/sudo'],
  mount: { files: ['/bin/mount'], fields: 'Priority: required\n' },
  'libyaml-perl': ['/usr/share/perl5/YAML.pm'],
};

const NO_SCRIPT = /\.(?:p[my]|desktop|service|cfg|js)$|METADATA$/;

function contentOf(path, text) {
  const [, kind, library, version] =
    /^\(a (library|program)(?: that links ([^ )]+) ?([^)]*))?/.exec(text) ?? [];
  const links = { needed: library ? [library] : [], needs: version ? { [library]: [version] } : {} };
  if (kind) {
    return buildElf({
      ...links,
      ...(kind === 'library' ? { soname: path.replace(/.*\//, '') } : { interpreter: true }),
    });
  }
  return text.startsWith('#!') || NO_SCRIPT.test(path) ? text : `#!/bin/sh\n${text}\n`;
}

export function packageOf(example) {
  const parts = `\n${example.startsWith('---') ? '' : '--- /usr/bin/demo\n'}${example}`
    .split(/\n--- (.*)\n?/)
    .slice(1);
  const {
    control = '',
    spec,
    ...rest
  } = Object.fromEntries(parts.flatMap((name, i) => (i % 2 ? [] : [[name, parts[i + 1]]])));
  const contents = Object.entries(rest).map(([path, text]) => [path, contentOf(path, text)]);
  const [files, scripts] = [true, false].map((isFile) =>
    Object.fromEntries(contents.filter(([path]) => path.startsWith('/') === isFile)),
  );
  if (spec) return file(buildRpm(files, { provides: /^Provides: (.*)/.exec(spec)?.slice(1) }), 'demo.rpm');
  const [, name = 'demo', fields] = /^(?:Package: ?(.*)\n?)?([^]*)/.exec(control);
  const members = Object.entries(files).map(([path, content]) => ({ name: path.slice(1), content }));
  return file(buildDeb(members, { name, fields: fields && `${fields}\n`, scripts }), 'demo.deb');
}
