import { alternativesOf } from '../../model/dependency.js';
import { folderOf } from '../../model/paths.js';
import type { Requirement } from '../requirements.js';
import type { CoveredRequirement, Comparison } from '../comparison.js';
import { absentRuntimes } from '../runtimes.js';
import { isUnjudged } from './unchecked.js';
import { type Found, type Kind, about, unsure } from './kind.js';

const LOADER_SETTINGS = '/etc/ld.so.conf.d';

/** A dependency with a file there adds a folder to the loader's, and no list says which. */
function addedFolder({ hard, packages: { universe, base } }: Comparison): string | undefined {
  const owners = universe.sets.flatMap((set) =>
    set.namesIn(LOADER_SETTINGS).flatMap((name) => set.ownersOf(`${LOADER_SETTINGS}/${name}`)),
  );
  const by = hard.bringerOf(
    new Set(owners.filter((name) => !base.bringerOf(new Set([name])) && !universe.dialect.base.has(name))),
  );
  return by && `${by} adds a folder to those of the loader`;
}

function notFound(requirement: CoveredRequirement, comparison: Comparison): Found {
  const { cause, copies = [], folders = [] } = requirement.load!;
  if (folders.length === 0) return about(requirement, cause ?? 'Its path depends on the current folder', []);
  const sentence =
    copies.length > 0
      ? (cause ??
        `The package has it in ${folderOf(copies[0]!)}, where the loader does not look: give the file a RUNPATH`)
      : 'Neither the package nor the release has it where the loader looks';
  const lacksLists = !comparison.hasAllFiles && !comparison.packages.universe.dialect.hasCapabilities;
  const blindSpot =
    comparison.blindSpotForFiles ?? (lacksLists ? 'a repository has no file lists' : addedFolder(comparison));
  return unsure(about(requirement, sentence, []), blindSpot);
}

export function tooOld(
  requirement: CoveredRequirement,
  { packages: { universe, installable, minimums, given } }: Comparison,
): Found | [] {
  const { load, owner, lookups } = requirement;
  const record =
    owner && given.sets[universe.format].packages(owner).length === 0 ? universe.newest(owner) : undefined;
  if (!record || load!.version === undefined) return [];
  const isProvided = (name: string): boolean => installable.satisfiers({ name }).length > 0;
  const [capability] = alternativesOf(lookups[0]!.dependency);
  // A distribution may filter a library's provides, and glibc's private version always.
  const lacks = universe.dialect.hasCapabilities
    ? !isProvided(capability!) &&
      isProvided(capability!.replace(/\(.*?\)/, '()').replace(/\(\)$/, '')) &&
      !load!.version.includes('PRIVATE')
    : minimums.lacks(record.name, record.version, load!);
  if (!lacks) return [];
  const sentence = `The release's ${record.name} ${record.version} lacks the symbol version ${load!.version}: build on the oldest release that you ship to`;
  return { ...about(requirement, sentence, []), dependency: load!.name };
}

function madeForOther(requirement: Requirement, { packages: { universe } }: Comparison): Found | [] {
  const { name, own, madeFor } = requirement.load!;
  const record = universe.ownersOf(madeFor!.program).flatMap((owner) => universe.newest(owner) ?? [])[0];
  const version = record?.version.replace(/^\d+:/, '');
  if (!version || version.split(/\D/, 2).join('.') === madeFor!.version) return [];
  const sentence = `${own} is for version ${madeFor!.version} of ${madeFor!.program}, and the release has ${version}`;
  return about({ ...requirement, dependency: name }, sentence, []);
}

export const unloadable: Kind = {
  name: 'unloadable',
  find: (comparison) => [
    ...absentRuntimes(comparison),
    // The newest of the versions that are lacking says most.
    ...comparison.requirements
      // The command of a runtime that no index has is reported by itself.
      .filter(({ load }) => !load?.minimum)
      .filter(
        ({ load, isKnown, rule }) => load && (isKnown || !['on-demand', 'caught', 'probed'].includes(rule)),
      )
      .sort((a, b) =>
        comparison.packages.universe.dialect.compare(b.load!.version ?? '', a.load!.version ?? ''),
      )
      .flatMap((requirement) =>
        requirement.isKnown
          ? tooOld(requirement, comparison)
          : isUnjudged(requirement, comparison)
            ? []
            : { ...notFound(requirement, comparison), group: undefined },
      ),
    ...comparison.inspection.requirements.flatMap((requirement) =>
      requirement.load?.madeFor ? madeForOther(requirement, comparison) : [],
    ),
  ],
};
