/** A buildroot, as the packages of its spec. */
import { classifyTree } from '../../core/classify.js';
import { idOf } from '../../core/job.js';
import type { RunInput } from '../../core/run-methods.js';
import type { Workspace } from '../../core/workspace.js';
import type { Indexes } from '../../indexes/indexes.js';
import { getOrCreate, groupBy } from '../../model/collections.js';
import type { Observation } from '../../model/observation.js';
import { sortedSet } from '../../model/text.js';
import type { ScanOptions } from '../../pipeline/options.js';
import { type Outcome, decide, observe, resolveOptions } from '../../pipeline/pipeline.js';
import type { Setup } from '../../pipeline/setup.js';
import { type Resolved, resolve } from '../../resolve/resolve.js';
import { BuildrootListing } from '../spec/contents.js';
import { type LoadedSpec, loadSpec } from './load-spec.js';
import { filteredBySed } from './sed-filters.js';
import { specScriptlets } from './spec-scriptlets.js';
import { Subpackage, methodsOf, settingsOf } from './subpackages.js';
import { withoutUnpackaged } from './unpackaged.js';

const SHOWN_STRAYS = 10;

/** Walks the buildroot and shares it out. `strays` are the files that no `%files` section speaks of. */
export async function shareOut(
  setup: Setup,
  { packages, path, engine }: LoadedSpec,
): Promise<{ files: Workspace; subpackages: Subpackage[]; strays: Set<string> }> {
  const { options, skips, messages } = setup;
  const fail = (message: string, line?: number): void => messages.fail(message, path, line);
  const warn = (message: string, line?: number): void => messages.warn(message, path, line);
  const settings = await settingsOf(engine, fail, warn);
  const workspace = classifyTree({ ...options, skips });
  const listing = new BuildrootListing(workspace.buildroot!, workspace.listed);
  const strays = new Set(workspace.files.keys());
  const subpackages: Subpackage[] = [];
  for (const spec of packages) {
    const contents = listing.contentsOf(spec.files ?? []);
    for (const taken of [...contents.files.keys(), ...contents.excluded]) strays.delete(taken);
    for (const [installed, { mode }] of contents.files) {
      const file = workspace.files.get(installed);
      if (file && mode !== undefined && file.kind !== 'symlink') {
        workspace.add({ ...file, executable: (mode & 0o111) !== 0 });
      }
    }
    subpackages.push(
      new Subpackage(setup, spec, contents, settings, await methodsOf(spec, settings, setup, { fail, warn })),
    );
  }
  return { files: workspace, subpackages, strays };
}

/** Runs each method once, on the files of all the packages that want it. */
export async function resolveSubpackages(
  setup: Setup,
  indexes: Indexes,
  { files, scriptlets }: Pick<RunInput, 'files' | 'scriptlets'>,
  subpackages: readonly Subpackage[],
  more: readonly Observation[] = [],
): Promise<Resolved> {
  const owners = new Map<string, Subpackage[]>();
  for (const subpackage of subpackages) {
    for (const path of [...subpackage.contents.files.keys(), ...subpackage.strays]) {
      getOrCreate(owners, path, () => []).push(subpackage);
    }
  }
  const methods = setup.found.filter((method) => subpackages.some((one) => one.methods.has(idOf(method))));
  const observations = await observe(
    { ...setup, methods },
    {
      files,
      scriptlets,
      offers: (method, path) => owners.get(path)?.some((owner) => owner.offers(idOf(method), path)) ?? false,
      // What a program says of no file goes to the first of its group, so the spec's filters must treat them alike.
      groupOf: (path) =>
        owners
          .get(path)
          ?.map((one) => [one.name, one.typesExcludedFrom(path)])
          .join(),
    },
  );
  const { path = [], sedScripts = {} } = subpackages[0]?.settings ?? {};
  const { options } = setup;
  const resolving = resolveOptions(
    { ...options, outputFormat: options.outputFormat ?? 'rpm', path: [...path, ...(options.path ?? [])] },
    indexes,
  );
  const resolved = await resolve(observations.concat(more), files, indexes, resolving);
  return filteredBySed(withoutUnpackaged(resolved, subpackages, files), sedScripts);
}

/** rpm adds these by itself: debug files, and the documents and licences that it copies from the build folder. */
function packedByRpm({ packages, engine }: LoadedSpec): (path: string) => boolean {
  const folders = ['_docdir', '_licensedir'].map((macro) => engine.value(macro));
  const starts = packages.flatMap(({ name }) => folders.map((folder) => `${folder}/${name}`));
  return (path) =>
    /^\/usr\/(?:lib\/(?:\.build-id|debug)|src\/debug)\//.test(path) ||
    starts.some((start) => path.startsWith(start) && /^(?:\/|-\d)/.test(path.slice(start.length)));
}

export async function scanWithSpec(setup: Setup, indexes: Indexes, options: ScanOptions): Promise<Outcome> {
  const { messages } = setup;
  const spec = await loadSpec(setup, options.spec!, options);
  for (const { level, line, message } of spec.problems) {
    messages.all.push({ level, method: null, file: spec.path, line, message });
  }
  const { files, subpackages, strays } = await shareOut(setup, spec);
  const missing = subpackages.flatMap(({ contents }) => contents.missing);
  for (const [line, entries] of groupBy(missing, (entry) => entry.line)) {
    const patterns = entries.slice(0, SHOWN_STRAYS).map(({ pattern }) => pattern);
    messages.warn(`the buildroot has no ${patterns.join(', ')}`, spec.path, line);
  }
  const isByRpm = packedByRpm(spec);
  const unpackaged = sortedSet(strays).filter((path) => !isByRpm(path));
  for (const path of unpackaged.slice(0, SHOWN_STRAYS)) messages.warn('is in no package of the spec', path);
  if (unpackaged.length > SHOWN_STRAYS) {
    messages.warn(`${unpackaged.length - SHOWN_STRAYS} more files are in no package`, spec.path);
  }
  const built = subpackages.filter((subpackage) => subpackage.spec.files);
  const scriptlets = specScriptlets(messages, built, spec.path);
  const resolved = await resolveSubpackages(setup, indexes, { files, scriptlets }, built);
  return decide(resolved, files, built, setup, { indexes });
}
