/** All that differs between deb and rpm. Other code asks the dialect, and never for the format. */
import type { PackageRecord } from '../../model/package.js';
import type { NeedLevel } from '../../model/report.js';
import type { Relation, Simple } from './relation.js';

export interface Dialect {
  /** Undefined if the text is malformed. */
  parse(text: string): Relation | undefined;
  oneOf(members: readonly string[]): string;
  compare(a: string, b: string): number;
  /** Whether a package's own name and version, or one of its provides, satisfies a relation. */
  meets(offer: Simple, wanted: Simple): boolean;
  /** Whether a package of one architecture serves a relation of a package of another. */
  fits(offered: PackageRecord, wanted: Simple, architecture: string): boolean;
  /** Whether two packages of one name can both be installed. */
  canCoexist(a: PackageRecord, b: PackageRecord): boolean;
  /** Of the versions of one name, with the preferred first, those that the package manager takes unasked. */
  candidates(records: PackageRecord[]): PackageRecord[];
  /** The relations that a minimal system satisfies, besides those on the packages that say so themselves. */
  readonly minimal: readonly string[];
  /** A relation may name a path, a soname or a module, and not only a package. */
  readonly hasCapabilities: boolean;
  /** The name under which a package would provide a capability in rpm's spelling, if any. */
  providedAs(capability: string): string | undefined;
  /** The names under which a relation may speak of a package. */
  spellingsOf(name: string): string[];
  /** Whether even a repository without file lists tells who ships the path. */
  alwaysLists(path: string): boolean;
  /** Whether its file lists have the folders too. */
  readonly listsFolders: boolean;
  /** Whether a relation on the package must be left out. */
  goesWithoutSaying(name: string, essential: ReadonlySet<string>): boolean;
  /** What no running system lacks, although nothing says so. */
  readonly base: ReadonlySet<string>;
  /** What a macro looks like that the build has left in a scriptlet. */
  readonly macro?: RegExp;
  /** What to name as an index. */
  readonly indexAdvice: string;
  /** The file in which a package's relations are written. */
  sourceFile(name: string): string;
  /** The line that declares a relation as strongly as it is needed. */
  lineFor(dependency: string, need: NeedLevel, scriptlet: string | undefined): string;
}
