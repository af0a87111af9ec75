import { faultOf, isName } from '../model/dependency.js';
import { quoted } from '../model/errors.js';
import { isInside, tidyPath } from '../model/paths.js';
import type { Location, Locator } from './locator.js';
import { soleOwner } from '../indexes/package-index.js';

export type Resolution =
  | ({ dependency: string } & Partial<Location>)
  | { dependency?: undefined; skip: 'not-found' | 'function' | 'dynamic' | 'excluded'; explanation?: string }
  | { dependency?: undefined; level: 'warning' | 'error'; message: string };

/** No package ships files here. The last three are links into /run, or as fleeting as /tmp. */
const VOLATILE = /^\/(?:dev|proc|sys|run|tmp|var\/(?:run|lock|tmp))(?:\/|$)/;

/** Scripts that root runs, with the sbin folders first in its PATH. */
const RUN_BY_ROOT = /\/sbin\/|^\/etc\/(?:rc\.d\/|init\.d\/|cron\.\w+\/)/;

export function prefersSbin(file: string | null): boolean {
  return file !== null && RUN_BY_ROOT.test(file);
}

function mentions(path: string, folder: string): boolean {
  // A folder as short as /build would be seen in the middle of innocent paths.
  return isInside(path, folder) || (folder.lastIndexOf('/') > 0 && `${path}/`.includes(`${folder}/`));
}

/** `buildFolders` exist only while the package is built. With `seeksBuilds`, one that was made in /tmp is looked for too. */
export function resolvePath(
  given: string,
  locator: Locator,
  buildFolders: readonly string[],
  seeksBuilds = false,
): Resolution {
  if (!given.startsWith('/')) {
    return { skip: 'dynamic', explanation: 'a relative path depends on the current folder' };
  }
  const path = tidyPath(given);
  const leaked = buildFolders.find((folder) => mentions(path, folder));
  if (leaked) {
    return { level: 'error', message: `${path} contains the build folder ${leaked}; use the installed path` };
  }
  if (path === '/' || (VOLATILE.test(path) && !(seeksBuilds && /^(?:\/var)?\/tmp\/[^/]+\/./.test(path)))) {
    return { skip: 'excluded', explanation: 'no package ships files there' };
  }
  const own = locator.inBuildroot(given) ?? locator.ownFile(path);
  const dependency = own?.path ?? locator.listedPath(path);
  if (isName(dependency) || own) return { dependency, ...own };
  return {
    level: 'warning',
    message: `cannot require ${quoted(path)}: ${faultOf(path) ? `it ${faultOf(path)}` : 'a dependency is UTF-8, and holds no space, comma, % or control character'}`,
  };
}

/** The buildroot, then the indexes. A path that does not belong to exactly one package stands for itself. */
export function resolveCommand(name: string, locator: Locator, sbinFirst: boolean): Resolution {
  const found = locator.command(name, sbinFirst);
  if (!found) return { skip: 'not-found' };
  return { dependency: (found.ownership && soleOwner(found.ownership)) ?? found.path!, ...found };
}
