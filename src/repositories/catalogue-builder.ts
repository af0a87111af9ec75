import { type PackageFormat, type PackageRecord, relationName } from '../model/package.js';
import { KEYS, type Summary } from './catalogue.js';
import { StoreWriter } from './store.js';

const MAX_RUN = 1 << 14;

/** Takes what the readers of a repository's lists find, and writes the store of a Catalogue. */
export class CatalogueBuilder {
  format: PackageFormat = 'deb';
  hasAllFiles = true;
  hasNoFiles = false;
  distribution: string | undefined;
  private readonly store = new StoreWriter();
  private readonly essential = new Set<string>();
  private readonly required = new Set<string>();
  readonly architectures = new Set<string>();
  private isEmpty = true;
  /** Neighbours in a list mostly share their folder and their owners, and are stored as one line. */
  private folder = '';
  private owners = '';
  private run = '';

  /** `progress` is told now and then how many bytes of the lists were read. */
  constructor(readonly progress: (bytes: number) => void) {}

  /** `owners` are parted by commas. */
  addFile(path: string, owners: string): void {
    const slash = path.lastIndexOf('/');
    const isSameFolder = slash === this.folder.length && path.slice(0, slash) === this.folder;
    if (!isSameFolder || owners !== this.owners || this.run.length > MAX_RUN) this.endRun();
    if (!isSameFolder) this.enter(path.slice(0, slash));
    this.owners = owners;
    this.run += `\0${path.slice(slash + 1)}`;
  }

  addUnlistedCommand(path: string, packages: readonly string[]): void {
    this.store.add(KEYS.unlisted, [path, ...packages].join('\0'));
  }

  addPackage(record: PackageRecord): void {
    this.isEmpty = false;
    this.architectures.add(record.architecture);
    if (record.essential) this.essential.add(record.name);
    if (record.priority === 'required') this.required.add(record.name);
    this.store.add(KEYS.package(record.name), JSON.stringify(record));
    for (const provide of record.provides) {
      this.store.add(KEYS.providers(relationName(provide, this.format)), `${record.name}\0${provide}`);
    }
  }

  finish(stamp: string): Buffer {
    this.endRun();
    const { format, hasAllFiles, hasNoFiles, distribution, isEmpty } = this;
    return this.store.finish({
      stamp,
      format,
      hasAllFiles,
      hasNoFiles,
      distribution,
      isEmpty,
      essential: [...this.essential],
      required: [...this.required],
      architectures: [...this.architectures],
    } satisfies Summary);
  }

  private endRun(): void {
    if (this.run === '') return;
    this.store.add(KEYS.files(this.folder || '/'), this.owners + this.run);
    [this.run, this.isEmpty] = ['', false];
  }

  /** Records the folder and those above it, as far as the last file did not. */
  private enter(folder: string): void {
    const previous = this.folder;
    let shared = 0;
    while (shared < folder.length && folder.charCodeAt(shared) === previous.charCodeAt(shared)) shared++;
    let top = '';
    for (let end = 0, depth = 1; end < folder.length; depth++) {
      end = folder.indexOf('/', end + 1);
      if (end < 0) end = folder.length;
      const isKnown = end < shared || (end === shared && (previous[end] ?? '/') === '/');
      if (!isKnown) this.store.add(KEYS.folders(top, depth), folder.slice(0, end));
      if (depth === 2) top = folder.slice(0, end);
    }
    this.folder = folder;
  }
}
