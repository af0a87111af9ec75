import { COMMAND_FOLDERS, baseName, folderOf } from '../../model/paths.js';
import type { CoveredRequirement, Comparison } from '../comparison.js';
import { type Kind, about, atMost, unsure } from './kind.js';

/** What an administrator writes, and what programs make as they run. The libraries of init scripts are neither. */
const LOCAL =
  /\/etc\/(?!(?:rc\.d\/)?init\.d\/functions$|rc\.status$)|^\/(?:var(?!\/tmp)|srv|mnt|media|boot|snap)\/|^\/(?:root|home\/[^/]+)\/[^/]+$|\.(?:conf|cfg|env|ini)$/;

/** update-alternatives makes commands that no list has. Their choices are named like them, or their package is. */
function mayBeAlternative(path: string, { hard, packages: { universe } }: Comparison): boolean {
  const name = baseName(path);
  if (!COMMAND_FOLDERS.includes(folderOf(path))) return false;
  if (COMMAND_FOLDERS.some((folder) => universe.ownersOf(`${folder}/${name}`).length > 0)) return false;
  return universe.shippersOf(name).size > 0 || hard.namesAny(new Set([name]));
}

export function isBroken(
  { absent, isKnown, level, rule }: CoveredRequirement,
  comparison: Comparison,
): boolean {
  if (!absent || isKnown || absent.isExcused || LOCAL.test(absent.path)) return false;
  if (level !== 'error' && !['minor-command', 'one-subcommand', 'one-case'].includes(rule)) return false;
  // A repository that lists all and does not call it unshipped has a link on the way there.
  const isBehindLink = !absent.isUnshipped && !comparison.blindSpotForFiles && comparison.hasAllFiles;
  return !isBehindLink && !mayBeAlternative(absent.path, comparison);
}

export const brokenPath: Kind = {
  name: 'broken-path',
  find: (comparison) =>
    comparison.requirements
      .filter((requirement) => isBroken(requirement, comparison))
      .map((requirement) => {
        const { path, isUnshipped } = requirement.absent!;
        const found = {
          ...about(requirement, 'Neither the package, its scriptlets nor the release makes this path', []),
          dependency: path,
        };
        const blindSpot =
          comparison.blindSpotForFiles ??
          (comparison.hasAllFiles && isUnshipped ? undefined : 'a repository has no file lists');
        // Any package may have a file in the system's folders.
        return blindSpot && !/^\/(?:opt|home|root|tmp|usr\/local)\//.test(path)
          ? { ...atMost('note', unsure(found, blindSpot)), rule: 'no-repository' }
          : unsure(found, blindSpot);
      }),
};
