import { InputError } from '../../model/errors.js';
import type { PackageFormat, PackageRecord, PackageScriptlet } from '../../model/package.js';
import type { Policy } from '../../model/report.js';

/** A .deb or .rpm, unpacked. Nothing that comes later needs to know how it was stored. */
export interface BuiltPackage {
  format: PackageFormat;
  record: PackageRecord;
  /** Files that it marks as documentation or licences. */
  documents: ReadonlySet<string>;
  scriptlets: PackageScriptlet[];
  /** Why its package manager would not unpack it. */
  refusal?: string;
  /** Undefined for an rpm, as glibc's file triggers run it. */
  runsLdconfig?: boolean;
  policies?: Policy[];
}

/** Where a package's payload goes, and where its control files do. */
export interface UnpackFolders {
  root: string;
  control: string;
  /** Of a binary file that is no ELF file, script or zip archive, only the head is written. */
  skipsData?: boolean;
}

export class SourcePackage extends InputError {
  constructor(readonly record: PackageRecord) {
    super('it is a source rpm; give one that was built from it');
  }
}
