/** deb-control(5) and Debian's policy. */
import { uniqueBy } from '../../model/collections.js';
import { DEBIAN_BASE } from '../../model/debian.js';
import { isEarly, isNeutral } from '../../model/package.js';
import { COMMAND_FOLDERS, folderOf } from '../../model/paths.js';
import { compareDebianVersions } from './debian-version.js';
import type { Dialect } from './dialect.js';
import { parseDeb } from './relation.js';

const FIELDS = { core: 'Depends', feature: 'Recommends', optional: 'Suggests' };

/** Parts of an interpreter that no other package may name, and the name to use. */
const INTERNALS: readonly [RegExp, string][] = [
  [/^(?:perl-modules-|libperl)\d+\.\d+$/, 'perl'],
  [/^(python[\d.]*)-minimal$/, '$1'],
  [/^libpython(\d)[\d.]*-(?:minimal|stdlib)$/, 'python$1'],
];

export function publicName(name: string): string {
  return INTERNALS.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), name);
}

/** Nothing names an Essential package without a version (Debian policy 3.5), nor an editor or pager (11.4). The C library is named. */
export function goesWithoutSaying(member: string, essential: ReadonlySet<string>): boolean {
  return (
    essential.has(member) ||
    member === 'editor' ||
    member === 'pager' ||
    (DEBIAN_BASE.has(member) && member !== 'libc6')
  );
}

export const DEB: Dialect = {
  parse: parseDeb,
  oneOf: (members) => members.join(' | '),
  compare: compareDebianVersions,
  // An unversioned Provides satisfies no versioned relation.
  meets: ({ version }, wanted) =>
    !wanted.operator ||
    (version !== undefined &&
      wanted.operator.includes('<=>'[compareDebianVersions(version, wanted.version!) + 1]!)),
  fits(offered, wanted, architecture) {
    if (wanted.architecture === 'any') return offered.multiArch === 'allowed';
    if (isNeutral(offered.architecture)) return true;
    if (wanted.architecture) return offered.architecture === wanted.architecture;
    return (
      offered.multiArch === 'foreign' || isNeutral(architecture) || offered.architecture === architecture
    );
  },
  canCoexist: (a, b) =>
    a.architecture !== b.architecture &&
    a.version === b.version &&
    a.multiArch === 'same' &&
    b.multiArch === 'same',
  candidates: (records) =>
    uniqueBy(records, ({ architecture }) =>
      isNeutral(architecture)
        ? (records.find((one) => !isNeutral(one.architecture)) ?? records[0]!).architecture
        : architecture,
    ),
  minimal: [],
  hasCapabilities: false,
  // A library that update-alternatives makes is a virtual package of its soname.
  providedAs: (capability) => /^lib.*?\.so[.\d]*/.exec(capability)?.[0],
  spellingsOf: (name) => [name, publicName(name)],
  alwaysLists: (path) => COMMAND_FOLDERS.includes(folderOf(path)),
  listsFolders: false,
  goesWithoutSaying,
  base: new Set(),
  indexAdvice: "--index apt, or --index 'deb URL SUITE COMPONENT'",
  sourceFile: () => 'debian/control',
  lineFor: (dependency, need, scriptlet) =>
    `${need === 'core' && isEarly(scriptlet) ? 'Pre-Depends' : FIELDS[need]}: ${dependency}`,
};
