/** The packages that are checked together. Of their files, only those that one of them asks for are kept in memory. */
import { getOrCreate } from '../model/collections.js';
import type { Provider } from '../model/observation.js';
import type { PackageFormat, PackageRecord } from '../model/package.js';
import { COMMAND_FOLDERS, folderOf, usrTwin } from '../model/paths.js';
import { RecordSet } from '../packages/relations/record-set.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import { membersOf } from '../packages/relations/relation.js';
import { rootOf, stemOf } from '../indexes/sought-files.js';
import { type Matcher, globMatcher } from '../system/glob.js';
import type { Inspection } from './inspect.js';

export class GivenPackages {
  readonly sets = { deb: this.setOf('deb'), rpm: this.setOf('rpm') };
  /** The Debian packages whose libraries they link. */
  readonly linked = new Set<string>();
  private readonly paths = new Set<string>();
  /** By the name of a module or library that is sought, the files of that name. */
  private readonly sought = new Map<string, { path: string; format: PackageFormat; owner: string }[]>();
  private readonly matchers = new Map<string, Matcher>();

  /** Notes what a package asks for. It is called for every package, before `add` is for any. */
  expect(inspections: readonly Inspection[]): void {
    const { format, record } = inspections[0]!;
    const requirements = inspections.flatMap((inspection) => inspection.requirements);
    for (const { dependency, path = dependency, sought = [] } of requirements.flatMap(
      ({ lookups }) => lookups,
    )) {
      if (path.startsWith('/')) this.paths.add(path);
      for (const { file } of sought) getOrCreate(this.sought, stemOf(file), () => []);
    }
    for (const { load, lookups } of format === 'deb' ? requirements : []) {
      if (load?.manner === 'linked' && lookups[0]!.owners?.length === 1) {
        this.linked.add(lookups[0]!.owners[0]!);
      }
    }
    const { requires, preRequires, recommends, suggests } = record;
    for (const text of [...requires, ...preRequires, ...recommends, ...suggests]) {
      const relation = text.includes('/') && DIALECTS[format].parse(text);
      if (relation) for (const { name } of membersOf(relation)) this.paths.add(name);
    }
  }

  add(format: PackageFormat, record: PackageRecord, files: readonly string[]): void {
    const owner = record.name;
    this.sets[format].add(record);
    for (const path of files) {
      if (this.tracks(path)) this.sets[format].addFile(path, owner);
      this.sought.get(stemOf(path))?.push({ path, format, owner });
    }
  }

  /** The packages that ship the file in one of the folders. */
  providersOf({ file, folders }: Provider, format: PackageFormat): string[] {
    const isSearched = (folder: string | undefined): boolean =>
      folder !== undefined &&
      folders.some((glob) => getOrCreate(this.matchers, glob, () => globMatcher([glob]))(folder));
    const isPassedOver = (path: string): boolean => format === 'deb' && /^(?:\/usr)?\/lib64\/lib/.test(path);
    return (this.sought.get(stemOf(file)) ?? [])
      .filter((one) => one.format === format && !isPassedOver(one.path) && isSearched(rootOf(one.path, file)))
      .map(({ owner }) => owner);
  }

  private setOf(format: PackageFormat): RecordSet {
    return new RecordSet('given', format, (path) => this.tracks(path));
  }

  private tracks(path: string): boolean {
    return (
      COMMAND_FOLDERS.includes(folderOf(path)) ||
      this.paths.has(path) ||
      this.paths.has(usrTwin(path) ?? path)
    );
  }
}
