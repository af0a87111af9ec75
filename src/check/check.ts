/** Every package is inspected before any is judged, as they may satisfy each other. Meanwhile the results lie on disk. */
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { PackageFormat, PackageSet } from '../model/package.js';
import type { Diagnostic } from '../model/report.js';
import { MainGlobs } from '../need/main-commands.js';
import { prepare } from '../pipeline/file-list.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { Declared } from '../relations/declared.js';
import { Universe } from '../relations/universe.js';
import { LibraryPackages } from '../resolve/library-files.js';
import { withScratchFolder } from '../system/cleanup.js';
import { Baseline } from './baseline.js';
import { findPackages } from './find-packages.js';
import { GivenPackages } from './given-packages.js';
import type { Inspection } from './inspect.js';
import { inspectAll } from './pool.js';
import { damage, problemsOf } from './problems.js';
import type { CheckReport, CheckedPackage } from './report.js';
import { Subject, type World } from './subject.js';

export interface CheckOptions extends Pick<
  AnalyzeOptions,
  | 'indexes'
  | 'indexProgress'
  | 'root'
  | 'path'
  | 'methods'
  | 'methodsDirs'
  | 'main'
  | 'distro'
  | 'skip'
  | 'exclude'
  | 'timeout'
> {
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
  /** Gets the packages in the order in which they were given. */
  checked(result: CheckedPackage): void;
  baseline?: Baseline;
  /** Gives each error and warning an entry in the baseline. */
  acceptsAll?: boolean;
}

function worldOf(
  format: PackageFormat,
  sets: readonly PackageSet[],
  given: GivenPackages,
  libraries: (universe: Universe) => LibraryPackages,
): World {
  // What will be installed comes from a repository, so its relations count before those of an installed version.
  const available = [given.sets[format], ...sets.filter(({ kind }) => kind === 'repository')];
  const universe = new Universe(format, [...available, ...sets.filter(({ kind }) => kind === 'installed')]);
  const essential = new Set(universe.sets.flatMap(({ summary }) => summary.essential));
  return {
    universe,
    installable: new Universe(format, available),
    given,
    essential,
    base: new Declared([...essential], universe),
    minimums: libraries(universe).minimums,
  };
}

/** @internal Resolves to the diagnostics of the run. */
export async function checkEach(
  targets: readonly string[],
  options: CheckOptions,
  listener: Listener,
): Promise<Diagnostic[]> {
  const { progress, jobs = availableParallelism(), unused = false } = options;
  const analysis = await prepare({ ...options, progress: undefined });
  analysis.select();
  const paths = findPackages(targets, (message, file) => analysis.warn(message, file));
  const link = analysis.indexes.link(paths.length > 1);
  // Every package would repeat what was said of the options.
  const said = new Set(analysis.diagnostics.map(({ message }) => message));
  const given = new GivenPackages();
  const main = new MainGlobs(options.main);
  const damages = new Map<number, string>();

  await withScratchFolder(async (folder) => {
    const save = (name: string, value: unknown): void =>
      writeFileSync(`${folder}/${name}`, JSON.stringify(value));
    const load = <T>(name: string): T => JSON.parse(readFileSync(`${folder}/${name}`, 'utf8')) as T;
    let done = 0;
    await inspectAll(
      paths,
      { options: { ...options, progress: undefined }, link, jobs, folder },
      (position, outcome) => {
        if ('damage' in outcome) damages.set(position, outcome.damage);
        else {
          const { inspection, files } = outcome;
          main.see(files);
          save(`${position}`, inspection);
          save(`${position}.files`, [inspection.format, inspection.record.name, files]);
        }
        progress?.(++done, paths.length);
      },
    );
    const readable = [...paths.keys()].filter((position) => !damages.has(position));
    for (const position of readable) given.add(load(`${position}`));
    for (const position of readable) {
      given.addFiles(...load<Parameters<GivenPackages['addFiles']>>(`${position}.files`));
    }

    const judge = (position: number, worlds: Record<PackageFormat, World>): CheckedPackage => {
      const file = paths[position]!;
      if (damages.has(position)) {
        return {
          file,
          name: null,
          version: null,
          format: null,
          problems: [damage(damages.get(position)!)],
          accepted: [],
          diagnostics: [],
        };
      }
      const inspection = load<Inspection>(`${position}`);
      const {
        format,
        record: { name, version },
      } = inspection;
      const all = problemsOf(new Subject(inspection, worlds[format]), unused);
      const accepted = listener.baseline?.accepted(name, all, listener.acceptsAll ?? false) ?? [];
      const diagnostics = inspection.diagnostics.filter(({ message }) => !said.has(message));
      return {
        file,
        name,
        version,
        format,
        problems: all.filter((one) => !accepted.includes(one)),
        accepted,
        diagnostics,
      };
    };
    let next = 0;
    const libraries = (universe: Universe): LibraryPackages =>
      new LibraryPackages(analysis.indexes.dpkg, universe, options.downloadSymbols ?? false);
    await analysis.indexes.withPackages(async (sets) => {
      const worlds = {
        deb: worldOf('deb', sets, given, libraries),
        rpm: worldOf('rpm', sets, given, libraries),
      };
      const failures = await libraries(worlds.deb.universe).download(
        given.linked,
        analysis.workspace.host.root,
      );
      failures.forEach((failure) => analysis.warn(failure));
      for (; next < paths.length; next++) listener.checked(judge(next, worlds));
    });
  });
  main.warnings().forEach((warning) => analysis.warn(warning));
  const distinct = new Map(analysis.diagnostics.map((one) => [`${one.file} ${one.message}`, one]));
  return [...distinct.values(), ...((!listener.acceptsAll && listener.baseline?.diagnostics()) || [])];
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
    checked: (result) => checked.push(result),
    baseline: options.baseline === undefined ? undefined : Baseline.read(options.baseline),
  });
  return { schema: 1, checked, diagnostics };
}
