/** deb-control(5) and Debian's policy. */
import { isEarly, isNeutral } from '../model/package.js';
import { COMMAND_FOLDERS, folderOf } from '../model/paths.js';
import { goesWithoutSaying, publicName } from './debian-names.js';
import { compareDebianVersions } from './debian-version.js';
import type { Dialect } from './dialect.js';
import { parseDeb } from './relation.js';

const FIELDS = { core: 'Depends', feature: 'Recommends', optional: 'Suggests' };

export const DEB: Dialect = {
  parse: parseDeb,
  oneOf: (members) => members.join(' | '),
  // An unversioned Provides satisfies no versioned relation.
  meets: ({ version }, wanted) =>
    !wanted.operator || (version !== undefined && wanted.operator.includes('<=>'[compareDebianVersions(version, wanted.version!) + 1]!)),
  fits(offered, wanted, architecture) {
    if (wanted.architecture === 'any') return offered.multiArch === 'allowed';
    if (isNeutral(offered.architecture)) return true;
    if (wanted.architecture) return offered.architecture === wanted.architecture;
    return offered.multiArch === 'foreign' || isNeutral(architecture) || offered.architecture === architecture;
  },
  hasCapabilities: false,
  // A library that update-alternatives makes is a virtual package of its soname.
  providedAs: (capability) => /^lib.*?\.so[.\d]*/.exec(capability)?.[0],
  spellingsOf: (name) => [name, publicName(name)],
  alwaysLists: (path) => COMMAND_FOLDERS.includes(folderOf(path)),
  listsFolders: false,
  goesWithoutSaying,
  base: new Set(),
  source: 'debian/control',
  lineFor: (dependency, need, scriptlet) => `${need === 'core' && isEarly(scriptlet) ? 'Pre-Depends' : FIELDS[need]}: ${dependency}`,
};
