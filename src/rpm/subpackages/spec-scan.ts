import { dirname } from 'node:path';
import { getOrCreate, groupBy } from '../../model/collections.js';
import { sortedSet } from '../../model/text.js';
import type { MacroEngine } from '../macros/engine.js';
import { BuildrootListing } from '../spec/contents.js';
import { type BuildInstructions, type Spec, readSpec } from '../spec/reader.js';
import { standInsFor } from '../spec/stand-ins.js';
import { addTree } from '../../core/inputs.js';
import { idOf } from '../../core/job.js';
import { readUserText } from '../../system/files.js';
import { ownFile } from '../../system/installation.js';
import type { Analysis, Reported } from '../../pipeline/analysis.js';
import type { ScanOptions } from '../../pipeline/options.js';
import { engineFor } from '../attributes/rpm-support.js';
import { observeSpecScriptlets } from './spec-scriptlets.js';
import { Subpackage, settingsOf } from './subpackages.js';
import { withoutUnpackaged } from './unpackaged.js';

export interface LoadedSpec extends Spec {
  path: string;
  engine: MacroEngine;
}

const SHOWN_STRAYS = 10;

export async function loadSpec(
  analysis: Analysis,
  path: string,
  options: Pick<ScanOptions, 'with' | 'without'>,
  prepare?: (engine: MacroEngine) => void,
  isForBuild = false,
): Promise<LoadedSpec & BuildInstructions> {
  const text = readUserText(path, 'the spec');
  const conditions = (['with', 'without'] as const).flatMap((word) =>
    (options[word] ?? []).map((name) => `_${word}_${name} --${word}-${name}`),
  );
  const engine = engineFor(analysis, conditions);
  if (!engine.table.get('add_findreq_skiplist')) engine.loadFile(ownFile('share/rpm/macros.alt'));
  if (!engine.table.get('def_with')) engine.loadFile(ownFile('share/rpm/macros.switches'));
  engine.standIn = standInsFor(analysis.workspace.buildroot);
  prepare?.(engine);
  const { buildDir } = analysis.options;
  return {
    ...(await readSpec(engine, text, path, {
      folders: [...(buildDir ? [buildDir] : []), dirname(path), '.'],
      isForBuild,
    })),
    path,
    engine,
  };
}

/** Walks the buildroot and shares it out. `strays` are the files that no `%files` section speaks of. */
export async function shareOut(
  analysis: Analysis,
  { packages, path, engine }: LoadedSpec,
): Promise<{ subpackages: Subpackage[]; strays: Set<string> }> {
  const { workspace } = analysis;
  const fail = (message: string, line?: number): void => analysis.fail(message, path, line);
  const settings = await settingsOf(engine, fail, (message) => analysis.warn(message, path));
  analysis.isForRpm = true;
  addTree(workspace, analysis.inputSettings);
  const listing = new BuildrootListing(workspace.buildroot!, workspace.listed);
  const strays = new Set(workspace.files.keys());
  const subpackages = packages.map((spec) => {
    const contents = listing.contentsOf(spec.files ?? []);
    for (const taken of [...contents.files.keys(), ...contents.excluded]) strays.delete(taken);
    for (const [installed, { mode }] of contents.files) {
      const file = workspace.files.get(installed);
      if (file && mode !== undefined && file.kind !== 'symlink') {
        workspace.add({ ...file, executable: (mode & 0o111) !== 0 });
      }
    }
    const subpackage = new Subpackage(analysis, spec, contents, settings);
    subpackage.applyRules(fail);
    return subpackage;
  });
  return { subpackages, strays };
}

/** Runs each method once, on the files of all the packages that want it. */
export async function analyseSubpackages(
  analysis: Analysis,
  subpackages: readonly Subpackage[],
  specPath?: string,
): Promise<Reported> {
  const owners = new Map<string, Subpackage[]>();
  for (const subpackage of subpackages) {
    for (const path of [...subpackage.contents.files.keys(), ...subpackage.strays]) {
      getOrCreate(owners, path, () => []).push(subpackage);
    }
  }
  analysis.workspace.groupOf = (path) =>
    owners
      .get(path)
      ?.map(({ name }) => name)
      .join();
  const offers = (method: string, path: string): boolean =>
    owners.get(path)?.some((owner) => owner.offers(method, path)) ?? false;
  const methods = analysis.methods.filter((method) =>
    subpackages.some((subpackage) => subpackage.methods.has(idOf(method))),
  );
  const observations = await analysis.run(methods, (method, path) => offers(idOf(method), path));
  const ofScriptlets =
    specPath === undefined ? [] : await observeSpecScriptlets(analysis, subpackages, specPath);
  const results = await analysis.resolve(observations.concat(ofScriptlets));
  return analysis.report(withoutUnpackaged(results, subpackages, analysis.workspace), subpackages, true);
}

export async function scanWithSpec(analysis: Analysis, options: ScanOptions): Promise<Reported> {
  analysis.select();
  const spec = await loadSpec(analysis, options.spec!, options);
  for (const { level, line, message } of spec.problems) {
    analysis.diagnostics.push({ level, method: null, file: spec.path, line, message });
  }
  const { subpackages, strays } = await shareOut(analysis, spec);
  for (const [line, entries] of groupBy(
    subpackages.flatMap(({ contents }) => contents.missing),
    (entry) => entry.line,
  )) {
    analysis.warn(
      `the buildroot has no ${entries
        .slice(0, SHOWN_STRAYS)
        .map(({ pattern }) => pattern)
        .join(', ')}`,
      spec.path,
      line,
    );
  }
  for (const path of sortedSet(strays).slice(0, SHOWN_STRAYS)) {
    analysis.warn('is in no package of the spec', path);
  }
  if (strays.size > SHOWN_STRAYS) {
    analysis.warn(`${strays.size - SHOWN_STRAYS} more files are in no package`, spec.path);
  }
  const built = subpackages.filter((subpackage) => subpackage.spec.files);
  const { report, weighed } = await analyseSubpackages(analysis, built, spec.path);
  built.forEach(({ spec: { policies } }, i) => policies && (report.packages[i]!.policies = policies));
  return { report, weighed };
}
