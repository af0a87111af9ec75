/** Every package is inspected before any is judged, as they may satisfy each other. Meanwhile the results lie on disk. */
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { DamagedStore, UsageError, causeOf } from '../model/errors.js';
import type { Diagnostic } from '../model/report.js';
import { MainGlobs } from '../need/main-commands.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { warnOfStaleEntries } from '../pipeline/recorded.js';
import { setUp } from '../pipeline/setup.js';
import { withScratchFolder } from '../system/cleanup.js';
import { Baseline } from './baseline.js';
import { findPackages } from './find-packages.js';
import { GivenPackages } from './given-packages.js';
import type { Outcome } from './inspect.js';
import { Judge } from './judge.js';
import { inspectAll } from './pool.js';
import { Releases } from './releases.js';
import type { CheckReport, CheckedPackage } from './report.js';

export interface CheckOptions extends Pick<
  AnalyzeOptions,
  | 'indexes'
  | 'indexProgress'
  | 'root'
  | 'path'
  | 'methods'
  | 'methodsDirs'
  | 'main'
  | 'recordings'
  | 'distro'
  | 'skip'
  | 'exclude'
  | 'timeout'
> {
  /** Each is `NAME=INDEX`. A name that is repeated gets several indexes, and `indexes` serve every release. */
  releases?: readonly string[];
  /** Also reports what is declared and was not seen in use. */
  unused?: boolean;
  /** Fetches the symbols files of the libraries in use with apt-get, for exact minimum versions. */
  downloadSymbols?: boolean;
  /** The path of a baseline, whose problems are accepted. */
  baseline?: string;
  /** How many packages are analysed at once. Default: the CPUs. */
  jobs?: number;
  /** Told how many of the packages are analysed. */
  progress?: (done: number, total: number) => void;
}

/** @internal */
export interface Listener {
  /** Gets the packages in the order in which they were given, each with a result for each of its releases. */
  checked(results: CheckedPackage[]): void;
  baseline?: Baseline;
  /** Gives each error and warning an entry in the baseline. */
  acceptsAll?: boolean;
}

/** Keeps values in files, as there may be many thousands. */
function shelf(folder: string): { save(name: string, value: unknown): void; load<T>(name: string): T } {
  return {
    save(name, value) {
      try {
        writeFileSync(`${folder}/${name}`, JSON.stringify(value));
      } catch (error) {
        throw new Error(`cannot write in ${folder}: ${causeOf(error)}; set TMPDIR to another disk`, {
          cause: error,
        });
      }
    },
    load: <T>(name: string) => JSON.parse(readFileSync(`${folder}/${name}`, 'utf8')) as T,
  };
}

/** @internal Resolves to the diagnostics of the run. */
export async function checkEach(
  targets: readonly string[],
  options: CheckOptions,
  { checked, baseline, acceptsAll = false }: Listener,
): Promise<Diagnostic[]> {
  const { progress, jobs = availableParallelism() } = options;
  if (typeof options.releases === 'string') throw new UsageError('the option releases takes a list');
  const setup = await setUp({ ...options, progress: undefined });
  const { messages } = setup;
  if (!setup.methods.some(({ set }) => set === 'req')) {
    throw new UsageError(
      'no method is active, so nothing would be checked; see --methods and RPM_FINDREQ_METHOD',
    );
  }
  const paths = findPackages(targets, messages.warn);
  const releases = await Releases.open(setup, options.releases ?? [], paths.length > 1);
  const [given, main] = [new GivenPackages(), new MainGlobs(options.main)];
  const shipped = new Set<string>();
  const judge = new Judge(setup, options, releases, given);

  await withScratchFolder(async (folder) => {
    const { save, load } = shelf(folder);
    const outcomes = new Map<number, Outcome>();
    let done = 0;
    await inspectAll(
      paths,
      { options: { ...options, progress: undefined }, link: releases, jobs, folder },
      (position, outcome) => {
        if ('inspections' in outcome) {
          const { inspections, files } = outcome;
          main.see(files);
          if (setup.recordings.length > 0) files.forEach((path) => shipped.add(path));
          given.expect(inspections);
          save(`${position}`, { inspections, files: [] });
          save(`${position}.files`, [inspections[0]!.format, inspections[0]!.record, files]);
        } else outcomes.set(position, outcome);
        progress?.(++done, paths.length);
      },
    );
    for (const position of paths.keys()) {
      if (!outcomes.has(position)) given.add(...load<Parameters<GivenPackages['add']>>(`${position}.files`));
    }
    for (const [position, path] of paths.entries()) {
      const outcome = outcomes.get(position) ?? load<Outcome>(`${position}`);
      // Damage to a cache shows only in use.
      const results = await judge.resultsOf(path, outcome).catch((error: Error) => {
        if (!(error instanceof DamagedStore)) throw error;
        return judge.anew().resultsOf(path, outcome);
      });
      checked(baseline?.apply(results, acceptsAll) ?? results);
    }
    if (
      outcomes.size === paths.length &&
      [...outcomes.values()].every((outcome) => 'passedOver' in outcome)
    ) {
      messages.fail(
        'nothing was checked, as there are only source rpms or udebs; give the packages that are installed on a system',
      );
    }
  });
  if (shipped.size > 0) warnOfStaleEntries(setup.recordings, (path) => shipped.has(path), messages);
  main.warnings().forEach((warning) => messages.warn(warning));
  const distinct = new Map(messages.all.map((one) => [`${one.file} ${one.message}`, one]));
  return [...distinct.values(), ...((!acceptsAll && baseline?.diagnostics()) || [])];
}

/**
 * Compares what built packages need with what they declare. Each of `packages` is a .deb, an .rpm or a folder of them.
 * A package that cannot be read has the problem `damaged`; wrong options throw a UsageError.
 */
export async function check(
  packages: string | Iterable<string>,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const checked: CheckedPackage[] = [];
  const diagnostics = await checkEach(typeof packages === 'string' ? [packages] : [...packages], options, {
    checked: (results) => checked.push(...results),
    baseline: options.baseline === undefined ? undefined : Baseline.read(options.baseline),
  });
  return { schema: 1, checked, diagnostics };
}
