/** Any apt repository, on disk or behind a URL, as Debian's repository format describes it. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseFields } from '../../formats/deb-control.js';
import { DISTRIBUTION_IDS } from '../../model/distribution.js';
import { UsageError } from '../../model/errors.js';
import { usualArchitecture } from '../../model/package.js';
import { folderOf } from '../../model/paths.js';
import { readUserText, stat } from '../../system/files.js';
import type { AptSource } from './apt-source.js';
import { notAutomaticSuite, readAptLists } from './apt.js';
import type { CatalogueBuilder } from './catalogue-builder.js';
import type { Catalogue } from './catalogue.js';
import { type DownloadError, below, download, identityOf, isAbsent, shown } from './download.js';
import { type RemoteHooks, type Visit, visiting } from './remote.js';

/** The quickest to read comes first. */
const SUFFIXES = ['.gz', '.zst', '.xz', '.lz4', '.bz2', ''];
const HASHES = { sha256: 'sha256', sha512: 'sha512', sha1: 'sha1', md5sum: 'md5' };

interface Fetched {
  file: string;
  checksum: string;
}

class Archive {
  private readonly names = new Map<string, string>();
  /** What the Release file lists. */
  private readonly listed = new Map<string, { checksum: string; size: number }>();
  private hash = 'sha256';
  /** Some servers answer 403 for a file that they lack, and others for a wrong login. */
  private refusal = '';
  private fields = new Map<string, string>();

  constructor(
    private readonly source: AptSource,
    private readonly visit: Visit,
    private readonly hooks: RemoteHooks,
  ) {}

  async catalogue(architecture: string | undefined): Promise<Catalogue> {
    const release = (await this.fetch('InRelease')) ?? (await this.fetch('Release'));
    if (!release) return this.unsigned();
    this.fields = parseFields(readUserText(release.file, this.nameOf('Release')));
    const [field, hash = ''] = Object.entries(HASHES).find(([name]) => this.fields.has(name)) ?? [];
    if (!field) throw new UsageError(`${this.names.get(release.file)} lists no checksums`);
    this.hash = hash;
    for (const line of this.fields.get(field)!.split('\n')) {
      const [checksum = '', size, path = ''] = line.trim().split(/\s+/);
      if (!/^\/|(?:^|\/)\.\.\//.test(path)) {
        this.listed.set(path.replace(/^\.\//, ''), { checksum: checksum.toLowerCase(), size: Number(size) });
      }
    }
    return this.visit.catalogue({
      stamp: release.checksum,
      read: (builder) => this.read(builder, architecture),
    });
  }

  /** A flat repository need not have a Release file. */
  private async unsigned(): Promise<Catalogue> {
    for (const suffix of this.source.components ? [] : SUFFIXES) {
      const found = await this.fetch(`Packages${suffix}`);
      if (found) {
        return this.visit.catalogue({
          stamp: found.checksum,
          read: (builder) => this.readLists([], [found.file], builder),
        });
      }
    }
    throw new UsageError(`${this.nameOf('')} has no InRelease or Release file${this.refusal}`);
  }

  private async read(builder: CatalogueBuilder, wanted: string | undefined): Promise<void> {
    const stems = new Set(
      [...this.listed.keys()].map((path) => path.replace(/\.(?:gz|zst|xz|lz4|bz2)$/, '')),
    );
    const binaries = [...stems]
      .flatMap(
        (stem) =>
          /^(?!.*debian-installer)(.*)\/binary-([\w-]+)\/Packages$/.exec(stem)?.slice(1, 3).join(' ') ?? [],
      )
      .map((pair) => pair.split(' ') as [string, string]);
    const present = [...new Set(binaries.map(([component]) => component))];
    const components = this.source.components ?? present;
    const absent = components.find((component) => !present.includes(component));
    if (absent) {
      throw new UsageError(
        `${this.nameOf('')} has no component ${absent}; it has ${present.join(', ') || 'none'}`,
      );
    }
    const known = binaries
      .map(([, architecture]) => architecture)
      .filter((one) => one !== 'all' && (this.source.architectures?.includes(one) ?? true));
    const own = wanted ?? usualArchitecture(known);
    const architectures = [...(own && known.includes(own) ? [own] : []), 'all'];
    // Even without a package, the catalogue tells for which architecture it is.
    if (known.length > 0) builder.architectures.add(known.includes(own!) ? own! : known[0]!);
    // Where the lists of each architecture have the packages for all, those would be read twice.
    const hasOwnAll = !this.fields.has('no-support-for-architecture-all') || architectures.length === 1;
    const fetchAll = async (paths: string[], isNeeded: boolean): Promise<string[]> => {
      const files: string[] = [];
      for (const stem of paths.filter((path) => stems.has(path))) {
        const file = await this.fetchList(stem, builder.progress);
        if (file) files.push(file);
        else if (isNeeded) {
          throw new UsageError(
            `${this.nameOf(stem)} is listed in the Release file, and is not there${this.refusal}`,
          );
        } else {
          this.hooks.warn(
            `${this.nameOf(stem)} is listed in the Release file, and is not there${this.refusal}`,
          );
          builder.hasAllFiles = builder.isComplete = false;
        }
      }
      return files;
    };
    const packages = components.flatMap((component) =>
      (hasOwnAll ? architectures : [own]).map((one) => `${component}/binary-${one}/Packages`),
    );
    // A flat repository has one list of packages, and may have one of files for each architecture.
    const flat = [...stems].flatMap((stem) => /^Contents-(?!all$|source$)(\w+)$/.exec(stem)?.[1] ?? []);
    const withFiles = binaries.length > 0 ? architectures : [wanted ?? usualArchitecture(flat), 'all'];
    const contents = [...components.map((component) => `${component}/`), ''].flatMap((folder) =>
      withFiles.map((one) => `${folder}Contents-${one}`),
    );
    const origin = this.fields.get('origin')?.toLowerCase();
    builder.distribution = DISTRIBUTION_IDS.find((id) => id === origin);
    const lists = await fetchAll([...packages, 'Packages'], true);
    await this.readLists(await fetchAll([...contents, 'Contents'], false), lists, builder);
  }

  private readLists(contents: string[], packages: string[], builder: CatalogueBuilder): Promise<void> {
    if (contents.length === 0) Object.assign(builder, { hasAllFiles: false, hasNoFiles: true });
    const suite = notAutomaticSuite(this.fields);
    const notAutomatic = new Map(suite ? packages.map((list) => [list, suite]) : []);
    const sharesContents = contents.some((file) =>
      /\/dists\/[^/]+\/Contents-[^/]+$/.test(this.names.get(file)!),
    );
    return readAptLists({ contents, packages, notAutomatic, sharesContents }, builder, (file) =>
      this.names.get(file)!,
    );
  }

  /** A Release file lists forms that the server need not have. */
  private async fetchList(stem: string, progress: (bytes: number) => void): Promise<string | undefined> {
    for (const path of SUFFIXES.map((suffix) => stem + suffix)) {
      const listed = this.listed.get(path);
      if (!listed) continue;
      // By its hash, a list stays the same while the mirror is updated.
      const isByHash =
        this.fields.get('acquire-by-hash') === 'yes' &&
        this.hash === 'sha256' &&
        /^[\da-f]+$/.test(listed.checksum);
      const hashed = `${folderOf(`/${path}`)}/by-hash/SHA256/${listed.checksum}`.replace(/^\/+/, '');
      const found = await this.fetch(path, progress);
      const isRight = (one: Fetched): boolean =>
        one.checksum === listed.checksum && stat(one.file)!.size === listed.size;
      if (found && isRight(found)) return found.file;
      const other = isByHash ? await this.fetch(hashed, progress) : undefined;
      if (other && isRight(other)) return other.file;
      if (found ?? other) {
        throw new UsageError(`${this.nameOf(path)} does not match its size and checksum in the Release file`);
      }
    }
    return undefined;
  }

  private async fetch(path: string, progress?: (bytes: number) => void): Promise<Fetched | undefined> {
    const url = below(this.source.url, path);
    const file = url.protocol === 'file:' ? fileURLToPath(url) : `${this.visit.folder}/${this.names.size}`;
    this.names.set(file, this.nameOf(path));
    if (url.protocol === 'file:') {
      if (!stat(file)?.isFile()) return undefined;
      const digest = createHash(this.hash);
      for await (const chunk of createReadStream(file)) digest.update(chunk as Buffer);
      return { file, checksum: digest.digest('hex') };
    }
    try {
      return { file, checksum: (await download(url, file, { hash: this.hash, progress }))!.checksum };
    } catch (error) {
      if (!isAbsent(error)) throw error;
      if ((error as DownloadError).status === 403) this.refusal = '; the server answered 403 Forbidden';
      return undefined;
    }
  }

  private nameOf(path: string): string {
    const url = below(this.source.url, path);
    return (url.protocol === 'file:' ? fileURLToPath(url) : shown(url)).replace(/\/$/, '');
  }
}

/** Without an architecture: the host's if the repository has it, or else its first. */
export function archiveCatalogue(
  source: AptSource,
  architecture: string | undefined,
  hooks: RemoteHooks,
  rebuild: boolean,
): Promise<Catalogue> {
  const identity = [
    'apt',
    identityOf(source.url),
    source.components,
    source.architectures,
    architecture,
  ].join(' ');
  return visiting(identity, hooks, rebuild, (visit) =>
    new Archive(source, visit, hooks).catalogue(architecture),
  );
}
