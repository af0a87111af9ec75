import { UsageError } from '../model/errors.js';
import type { Report } from '../model/report.js';
import { addFiles, addTree } from '../runner/inputs.js';
import { Analysis } from './analysis.js';
import type { AnalyzeOptions, ScanOptions } from './options.js';

/** @internal Checks the options and finds the methods. */
export async function prepare(options: AnalyzeOptions): Promise<Analysis> {
  const analysis = new Analysis(options);
  if (options.fileattrs?.length) (await import('./rpm-support.js')).addFileattrs(analysis);
  return analysis;
}

/** @internal `list` is called only once the options are known to be good. */
export async function analyzeList(
  analysis: Analysis,
  list: () => Promise<Iterable<string>>,
): Promise<Report> {
  const methods = analysis.select();
  const files = await list();
  if (methods.length > 0) addFiles(analysis.workspace, analysis.inputSettings, files);
  return analysis.report(await analysis.resolve(await analysis.run(methods)), [analysis.wholeScope()], false);
}

/** @internal */
export async function scanTree(analysis: Analysis, options: ScanOptions): Promise<Report> {
  if (!analysis.workspace.buildroot) throw new UsageError('a buildroot is needed');
  if (options.spec !== undefined) return (await import('./spec-scan.js')).scanWithSpec(analysis, options);
  const methods = analysis.select();
  if (methods.length > 0) addTree(analysis.workspace, analysis.inputSettings);
  return analysis.report(await analysis.resolve(await analysis.run(methods)), [analysis.wholeScope()], true);
}

/**
 * What a list of files requires and provides, as rpm's generators see it: a requirement stays even when another of
 * the files satisfies it. Faults in the files are in the report's `diagnostics`; wrong options throw a UsageError.
 */
export async function analyze(files: Iterable<string>, options: AnalyzeOptions = {}): Promise<Report> {
  return analyzeList(await prepare(options), async () => files);
}

/** What a buildroot requires and provides. Requirements that the package itself satisfies are left out. */
export async function scan(buildroot: string, options: ScanOptions = {}): Promise<Report> {
  return scanTree(await prepare({ ...options, buildroot }), options);
}
