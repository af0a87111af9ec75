/** rpm's manual of dependencies, and rpm-md. */
import { wordSet } from '../model/collections.js';
import { oneOf } from '../model/dependency.js';
import { PRIMARY_PATH } from '../model/package.js';
import { LEAN_TYPES } from '../model/report.js';
import { tagOf } from '../model/tags.js';
import { compareVersions, satisfies } from '../model/version.js';
import type { Dialect } from './dialect.js';
import { parseRpm } from './relation.js';

export const RPM: Dialect = {
  parse: parseRpm,
  oneOf,
  compare: compareVersions,
  meets: satisfies,
  // A relation says in its name what it needs of the architecture.
  fits: () => true,
  hasCapabilities: true,
  providedAs: (capability) => capability,
  spellingsOf: (name) => [name],
  alwaysLists: (path) => PRIMARY_PATH.test(path),
  listsFolders: true,
  goesWithoutSaying: () => false,
  base: wordSet('basesystem bash coreutils filesystem glibc rpm setup'),
  source: 'the spec',
  lineFor: (dependency, need, scriptlet) => `${tagOf(LEAN_TYPES[need], scriptlet)}: ${dependency}`,
};
