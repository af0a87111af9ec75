import { COMMAND_FOLDERS, baseName, folderOf } from '../../model/paths.js';
import type { CoveredWant, Subject } from '../comparison.js';
import { type Kind, about, atMost, unsure } from './kind.js';

/** What an administrator writes, and what programs make as they run. */
const LOCAL =
  /\/etc\/|^\/(?:var(?!\/tmp)|srv|mnt|media|boot|snap)\/|^\/(?:root|home\/[^/]+)\/[^/]+$|\.(?:conf|cfg|env|ini)$/;

/** update-alternatives makes commands that no list has. Their choices are named like them, or their package is. */
function mayBeAlternative(path: string, { hard, world: { universe } }: Subject): boolean {
  const name = baseName(path);
  if (!COMMAND_FOLDERS.includes(folderOf(path))) return false;
  if (COMMAND_FOLDERS.some((folder) => universe.ownersOf(`${folder}/${name}`).length > 0)) return false;
  return universe.commands.has(name) || hard.namesAny(new Set([name]));
}

export function isBroken({ absent, isKnown, level, rule }: CoveredWant, subject: Subject): boolean {
  if (!absent || isKnown || absent.isExcused || LOCAL.test(absent.path)) return false;
  if (level !== 'error' && !['minor-command', 'one-subcommand', 'one-case'].includes(rule)) return false;
  // A repository that lists all and does not call it unshipped has a link on the way there.
  const isBehindLink = !absent.isUnshipped && !subject.blindSpotForFiles && subject.hasAllFiles;
  return !isBehindLink && !mayBeAlternative(absent.path, subject);
}

export const brokenPath: Kind = {
  name: 'broken-path',
  find: (subject) =>
    subject.wants
      .filter((want) => isBroken(want, subject))
      .map((want) => {
        const { path, isUnshipped } = want.absent!;
        const found = {
          ...about(want, 'Neither the package, its scriptlets nor the release makes this path', []),
          dependency: path,
        };
        const blindSpot =
          subject.blindSpotForFiles ??
          (subject.hasAllFiles && isUnshipped ? undefined : 'a repository has no file lists');
        // Any package may have a file in the system's folders.
        return blindSpot && !/^\/(?:opt|home|root|tmp|usr\/local)\//.test(path)
          ? { ...atMost('note', unsure(found, blindSpot)), rule: 'no-repository' }
          : unsure(found, blindSpot);
      }),
};
