/** The files of dpkg's database, as dpkg(1), dpkg-divert(1) and update-alternatives(1) keep them. */
import { readFileSync } from 'node:fs';
import { fromBytes } from '../model/text.js';
import { readFolder } from '../system/files.js';
import type { Tree } from '../system/tree.js';

export interface DpkgPackage {
  name: string;
  architecture: string;
  essential: boolean;
  provides: string[];
}

export interface Alternative {
  /** The name of its group: `awk` for /usr/bin/nawk. */
  group: string;
  choices: string[];
}

/** A package that was removed but not purged keeps its list, of which only the configuration is left. */
const HAS_FILES = /^Status: \S+ \S+ (?!config-files|not-installed)/m;

export class DpkgDatabase {
  private readonly folder: string;
  private installed: DpkgPackage[] | undefined;

  constructor(host: Tree) {
    this.folder = host.diskPath(host.resolve('/var/lib/dpkg') ?? '/var/lib/dpkg');
  }

  packages(): DpkgPackage[] {
    return (this.installed ??= (this.read('status') ?? '')
      .split('\n\n')
      .filter((stanza) => HAS_FILES.test(stanza))
      .map((stanza) => ({
        name: /^Package: (\S+)/m.exec(stanza)?.[1] ?? '',
        architecture: /^Architecture: (\S+)/m.exec(stanza)?.[1] ?? '',
        essential: /^Essential: yes/m.test(stanza),
        provides: /^Provides: (.*)/m.exec(stanza)?.[1]?.match(/(?<=^|, ?)[^\s,(]+/g) ?? [],
      })));
  }

  /** A path a line. */
  fileList({ name, architecture }: DpkgPackage): string {
    const lists = this.lists();
    return this.read(`info/${lists.has(`${name}.list`) ? name : `${name}:${architecture}`}.list`) ?? '';
  }

  /** For each diverted path: where other packages' files go instead, and who diverted it (`:` is the admin). */
  diversions(): Map<string, { to: string; by: string }> {
    const records = (this.read('diversions') ?? '').matchAll(/(.+)\n(.+)\n(.+)/g);
    return new Map(Array.from(records, ([, from, to, by]) => [from!, { to: to!, by: by! }]));
  }

  /** By the path of each link, master and slaves alike. */
  alternatives(): Map<string, Alternative> {
    const links = new Map<string, Alternative>();
    for (const group of this.names('alternatives')) {
      // The mode, the master link, a name and a link for each slave, and an empty line. Then for each choice its
      // path, its priority and a line for each slave.
      const lines = (this.read(`alternatives/${group}`) ?? '').split('\n');
      const end = lines.indexOf('');
      const paths = lines.slice(0, Math.max(end, 0)).filter((_, i) => i % 2 === 1);
      paths.forEach((path, position) => {
        const choices: string[] = [];
        for (let at = end + 1; lines[at]; at += paths.length + 1) {
          const choice = lines[position === 0 ? at : at + 1 + position];
          if (choice) choices.push(choice);
        }
        links.set(path, { group, choices });
      });
    }
    return links;
  }

  private listNames: Set<string> | undefined;

  private lists(): Set<string> {
    return (this.listNames ??= new Set(this.names('info')));
  }

  private names(folder: string): string[] {
    return orMissing(() => readFolder(`${this.folder}/${folder}`)) ?? [];
  }

  private read(name: string): string | undefined {
    return orMissing(() => fromBytes(readFileSync(`${this.folder}/${name}`)));
  }
}

function orMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
