import { UsageError } from '../model/errors.js';
import type { Log, Source } from '../model/report.js';
import { stat } from '../system/files.js';
import type { Tree } from '../system/tree.js';
import { DpkgDatabase } from './dpkg-database.js';
import { dpkgIndex } from './dpkg.js';
import type { Owners, PackageIndex, Query } from './package-index.js';

export interface Answer {
  source: Source;
  owners: Owners;
}

/** The package indexes that the user named, in order. None is read until something is asked. */
export class Indexes {
  readonly dpkg: DpkgDatabase;

  constructor(
    private readonly host: Tree,
    private readonly names: readonly string[] = ['auto'],
  ) {
    this.dpkg = new DpkgDatabase(host);
    for (const name of names) {
      if (name === 'dpkg' && !host.find('/var/lib/dpkg/status')) {
        throw new UsageError(`there is no dpkg database in ${host.diskPath('/var/lib/dpkg')}`);
      }
      if (!['auto', 'dpkg', 'rpm'].includes(name) && stat(name)?.isDirectory() !== false) {
        throw new UsageError(`the index ${name} is neither rpm, dpkg, auto nor a file`);
      }
    }
  }

  /** Whether a package database or contents file is at hand at all. */
  async areEmpty(): Promise<boolean> {
    if (this.names.some((name) => name !== 'auto') || this.dpkg.packages().length > 0) return false;
    return (await import('./rpm.js')).findRpmDatabase(this.host) === undefined;
  }

  async query(query: Query, log?: Log): Promise<Answer[]> {
    if (query.paths.size === 0 && !query.matches) return [];
    const answers: Answer[] = [];
    for (const name of this.names) {
      const started = Date.now();
      const index = await this.open(name);
      answers.push({ source: index.source, owners: await index.query(query) });
      log?.(3, `index ${name}: read as ${index.source} in ${Date.now() - started} ms`);
    }
    return answers;
  }

  private async open(name: string): Promise<PackageIndex> {
    // Each system may have the other's tool, with an empty database.
    if (name === 'dpkg' || (name === 'auto' && this.dpkg.packages().length > 0)) {
      return dpkgIndex(this.dpkg, this.host);
    }
    if (name === 'rpm' || name === 'auto') {
      return (await import('./rpm.js')).rpmIndex(this.host, name === 'auto');
    }
    return (await import('./contents.js')).contentsIndex(name);
  }
}
