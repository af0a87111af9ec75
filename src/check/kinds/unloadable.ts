import { alternativesOf } from '../../model/dependency.js';
import { folderOf } from '../../model/paths.js';
import type { Want } from '../requirements.js';
import type { CoveredWant, Subject } from '../comparison.js';
import { type Found, type Kind, about, unsure } from './kind.js';

const LOADER_SETTINGS = '/etc/ld.so.conf.d';

/** A dependency with a file there adds a folder to the loader's, and no list says which. */
function addedFolder({ hard, world: { universe, base } }: Subject): string | undefined {
  const owners = universe.sets.flatMap((set) =>
    set.namesIn(LOADER_SETTINGS).flatMap((name) => set.ownersOf(`${LOADER_SETTINGS}/${name}`)),
  );
  const by = hard.bringerOf(
    new Set(owners.filter((name) => !base.bringerOf(new Set([name])) && !universe.dialect.base.has(name))),
  );
  return by && `${by} adds a folder to those of the loader`;
}

function notFound(want: CoveredWant, subject: Subject): Found {
  const { cause, copies = [], folders = [] } = want.load!;
  if (folders.length === 0) return about(want, cause ?? 'Its path depends on the current folder', []);
  const sentence =
    copies.length > 0
      ? `The package has it in ${folderOf(copies[0]!)}, where the loader does not look: give the file a RUNPATH`
      : 'Neither the package nor the release has it where the loader looks';
  const lacksLists = !subject.hasAllFiles && !subject.world.universe.dialect.hasCapabilities;
  const blindSpot =
    subject.blindSpotForFiles ?? (lacksLists ? 'a repository has no file lists' : addedFolder(subject));
  // `unchecked` has said it once for all of them.
  return unsure(
    about(want, sentence, []),
    blindSpot,
    subject.inspection.unknown && copies.length === 0 ? 'note' : undefined,
  );
}

function tooOld(
  want: CoveredWant,
  { world: { universe, installable, minimums, given } }: Subject,
): Found | [] {
  const { load, owner, leads } = want;
  const record =
    owner && given.sets[universe.format].packages(owner).length === 0 ? universe.newest(owner) : undefined;
  if (!record || load!.version === undefined) return [];
  const isProvided = (name: string): boolean => installable.satisfiers({ name }).length > 0;
  const [capability] = alternativesOf(leads[0]!.dependency);
  // A distribution may filter a library's provides, and glibc's private version always.
  const lacks = universe.dialect.hasCapabilities
    ? !isProvided(capability!) &&
      isProvided(capability!.replace(/\(.*?\)/, '()').replace(/\(\)$/, '')) &&
      !load!.version.includes('PRIVATE')
    : minimums.lacks(record.name, record.version, load!);
  if (!lacks) return [];
  const sentence = `The release's ${record.name} ${record.version} lacks the symbol version ${load!.version}: build on the oldest release that you ship to`;
  return { ...about(want, sentence, []), dependency: load!.name };
}

function madeForOther(want: Want, { world: { universe } }: Subject): Found | [] {
  const { name, own, madeFor } = want.load!;
  const record = universe.ownersOf(madeFor!.program).flatMap((owner) => universe.newest(owner) ?? [])[0];
  const version = record?.version.replace(/^\d+:/, '');
  if (!version || version.split(/\D/, 2).join('.') === madeFor!.version) return [];
  const sentence = `${own} is for version ${madeFor!.version} of ${madeFor!.program}, and the release has ${version}`;
  return about({ ...want, dependency: name }, sentence, []);
}

export const unloadable: Kind = {
  name: 'unloadable',
  find: (subject) =>
    [
      // The newest of the versions that are lacking says most.
      ...subject.wants
        .filter(
          ({ load, isKnown, rule }) => load && (isKnown || !['on-demand', 'caught', 'probed'].includes(rule)),
        )
        .sort((a, b) => subject.world.universe.dialect.compare(b.load!.version ?? '', a.load!.version ?? ''))
        .flatMap((want) => (want.isKnown ? tooOld(want, subject) : notFound(want, subject))),
      ...subject.inspection.wants.flatMap((want) => (want.load?.madeFor ? madeForOther(want, subject) : [])),
    ].map((found) => ({ ...found, group: undefined })),
};
