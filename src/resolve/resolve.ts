/** The stage that turns what methods saw into dependencies, by asking the buildroot and the indexes. */
import { resolve as absolute } from 'node:path';
import type { Workspace } from '../core/workspace.js';
import type { Indexes } from '../indexes/indexes.js';
import type { Observation } from '../model/observation.js';
import type { Uses } from '../model/use.js';
import { withoutNeedlessRecords } from './coping.js';
import { type Directive, Directives } from './directives.js';
import { Locator, type LocatorSettings } from './locator.js';
import { withoutPostrm } from './postrm.js';
import { type ResolveSettings, resolveObservations } from './resolve-observations.js';
import { followSearchPaths } from './search-paths.js';

export interface ResolveOptions
  extends
    Pick<LocatorSettings, 'path' | 'format' | 'hidesForeignNames'>,
    Partial<Pick<ResolveSettings, 'richDeps' | 'findOwners' | 'confirms' | 'unresolved' | 'log'>> {
  buildDir?: string;
}

export interface Resolved extends Uses {
  /** The comments that matched nothing. */
  idleDirectives: Directive[];
}

export async function resolve(
  observations: readonly Observation[],
  files: Workspace,
  indexes: Indexes,
  options: ResolveOptions,
): Promise<Resolved> {
  const { buildroot, host, buildrootSpellings } = files;
  const { path, format, hidesForeignNames, log, buildDir = '/', confirms = false } = options;
  const followed = followSearchPaths(observations, buildroot);
  const directives = new Directives(followed);
  const uses = await resolveObservations(directives.before(followed), {
    locator: new Locator({ buildroot, host, indexes, path, format, hidesForeignNames }),
    isListed: (name) => files.holds(name),
    buildFolders: [
      ...buildrootSpellings,
      ...(buildDir && absolute(buildDir) !== '/' ? [absolute(buildDir)] : []),
    ],
    richDeps: options.richDeps ?? true,
    findOwners: options.findOwners ?? false,
    confirms,
    needsOwners: (seen) => confirms || directives.concern(seen),
    versionOf: (name) => indexes.versionOf(name),
    unresolved: options.unresolved ?? 'warn',
    log,
  });
  return {
    ...withoutPostrm(directives.after({ ...uses, uses: withoutNeedlessRecords(uses.uses) }), indexes),
    idleDirectives: directives.idle,
  };
}
