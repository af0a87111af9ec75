import type { Report } from '../model/report.js';
import { reportOf } from '../report/assemble.js';
import type { AnalyzeOptions } from './options.js';
import { analyseList } from './pipeline.js';
import { setUp } from './setup.js';

/** An empty list is no reason to read standard input. */
async function* nothing(): AsyncGenerator<string> {}

/**
 * What a file or a list of files requires and provides, as rpm's generators see it: a requirement stays even when
 * another of the files satisfies it. Faults in the files are in the report's `diagnostics`; wrong options throw a UsageError.
 */
export async function analyze(files: Iterable<string>, options: AnalyzeOptions = {}): Promise<Report> {
  const args = typeof files === 'string' ? [files] : [...files];
  return reportOf(await analyseList(await setUp(options), { args, stdin: nothing(), asWritten: true }));
}
