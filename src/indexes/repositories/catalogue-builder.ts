import { type PackageFormat, type PackageRecord, relationName } from '../../model/package.js';
import type { GrowingFile } from '../../system/growing-file.js';
import { KEYS, type Summary, topDepthOf } from './catalogue.js';
import type { LineSink } from './contents-scanner.js';
import { StoreWriter } from './store.js';

const MAX_RUN = 1 << 14;
const SLASH = 0x2f;

/** Takes what the readers of a repository's lists find, and writes the store of a Catalogue. */
export class CatalogueBuilder {
  format: PackageFormat = 'deb';
  hasAllFiles = true;
  hasNoFiles = false;
  sharesContents = false;
  hasDeferred = false;
  /** False if a list could not be had this time. Such a catalogue is never cached. */
  isComplete = true;
  distribution: string | undefined;
  private readonly store: StoreWriter;
  private readonly essential = new Set<string>();
  private readonly required = new Set<string>();
  readonly architectures = new Set<string>();
  private isEmpty = true;
  /** Neighbours in a list mostly share their folder and their owners, and are stored as one line. */
  private folder = '';
  /** Where each of its components ends. */
  private readonly ends = [0];
  private owners = '';
  private run = '';
  /** By depth, the latest folders that have one top. */
  private readonly lists: ({ top: string; text: string } | undefined)[] = [];

  constructor(
    file: GrowingFile,
    private readonly onProgress: (bytes: number) => void,
  ) {
    this.store = new StoreWriter(file);
  }

  /** A reader calls it now and then, with the number of bytes of the lists that it has read since. */
  readonly progress = (bytes: number): Promise<void> => {
    this.onProgress(bytes);
    return this.store.drain();
  };

  readonly sink: LineSink = {
    enter: (folder) => {
      this.endRun();
      this.enter(folder);
      this.isEmpty = false;
    },
    addLines: (folder, lines, size) => this.store.addLines(KEYS.files(folder), lines, size),
  };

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

  finish(stamp: string): Promise<void> {
    this.endRun();
    for (const depth of this.lists.keys()) this.endList(depth);
    const { format, hasAllFiles, hasNoFiles, sharesContents, distribution, isEmpty, hasDeferred } = this;
    return this.store.finish({
      stamp,
      format,
      hasAllFiles,
      hasNoFiles,
      sharesContents,
      distribution,
      isEmpty,
      hasDeferred,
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

  private endList(depth: number): void {
    const list = this.lists[depth];
    if (list) this.store.add(KEYS.folders(list.top, depth), list.text.slice(1));
  }

  /** Records the folder and those above it, as far as the last file did not. */
  private enter(folder: string): void {
    const { folder: previous, ends } = this;
    // Mostly it is the same folder, or lies below one of the last few components.
    while (ends.length > 1) {
      const end = ends.at(-1)!;
      if (
        (folder.length === end || folder.charCodeAt(end) === SLASH) &&
        folder.slice(0, end) === previous.slice(0, end)
      ) {
        break;
      }
      ends.pop();
    }
    for (let end = ends.at(-1)!; end < folder.length;) {
      end = folder.indexOf('/', end + 1);
      if (end < 0) end = folder.length;
      const depth = ends.push(end) - 1;
      const topEnd = ends[topDepthOf(depth)]!;
      let list = this.lists[depth];
      if (!list || folder.slice(0, topEnd) !== list.top || list.text.length > MAX_RUN) {
        this.endList(depth);
        list = this.lists[depth] = { top: folder.slice(0, topEnd), text: '' };
      }
      list.text += `\0${folder.slice(topEnd, end)}`;
    }
    this.folder = folder;
  }
}
