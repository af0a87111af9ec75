/** Runs the test again with each package hidden, to see whether it then fails. */
import type { Entry } from '../formats/recording.js';
import { INDEX_FILES } from '../languages/conventions.js';
import { groupBy } from '../model/collections.js';
import { baseName, folderOf, withUsrTwin } from '../model/paths.js';
import { sortedSet } from '../model/text.js';
import { realPath, stat } from '../system/files.js';
import { type Installed, commandFolders, spellingsOf } from './installed.js';
import type { Used } from './things.js';

export interface Trials {
  /** `wasSought` says whether anything asked for a hidden path. No status means that the run was ended for its time. */
  run(hidden?: readonly string[]): Promise<{ status: number | undefined; wasSought: boolean }>;
  /** The real paths of what the harness uses. */
  ofHarness: ReadonlySet<string>;
  progress(message: string): void;
  warn(message: string): void;
}

class UnstableTest extends Error {
  constructor(how: string) {
    super(`the test is not stable, so nothing can be concluded: ${how}`);
  }
}

/** Every way to reach the used files, and the other commands of their package. */
function pathsToHide(group: readonly Used[], installed: Installed): string[] {
  const [{ owner }] = group as [Used];
  const files = [
    ...group.flatMap(({ paths }) => paths),
    ...(owner ? installed.commandsOf(owner) : []),
  ].filter((path) => stat(path));
  const commands = group.flatMap(({ thing }) =>
    thing.includes('/') ? [] : commandFolders().map((folder) => `${folder}/${thing}`),
  );
  // Without its first file, a module's folder would still pass for a module.
  const modules = files.filter((path) => INDEX_FILES.includes(baseName(path))).map(folderOf);
  const all = [...files.flatMap(spellingsOf), ...commands, ...modules].filter((path) => path.isWellFormed());
  return sortedSet(all.flatMap(withUsrTwin));
}

export async function prove(
  used: readonly Used[],
  installed: Installed,
  { run, ofHarness, progress, warn }: Trials,
): Promise<Entry[]> {
  const groups = [...groupBy(used, ({ owner, thing }) => owner ?? thing).values()];
  const tried = groups.filter(
    ([first]) => first!.owner === undefined || !installed.isOnEverySystem(first!.owner),
  );
  const verbs = new Map<Used[], Entry['verb']>();
  for (const [at, group] of tried.entries()) {
    const names = sortedSet(group.map(({ thing }) => thing)).join(', ');
    progress(`run ${at + 1} of ${tried.length}, without ${names}`);
    const hidden = pathsToHide(group, installed);
    const { status, wasSought } = await run(hidden);
    if (status === undefined) {
      warn(`without ${names}, the test was ended after --timeout, which proves nothing`);
    } else if (status === 0 && wasSought) verbs.set(group, 'copes-without');
    else if (status === 0) warn(`the test did not ask for ${names} again, which proves nothing`);
    else if (hidden.some((path) => stat(path) && ofHarness.has(realPath(path)))) {
      warn(`the test fails without ${names}, but it uses that package itself, which proves nothing`);
    } else if (!wasSought) throw new UnstableTest(`it failed before it asked for ${names}`);
    else if ((await run(hidden)).status === 0) {
      throw new UnstableTest(`without ${names}, it failed once and passed once`);
    } else verbs.set(group, 'needs');
  }
  progress('the last run, with nothing hidden');
  if (tried.length > 0 && (await run()).status !== 0) {
    throw new UnstableTest('with nothing hidden, it passed at first and failed at last');
  }
  return groups.flatMap((group) =>
    group.map(({ file, thing }) => ({ file, verb: verbs.get(group) ?? 'uses', thing })),
  );
}
