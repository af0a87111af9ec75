/**
 * The whole way of a file, from the command line to the output:
 *
 *     setupMethods -> argvFileAction -> classify -> runMethods -> resolve -> weigh -> applyPolicy -> print
 *
 * setup.ts has called `setupMethods` before any of this, so that a wrong option does not wait for standard input.
 * `scan` enters at `analyse`, with the files of a tree. `check` leaves after `weigh`.
 */
import { type FileListOptions, argvFileAction } from '../core/argv-file-action.js';
import { classifyFiles } from '../core/classify.js';
import { type RunInput, runMethods } from '../core/run-methods.js';
import type { Workspace } from '../core/workspace.js';
import type { Indexes } from '../indexes/indexes.js';
import type { Observation } from '../model/observation.js';
import type { Diagnostic } from '../model/report.js';
import { type PackageScope, weigh } from '../need/weigh.js';
import { type Decided, applyPolicy } from '../policy/policy.js';
import type { PolicySettings } from '../policy/settings.js';
import { reportOf } from '../report/assemble.js';
import { jsonLines } from '../report/json.js';
import { orderedDiagnostics } from '../report/order.js';
import { traceReport } from '../report/trace.js';
import { type ResolveOptions, type Resolved, resolve } from '../resolve/resolve.js';
import { interruptibly } from '../system/cleanup.js';
import { warnOfContainers, warnOfIdleOptions } from './advice.js';
import type { AnalyzeOptions } from './options.js';
import { warnOfStaleEntries, withRecorded } from './recorded.js';
import { type Setup, openIndexes } from './setup.js';
import { wholePackage } from './whole-package.js';

/** What the policy has decided, and what that is about. */
export interface Outcome extends Decided {
  files: Workspace;
  indexes: Indexes;
}

/** The files that the arguments or standard input name, as rpm's generators see them: as a part of some package. */
export async function analyseList(
  setup: Setup,
  names: FileListOptions,
): Promise<Outcome & { paths: string[] }> {
  const { options, methods, skips } = setup;
  const indexes = await openIndexes(setup);
  const paths: string[] = [];
  await argvFileAction((path) => paths.push(path), names);
  const files = classifyFiles(methods.length > 0 ? paths : [], { ...options, skips });
  warnOfContainers(files, names, setup.messages);
  const scope = { ...wholePackage(files, setup), isWhole: false };
  return { ...(await analyse(setup, indexes, { files }, scope)), paths };
}

/** Classified files and their scriptlets, as one package. */
export async function analyse(
  setup: Setup,
  indexes: Indexes,
  input: RunInput,
  scope: PackageScope,
): Promise<Outcome> {
  const observations = await observe(setup, input);
  const resolved = await resolve(observations, input.files, indexes, resolveOptions(setup.options, indexes));
  return decide(resolved, input.files, [scope], setup, { indexes });
}

/** Looking every requirement up takes time, so it is done only for a policy, a spec or a repository that can use it. */
export function resolveOptions(options: AnalyzeOptions, indexes: Indexes): ResolveOptions {
  const isSafe = options.policy === 'safe';
  const format = options.outputFormat ?? (isSafe ? (options.packageFormat ?? 'rpm') : undefined);
  const confirms = isSafe || format === 'rpm' || (format === undefined && indexes.namesRepository);
  return { ...options, format, confirms, hidesForeignNames: isSafe };
}

/** What the methods see in the files that the options let them have, and what the recordings add. */
export async function observe(
  { options, sets, methods, target, allows, recordings }: Setup,
  input: RunInput,
): Promise<Observation[]> {
  const offers: RunInput['offers'] = (method, path) =>
    allows(method.set, path) && (input.offers?.(method, path) ?? true);
  const seen = await runMethods(sets, methods, {
    ...options,
    target,
    codeReaders: methods,
    ...input,
    offers,
  });
  return recordings.length > 0 && sets.includes('req') ? withRecorded(seen, recordings, input.files) : seen;
}

/** Weighs the uses of each package, and lets the policy give them their types. */
export function decide(
  resolved: Resolved,
  files: Workspace,
  scopes: readonly PackageScope[],
  setup: Setup,
  settings: PolicySettings,
): Outcome {
  const { options, messages, recordings } = setup;
  warnOfStaleEntries(recordings, (path) => files.listed.has(path), messages);
  warnOfIdleOptions(resolved, files, settings.indexes, setup);
  const { packages, diagnostics } = interruptibly(() => {
    const weighed = weigh(resolved, files.files, scopes, options.main);
    return applyPolicy(weighed, { ...options, ...settings });
  });
  const decided = { packages, diagnostics: orderedDiagnostics(diagnostics.concat(messages.all)) };
  if (options.log) traceReport(reportOf(decided), options.log);
  return { ...decided, files, indexes: settings.indexes };
}

export interface PrintSettings {
  format?: 'text' | 'json' | 'deb';
  /** Each command has a text of its own. */
  text(): Iterable<string>;
  /** Default: the whole report. */
  json?(): ReturnType<typeof reportOf>;
  withSuggests: boolean;
  downloadSymbols: boolean;
}

/** The lines for standard output, and the warnings that come up only in making them. */
export async function print(
  outcome: Outcome,
  settings: PrintSettings,
): Promise<{ lines: Iterable<string>; warnings: Diagnostic[] }> {
  const { format = 'text', text, json = () => reportOf(outcome) } = settings;
  if (format === 'deb') return (await import('../report/deb.js')).substvarLines(outcome, settings);
  return { lines: format === 'json' ? jsonLines(interruptibly(json)) : text(), warnings: [] };
}
