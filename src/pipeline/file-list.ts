import { dirname } from 'node:path';
import { packageFormatOf } from '../packages/archives/identify.js';
import type { Report } from '../model/report.js';
import { addFiles } from '../core/inputs.js';
import { lstat } from '../system/files.js';
import { Analysis } from './analysis.js';
import type { AnalyzeOptions } from './options.js';

/** @internal Checks the options and finds the methods. */
export async function prepare(options: AnalyzeOptions): Promise<Analysis> {
  const analysis = await Analysis.start(options);
  if (options.fileattrs?.length) (await import('../rpm/attributes/rpm-support.js')).addFileattrs(analysis);
  return analysis;
}

/** Whoever names a package, or a folder without its files, expects them to be looked into. */
function warnOfContainers(analysis: Analysis): void {
  const { givenAs, files } = analysis.workspace;
  const parents = new Set([...givenAs.keys()].map(dirname));
  for (const [path, given] of givenAs) {
    const file = files.get(path);
    const isPackage = (file?.kind === 'data' || file?.kind === 'text') && packageFormatOf(file.diskPath);
    if (isPackage || (!file && !parents.has(path) && lstat(given)?.isDirectory())) {
      analysis.warn(
        `is a ${isPackage ? 'package' : 'folder'}, which is not looked into; use 'reqprov scan' on it`,
        given,
      );
    }
  }
}

/** @internal `list` is called only once the options are known to be good. `named` files do not come from a walk. */
export async function analyzeList(
  analysis: Analysis,
  list: () => Promise<Iterable<string>>,
  named: boolean,
  afterRun?: () => void,
): Promise<Report> {
  const methods = analysis.select();
  const files = await list();
  if (methods.length > 0) addFiles(analysis.workspace, analysis.inputSettings, files);
  if (named || (analysis.workspace.givenAs.size === 1 && !analysis.workspace.buildroot)) {
    warnOfContainers(analysis);
  }
  const observations = await analysis.run(methods);
  afterRun?.();
  return analysis.report(await analysis.resolve(observations), [analysis.wholeScope()], false).report;
}

/**
 * What a file or a list of files requires and provides, as rpm's generators see it: a requirement stays even when
 * another of the files satisfies it. Faults in the files are in the report's `diagnostics`; wrong options throw a UsageError.
 */
export async function analyze(files: Iterable<string>, options: AnalyzeOptions = {}): Promise<Report> {
  return analyzeList(await prepare(options), async () => files, true);
}
