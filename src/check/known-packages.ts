/** What is known of the packages of one format and architecture, in one release. */
import type { PackageFormat, PackageSet } from '../model/package.js';
import { Declared } from '../packages/relations/declared.js';
import type { Minimums } from '../packages/relations/minimums.js';
import { System } from '../packages/relations/system.js';
import { Universe } from '../packages/relations/universe.js';
import type { LibraryPackages } from '../indexes/library-files.js';
import type { GivenPackages } from './given-packages.js';

export interface KnownPackages {
  universe: Universe;
  /** Without the installed packages. */
  installable: Universe;
  system: System;
  /** With only the versions that the package manager takes unasked. */
  candidates: { universe: Universe; system: System };
  given: GivenPackages;
  essential: ReadonlySet<string>;
  /** The Essential packages, as if every package declared them. */
  base: Declared;
  libraries: LibraryPackages;
  minimums: Minimums;
}

export function knownPackages(
  format: PackageFormat,
  architecture: string | undefined,
  sets: readonly PackageSet[],
  given: GivenPackages,
  librariesOf: (universe: Universe) => LibraryPackages,
): KnownPackages {
  // What will be installed comes from a repository, so its relations count before those of an installed version.
  const available = [given.sets[format], ...sets.filter(({ kind }) => kind === 'repository')];
  const universe = new Universe(format, [...available, ...sets.filter(({ kind }) => kind === 'installed')]);
  const system = new System(universe, architecture ?? universe.architecture);
  const candidates = new Universe(format, available, true);
  const libraries = librariesOf(universe);
  return {
    universe,
    installable: universe.sets.some(({ kind }) => kind === 'installed')
      ? new Universe(format, available)
      : universe,
    system,
    candidates: {
      universe: candidates,
      system: new System(candidates, architecture ?? universe.architecture),
    },
    given,
    essential: new Set(universe.essential),
    base: new Declared(universe.essential, universe, system),
    libraries,
    minimums: libraries.minimums,
  };
}
