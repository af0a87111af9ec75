import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { LIBRARY, buildElf } from '../test/support/elf.js';
import { scratch } from './measure.js';

function headOf(path) {
  const head = Buffer.alloc(80);
  const descriptor = openSync(path);
  readSync(descriptor, head);
  closeSync(descriptor);
  return head.toString('latin1');
}

/** The files of this host's packages, by kind. */
export function installedFiles() {
  const list = existsSync('/var/lib/dpkg/status') ? 'cat /var/lib/dpkg/info/*.list' : 'rpm -qal';
  const paths = new Set(
    execFileSync('sh', ['-c', list], { encoding: 'utf8', maxBuffer: 1 << 30 }).split('\n'),
  );
  const kinds = { elf: [], shell: [], perl: [], pkgconfig: [] };
  for (const path of [...paths].sort()) {
    let head;
    try {
      if (path.startsWith('/usr/share/doc/') || !lstatSync(path).isFile()) continue;
      head = headOf(path);
    } catch {
      continue; // Listed but absent, or not ours to read.
    }
    if (head.startsWith('\x7fELF')) kinds.elf.push(path);
    else if (/^#!\s*(\/usr)?\/bin\/(env\s+)?(ba|da)?sh\b/.test(head)) kinds.shell.push(path);
    else if (path.endsWith('.pm')) kinds.perl.push(path);
    else if (/\/pkgconfig\/[^/]+\.pc$/.test(path)) kinds.pkgconfig.push(path);
  }
  return kinds;
}

function write(path, content, mode = 0o644) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

/** A copy of the host's apt lists as a repository. Each source becomes a component. */
export function hostRepository(name) {
  const [from, folder] = ['/var/lib/apt/lists', join(scratch, 'dists', name)];
  const sums = readdirSync(from).flatMap((file) => {
    const [, source, list] = /^(.*)_((?:binary-\w+_Packages|Contents-\w+)(?:\.\w+)?)$/.exec(file) ?? [];
    if (!list) return [];
    const [path, bytes] = [`${source}/${list.replace('_', '/')}`, readFileSync(join(from, file))];
    write(join(folder, path), bytes);
    return ` ${createHash('sha256').update(bytes).digest('hex')} ${bytes.length} ${path}\n`;
  });
  write(join(folder, 'Release'), `Origin: Debian\nSHA256:\n${sums.join('')}`);
  return folder;
}

const block = (i) => `
TOOL_${i}=gzip
step_${i}() {
  if have helper${i}; then helper${i} "$1"; else sed -n ${i}p "$1" | sort; fi
  for name in a b; do find "$name" -exec $TOOL_${i} {} +; done
}
[ "$1" = ${i} ] && step_${i} "$2"
`;
const script = (blocks) =>
  `#!/bin/sh\nhave() { command -v "$1" >/dev/null; }\n${Array.from({ length: blocks }, (_, i) => block(i)).join('')}`;

/** A tree with one script of so many blocks of seven lines. */
export function longScript(blocks) {
  const root = join(scratch, `script-${blocks}`);
  write(join(root, 'usr/bin/long'), script(blocks), 0o755);
  return root;
}

export function manyTraps(count) {
  const root = join(scratch, `traps-${count}`);
  const traps = Array.from({ length: count }, (_, i) => `v${i}=1; trap 'rm $v${i}' EXIT\n`);
  write(join(root, 'usr/bin/traps'), `#!/bin/sh\n${traps.join('')}`, 0o755);
  return root;
}

/** A tree in which a tenth each are scripts, libraries, Perl modules, .pc files and links, and half is data. */
export function largeTree(files) {
  const root = join(scratch, `tree-${files}`);
  const library = buildElf(LIBRARY);
  for (let i = 0; i < files / 10; i++) {
    const folder = join(root, 'usr/lib', `part${i % 1000}`);
    write(join(folder, `run${i}`), script(1), 0o755);
    write(join(folder, `lib${i}.so`), library, 0o755);
    write(join(folder, `M${i}.pm`), `package M${i};\nour $VERSION = '1.0';\nuse strict;\nuse Carp;\n1;\n`);
    write(
      join(root, 'usr/lib/pkgconfig', `m${i}.pc`),
      'Name: m\nDescription: d\nVersion: 1\nRequires: zlib\n',
    );
    symlinkSync(`lib${i}.so`, join(folder, `link${i}`));
    for (let j = 0; j < 5; j++) write(join(folder, `data${i}-${j}.txt`), 'data\n');
  }
  return root;
}
