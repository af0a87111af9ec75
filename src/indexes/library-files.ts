/** The symbols and shlibs files of libraries' packages: downloaded, or else installed. */
import { readFileSync } from 'node:fs';
import type { PackageRecord } from '../model/package.js';
import { type LibraryFiles, Minimums } from '../packages/relations/minimums.js';
import type { Universe } from '../packages/relations/universe.js';
import { cachePath, writeCache } from '../system/cache.js';
import { withScratchFolder } from '../system/cleanup.js';
import { readFolder, stat } from '../system/files.js';
import { describeFailure, runProcess } from '../system/process.js';
import type { DpkgDatabase } from './dpkg-database.js';

const cacheOf = ({ name, version, architecture }: PackageRecord): string =>
  cachePath(`symbols-1/${encodeURIComponent(`${name}_${version}_${architecture}`)}.json`);

function cached(record: PackageRecord): LibraryFiles | undefined {
  try {
    const files = JSON.parse(readFileSync(cacheOf(record), 'utf8')) as LibraryFiles;
    return files.version === record.version ? files : undefined;
  } catch {
    return undefined;
  }
}

/** Returns why it failed. */
function download(record: PackageRecord, root: string): Promise<string | undefined> {
  const { name, version, architecture } = record;
  return withScratchFolder(async (cwd) => {
    const settings = ['-o', 'APT::Sandbox::User=root', ...(root === '/' ? [] : ['-o', `Dir=${root}`])];
    const fetched = await runProcess(
      ['apt-get', ...settings, 'download', '--', `${name}:${architecture}=${version}`],
      { cwd },
    );
    if (fetched.failure) return `apt-get ${describeFailure(fetched)}`;
    const unpacked = await runProcess(['dpkg-deb', '--control', `./${readFolder(cwd)[0]}`, 'control'], {
      cwd,
    });
    if (unpacked.failure) return `dpkg-deb ${describeFailure(unpacked)}`;
    const [symbols, shlibs] = ['symbols', 'shlibs']
      .map((file) => `${cwd}/control/${file}`)
      .map((path) => (stat(path)?.isFile() ? readFileSync(path, 'utf8') : undefined));
    writeCache(cacheOf(record), JSON.stringify({ version, symbols, shlibs }));
    return cached(record) ? undefined : `cannot write ${cacheOf(record)}`;
  });
}

export class LibraryPackages {
  constructor(
    private readonly database: DpkgDatabase,
    private readonly universe: Universe,
    /** Whether what `download` has fetched is used. */
    private readonly downloads: boolean,
  ) {}

  get minimums(): Minimums {
    return new Minimums((name) => {
      const record = this.downloads ? this.universe.newest(name) : undefined;
      return (record && cached(record)) ?? this.database.libraryFiles(name);
    });
  }

  /** Returns a warning for each package that cannot be had. */
  async download(names: Iterable<string>, root: string): Promise<string[]> {
    const warnings: string[] = [];
    for (const name of this.downloads ? new Set(names) : []) {
      const record = this.universe.newest(name);
      if (!record || cached(record) || this.database.libraryFiles(name)?.version === record.version) continue;
      const failure = await download(record, root);
      if (failure) {
        warnings.push(
          `cannot download the symbols of ${name}, so its minimum version may be too low: ${failure}`,
        );
      }
    }
    return warnings;
  }
}
