/** The least version of a runtime, held against the release and against the declared relations. */
import type { Minimum } from '../model/load.js';
import { compareVersions } from '../model/version.js';
import { type Simple, membersOf } from '../packages/relations/relation.js';
import type { Comparison, CoveredRequirement } from './comparison.js';
import { type Found, about, atMost, unsure } from './kinds/kind.js';

type Runtime = CoveredRequirement & { minimum: Minimum };

/** The least version that a package or a relation stands for: `0` if any, and undefined if it is not this runtime. */
function versionIn({ name, operator = '=', version = '' }: Simple, { pattern }: Minimum): string | undefined {
  const match = new RegExp(pattern).exec(`${name} ${operator.includes('<') ? '' : version}`);
  return match ? (match.slice(1).find(Boolean) ?? '0') : undefined;
}

const suffices = (version: string, minimum: Minimum): boolean =>
  compareVersions(version, minimum.version) >= 0;

/** The newest first, so that it speaks for the others of its group. */
function runtimesOf({ requirements }: Comparison): Runtime[] {
  return requirements
    .flatMap((one) => (one.load?.minimum && one.isKnown ? { ...one, minimum: one.load.minimum } : []))
    .sort((a, b) => compareVersions(b.minimum.version, a.minimum.version));
}

/** The newest version that the release has, if that is too old. */
function tooOldVersion(
  { names, minimum }: Runtime,
  { packages: { installable } }: Comparison,
): string | undefined {
  const versions = [...names]
    .flatMap((name) => installable.packages(name))
    .flatMap((record) => versionIn(record, minimum) ?? []);
  return versions.some((one) => suffices(one, minimum)) ? undefined : versions.sort(compareVersions).at(-1);
}

export function absentRuntimes(comparison: Comparison): Found[] {
  return runtimesOf(comparison).flatMap((one) => {
    const [newest, { runtime, version }] = [tooOldVersion(one, comparison), one.minimum];
    const found = about(one, `It takes ${runtime} ${version}, and the release has only ${newest}`, []);
    return newest
      ? unsure(
          { ...found, group: runtime, dependency: `${runtime} ${version}` },
          comparison.blindSpotForFiles,
        )
      : [];
  });
}

/** An error only if what is installed for it is too old. */
export function lowRuntimes(comparison: Comparison): Found[] {
  const { hard } = comparison;
  return runtimesOf(comparison).flatMap((one) => {
    const { minimum, need, cover, names } = one;
    if (need === 'optional' || !/declared|brought/.test(cover.is) || tooOldVersion(one, comparison)) {
      return [];
    }
    const allowed = hard.relations
      .map(({ relation }) => membersOf(relation).flatMap((member) => versionIn(member, minimum) ?? []))
      .filter(({ length }) => length > 0);
    const installed = [...names]
      .flatMap((name) => hard.brought.get(name)?.record ?? [])
      .flatMap((record) => versionIn(record, minimum) ?? []);
    const isBroken = installed.length > 0 && !installed.some((version) => suffices(version, minimum));
    const isSafe =
      allowed.length === 0 ||
      allowed.some((versions) => versions.every((version) => suffices(version, minimum)));
    if (isSafe && !isBroken) return [];
    const outcome = isBroken ? `bring ${installed[0]}` : 'allow an older one';
    const sentence = `It takes ${minimum.runtime} ${minimum.version}, and the relations ${outcome}`;
    const found = {
      ...about(one, sentence, [comparison.lineFor({ ...one, need: 'core' })]),
      group: minimum.runtime,
    };
    return isBroken ? found : atMost(one.level === 'error' ? 'warning' : 'note', found);
  });
}

/** The relations that bring more of a runtime than any file was seen to need. */
export function surplusRuntimes(comparison: Comparison): Found[] {
  const all = runtimesOf(comparison);
  return comparison.hard.relations.flatMap(({ text, relation }): Found | [] => {
    const [first] = membersOf(relation) as [Simple];
    const own = all.filter(({ minimum }) => versionIn(first, minimum) !== undefined);
    if (
      own.length === 0 ||
      !own.every(({ minimum: { surplus } }) => surplus && new RegExp(surplus).test(first.name))
    ) {
      return [];
    }
    const reason = `nothing was seen to need more of ${own[0]!.minimum.runtime} than ${own[0]!.dependency} brings`;
    return {
      level: 'note',
      dependency: text,
      reason,
      fix: [comparison.lineFor({ ...own[0]!, need: 'core' })],
    };
  });
}

/** Whoever adds the runtime with its version has met a plain use of its command, and any lower version. */
export function isMetByRuntime(requirement: CoveredRequirement, comparison: Comparison): boolean {
  const [all, own] = [runtimesOf(comparison), requirement.load?.minimum];
  if (own && tooOldVersion({ ...requirement, minimum: own }, comparison)) return true;
  const covers = ({ minimum, dependency }: Runtime): boolean =>
    own
      ? dependency !== requirement.dependency &&
        own.runtime === minimum.runtime &&
        suffices(minimum.version, own) &&
        (!!own.surplus || !minimum.surplus)
      : versionIn({ name: requirement.dependency.split(' ', 1)[0]! }, minimum) !== undefined;
  return all.some(
    (one) =>
      one.cover.is === requirement.cover.is &&
      [requirement.level, 'error'].includes(one.level) &&
      covers(one) &&
      !tooOldVersion(one, comparison),
  );
}
