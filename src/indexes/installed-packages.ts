/** The relations of the packages that are installed. */
import { parseControl } from '../formats/deb-control.js';
import { type PackageRecord, type PackageSet, emptyRecord } from '../model/package.js';
import { RecordSet } from '../packages/relations/record-set.js';
import type { DpkgDatabase } from './dpkg-database.js';

export function dpkgPackages(database: DpkgDatabase): PackageSet {
  const set = new RecordSet('installed', 'deb');
  for (const paragraph of database.paragraphs()) {
    const record = parseControl(paragraph);
    if (record) set.add(record);
  }
  return set;
}

/** A line for each fact, after a mark that says what it is. */
export const RPM_FACTS =
  '=%{NAME} %{EVR} %{ARCH}\\n[R%{REQUIRENEVRS}\\n][P%{PROVIDENEVRS}\\n][F%{FILENAMES}\\n]';

export function rpmPackages(facts: string): PackageSet {
  const set = new RecordSet('installed', 'rpm');
  for (const block of facts.split(/^=/m).slice(1)) {
    const [head, ...lines] = block.split('\n');
    const [name = '', version = '', architecture = ''] = head!.split(' ');
    const marked = (mark: string): string[] =>
      lines.flatMap((line) => (line.startsWith(mark) ? line.slice(1) : []));
    const record: PackageRecord = { ...emptyRecord(), name, version, architecture };
    set.add({ ...record, requires: marked('R'), provides: marked('P') });
    for (const path of marked('F')) set.addFile(path, name);
  }
  return set;
}
