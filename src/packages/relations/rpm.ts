/** rpm's manual of dependencies, and rpm-md. */
import { wordSet } from '../../model/collections.js';
import { oneOf } from '../../model/dependency.js';
import { PRIMARY_PATH, type PackageRecord, isNeutral } from '../../model/package.js';
import { TYPE_OF_NEED, tagOf } from '../../model/tags.js';
import { compareVersions, satisfies } from '../../model/version.js';
import type { Dialect } from './dialect.js';
import { parseRpm } from './relation.js';

/** The architectures whose packages install side by side. */
const familyOf = (architecture: string): string =>
  architecture
    .replace(/^(?:i[3-6]86|x86_64.*|athlon)$/, 'x86')
    .replace(/^(s390|ppc|sparc)(?:x|64|v9)$/, '$1')
    .replace(/^armv.*/, 'arm');

/** dnf and zypper install a kernel beside the others, and never upgrade it. */
const isInstallOnly = ({ name, provides }: PackageRecord): boolean =>
  [name, ...provides].some((one) => /^(?:kernel(?: |$)|installonlypkg\(|multiversion\(kernel\))/.test(one));

export const RPM: Dialect = {
  parse: parseRpm,
  oneOf,
  compare: compareVersions,
  meets: satisfies,
  // Within a family, a relation says in its name what it needs of the architecture.
  fits: (offered, _, architecture) =>
    isNeutral(offered.architecture) ||
    isNeutral(architecture) ||
    familyOf(offered.architecture) === familyOf(architecture),
  canCoexist: (a, b) =>
    (a.architecture !== b.architecture && !isNeutral(a.architecture) && !isNeutral(b.architecture)) ||
    (isInstallOnly(a) && isInstallOnly(b)),
  candidates: (records) => records.filter(({ hiddenIn }) => !hiddenIn),
  minimal: ['/bin/sh'],
  hasCapabilities: true,
  providedAs: (capability) => capability,
  spellingsOf: (name) => [name],
  alwaysLists: (path) => PRIMARY_PATH.test(path),
  listsFolders: true,
  goesWithoutSaying: () => false,
  base: wordSet('basesystem bash coreutils filesystem glibc rpm setup'),
  macro: /^%(?:\{|[A-Za-z_]\w\w)/,
  indexAdvice: "--index dnf, or the URL of a repository's folder with repodata",
  sourceFile: (name) => `${name}.spec`,
  lineFor: (dependency, need, scriptlet) => `${tagOf(TYPE_OF_NEED[need], scriptlet)}: ${dependency}`,
};
