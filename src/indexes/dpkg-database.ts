/** The files of dpkg's database, as dpkg(1), dpkg-divert(1) and update-alternatives(1) keep them. */
import { closeSync, openSync, readSync, readdirSync } from 'node:fs';
import type { LibraryFiles } from '../packages/relations/minimums.js';
import type { Tree } from '../system/tree.js';

export interface DpkgPackage {
  name: string;
  version: string;
  architecture: string;
  essential: boolean;
  /** Multi-Arch: same. The names of its files in the database have the architecture in them. */
  coinstallable: boolean;
  /** The field as it is written. */
  provides: string;
}

export interface Alternative {
  /** The name of its group: `awk` for /usr/bin/nawk. */
  group: string;
  choices: string[];
}

/** A package that was removed but not purged keeps its list, of which only the configuration is left. */
const WITHOUT_FILES = /(?:config-files|not-installed)$/;
const STATUS_FIELD = /^(Package|Version|Status|Architecture|Essential|Multi-Arch|Provides): (.*)|\n\n/gm;

export class DpkgDatabase {
  private readonly folder: string;
  private buffer = Buffer.allocUnsafe(128 << 10);
  private installed: DpkgPackage[] | undefined;

  constructor(host: Tree) {
    this.folder = host.diskPath(host.resolve('/var/lib/dpkg') ?? '/var/lib/dpkg');
  }

  hasPackages(): boolean {
    let found = false;
    this.readLines('status', (lines) => (found ||= lines.includes(' ok installed\n')));
    return found || this.packages().length > 0;
  }

  packages(): DpkgPackage[] {
    if (this.installed) return this.installed;
    const packages: (DpkgPackage & { hasFiles: boolean })[] = [];
    const start = (): (typeof packages)[number] => ({
      name: '',
      version: '',
      architecture: '',
      essential: false,
      coinstallable: false,
      provides: '',
      hasFiles: false,
    });
    let current = start();
    for (const [line, field, value = ''] of `${this.read('status', 'latin1')}\n\n`.matchAll(STATUS_FIELD)) {
      if (field === 'Package') current.name = value;
      else if (field === 'Version') current.version = value;
      else if (field === 'Architecture') current.architecture = value;
      else if (field === 'Essential') current.essential = value === 'yes';
      else if (field === 'Multi-Arch') current.coinstallable = value === 'same';
      else if (field === 'Provides') current.provides = value;
      else if (field === 'Status') current.hasFiles = !WITHOUT_FILES.test(value);
      if (line !== '\n\n') continue;
      if (current.hasFiles) packages.push(current);
      current = start();
    }
    return (this.installed = packages);
  }

  /** The control fields of the packages that are installed. */
  paragraphs(): string[] {
    const paragraphs = this.read('status').split('\n\n');
    return paragraphs.filter(
      (text) => !WITHOUT_FILES.test(/^Status: .*/m.exec(text)?.[0] ?? 'not-installed'),
    );
  }

  /** Shows `visit` the package's paths, a line each, in pieces. */
  readFileList({ name, architecture, coinstallable }: DpkgPackage, visit: (lines: Buffer) => void): void {
    const names = [`info/${name}.list`, `info/${name}:${architecture}.list`];
    (coinstallable ? names.reverse() : names).some((list) => this.readLines(list, visit));
  }

  /** Undefined if the package is not installed. */
  libraryFiles(name: string): LibraryFiles | undefined {
    const found = this.packages().find((one) => one.name === name);
    if (!found) return undefined;
    const [symbols, shlibs] = ['symbols', 'shlibs'].map(
      (kind) => this.read(`info/${name}:${found.architecture}.${kind}`) || this.read(`info/${name}.${kind}`),
    );
    return { version: found.version, symbols, shlibs };
  }

  /** For each diverted path: where other packages' files go instead, and who diverted it (`:` is the admin). */
  diversions(): Map<string, { to: string; by: string }> {
    const records = this.read('diversions').matchAll(/(.+)\n(.+)\n(.+)/g);
    return new Map(Array.from(records, ([, from, to, by]) => [from!, { to: to!, by: by! }]));
  }

  /** By the path of each link, master and slaves alike. */
  alternatives(): Map<string, Alternative> {
    const links = new Map<string, Alternative>();
    for (const group of this.names('alternatives')) {
      // The mode, the master link, a name and a link for each slave, and an empty line. Then for each choice its
      // path, its priority and a line for each slave.
      const lines = this.read(`alternatives/${group}`).split('\n');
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

  private names(folder: string): string[] {
    return orMissing(() => readdirSync(`${this.folder}/${folder}`)) ?? [];
  }

  private read(name: string, encoding: BufferEncoding = 'utf8'): string {
    let text = '';
    this.readLines(name, (lines) => (text += lines.toString(encoding)));
    return text;
  }

  /** One buffer serves all the files: they come to megabytes, and fresh memory costs more than reading them. */
  private readLines(name: string, visit: (lines: Buffer) => void): boolean {
    const { buffer } = this;
    const descriptor = orMissing(() => openSync(`${this.folder}/${name}`, 'r'));
    if (descriptor === undefined) return false;
    try {
      for (let kept = 0, filled = buffer.length; filled === buffer.length;) {
        filled = kept + readSync(descriptor, buffer, kept, buffer.length - kept, null);
        const end = filled < buffer.length ? filled : buffer.lastIndexOf(0x0a) + 1 || filled;
        visit(buffer.subarray(0, end));
        kept = end < filled ? buffer.copy(buffer, 0, end, filled) : 0;
      }
    } finally {
      closeSync(descriptor);
    }
    return true;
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
