import { getOrCreate } from '../../model/collections.js';
import {
  type PackageFormat,
  type PackageRecord,
  type PackageSet,
  relationName,
} from '../../model/package.js';
import { baseName, folderOf } from '../../model/paths.js';

/** Packages that are held in memory: the installed ones, or those that are checked together. */
export class RecordSet implements PackageSet {
  readonly summary: PackageSet['summary'] & { essential: string[]; architectures: string[] };
  private readonly records = new Map<string, PackageRecord[]>();
  private readonly provides = new Map<string, [name: string, provide: string][]>();
  private readonly folders = new Map<string, Map<string, string[]>>();

  constructor(
    readonly kind: PackageSet['kind'],
    format: PackageFormat,
    readonly tracks?: (path: string) => boolean,
  ) {
    this.summary = { format, hasAllFiles: true, essential: [], architectures: [] };
  }

  add(record: PackageRecord): void {
    const { format, essential, architectures } = this.summary;
    getOrCreate(this.records, record.name, () => []).push(record);
    if (record.essential) essential.push(record.name);
    if (!architectures.includes(record.architecture)) architectures.push(record.architecture);
    for (const provide of record.provides) {
      getOrCreate(this.provides, relationName(provide, format), () => []).push([record.name, provide]);
    }
  }

  addFile(path: string, owner: string): void {
    const files = getOrCreate(this.folders, folderOf(path), () => new Map<string, string[]>());
    getOrCreate(files, baseName(path), () => []).push(owner);
  }

  packages(name: string): PackageRecord[] {
    return this.records.get(name) ?? [];
  }

  providers(name: string): [name: string, provide: string][] {
    return this.provides.get(name) ?? [];
  }

  namesIn(folder: string): string[] {
    return [...(this.folders.get(folder)?.keys() ?? [])];
  }

  ownersOf(path: string): string[] {
    return this.folders.get(folderOf(path))?.get(baseName(path)) ?? [];
  }
}
