/** What is known about each use, taken by itself. */
import { folderOf } from '../../../model/paths.js';
import type { Records, Occurrence } from '../execution/uses.js';
import type { Fact } from '../state/facts.js';
import { Restriction, NO_FACTS } from '../state/values.js';
import type { Guards } from './guards.js';
import { findSelected } from './selections.js';

export interface Situation {
  readonly use: Occurrence;
  /** The probe that must have succeeded for it to run. It may be the use itself. */
  readonly guard: Fact | undefined;
  /** What must have been missing for it to run. */
  readonly insteadOf: readonly Fact[];
  /** Why it need not be installed, apart from any guard. */
  readonly optional: string | undefined;
  readonly restriction: number;
}

const STANDARD_FOLDER = /^\/usr(?:\/local)?\/(?:s?bin|lib\w*|share)$/;

/** A probe for its folder guards a file too. That /usr/lib exists says nothing, though. */
function guardOf(use: Occurrence, guards: Guards): Fact | undefined {
  let guard = guards.guardOf(use, use.key);
  if (use.name[0] !== '/') return guard;
  for (
    let folder = folderOf(use.name);
    !guard && folder.lastIndexOf('/') > 0 && !STANDARD_FOLDER.test(folder);
    folder = folderOf(folder)
  ) {
    guard = guards.guardOf(use, folder);
  }
  return guard;
}

function optionalByChoice({ choice: innermost, key }: Occurrence): string | undefined {
  let reason: string | undefined;
  for (let choice = innermost; choice; choice = choice.outer) {
    if (!choice.names.includes(key)) continue;
    if (choice.isPreference) return 'it is only the default for a choice of the user';
    reason = 'it is one of several values of a variable';
  }
  return reason;
}

/** If any call reaches the command, the calls in which it is unreachable are ignored. */
function withoutUnreached(
  uses: readonly Occurrence[],
  isFunctionName: (name: string) => boolean,
): readonly Occurrence[] {
  const keyOf = ({ site, name }: Occurrence): string => `${site.file} ${site.line} ${name}`;
  const names = new Set(uses.filter((use) => use.isUnreachable).map(({ name }) => name));
  if (names.size === 0) return uses;
  const reached = new Set(uses.filter((use) => !use.isUnreachable && names.has(use.name)).map(keyOf));
  return uses.filter(
    (use) =>
      !use.isUnreachable || !(reached.has(keyOf(use)) || (use.mayBeFunction && isFunctionName(use.name))),
  );
}

/** The words that were passed to a function that could not be followed. It may have probed any of them. */
export function uncertainNames({ unfollowed }: Records): Set<string> {
  return new Set([...unfollowed.values()].flatMap((words) => [...words]));
}

export function situationsOf(
  records: Records,
  guards: Guards,
  isFunctionName: (name: string) => boolean,
): Situation[] {
  const uses = withoutUnreached(records.uses, isFunctionName);
  const selected = findSelected(uses);
  const uncertain = uncertainNames(records);
  const found = uses.map((use) => guardOf(use, guards));
  const followedUp = new Set(found.map((guard) => guard?.site));
  return uses.map((use, i) => {
    const { probe } = use;
    const guard = probe && (!probe.isAttempt || followedUp.has(probe.site)) ? probe : found[i];
    const failed = found[i] ? NO_FACTS : guards.failedBefore(use, use.kind === 'source' ? 'file' : 'program');
    const restriction = guards.restrictionAt(use);
    let optional = optionalByChoice(use);
    if (restriction === Restriction.distribution) {
      optional ??= 'it runs only on some distributions; name the target with --distro';
    }
    if (selected.has(use)) optional ??= 'it is one of several programs that are chosen by name';
    if (uncertain.has(use.name)) optional ??= 'a call that could not be followed may probe for it';
    return {
      use,
      guard,
      insteadOf: failed.length === 0 ? failed : failed.filter(({ isAttempt }) => !isAttempt),
      optional,
      restriction,
    };
  });
}
