/** What a launcher or a unit puts on PATH or LD_LIBRARY_PATH holds for all that it starts. */
import { getOrCreate, groupBy } from '../model/collections.js';
import { PLAINLY, along } from '../model/facts.js';
import type { Observation } from '../model/observation.js';
import { COMMAND_FOLDERS, folderOf } from '../model/paths.js';
import type { Tree } from '../system/tree.js';
import { withFacts } from './with-facts.js';

type Setting = Extract<Observation, { kind: 'search-path' }>;
type Sought = Extract<Observation, { kind: 'command' | 'capability' | 'load' }>;

class SearchPaths {
  private readonly settings: Map<string, Setting[]>;
  /** For each file, those that start or load it. */
  private readonly starters = new Map<string, Set<string>>();
  private readonly entries = new Set<string>();
  private readonly hits = new Map<string, Map<string, string>>();
  private readonly bypasses = new Map<string, string[]>();

  constructor(
    settings: readonly Setting[],
    observations: readonly Observation[],
    private readonly buildroot: Tree,
  ) {
    this.settings = groupBy(settings, ({ variable }) => variable);
    for (const seen of observations) {
      if (seen.file === null) continue;
      const isEntry =
        seen.kind === 'role' ? ['service', 'application'].includes(seen.role) : 'scriptlet' in seen;
      if (isEntry) this.entries.add(seen.file);
      for (const path of this.targetsOf(seen)) {
        const found = buildroot.find(path, false)?.path;
        if (found && found !== seen.file) getOrCreate(this.starters, found, () => new Set()).add(seen.file);
      }
    }
  }

  /** With the package's own file where a setting leads to it, and as it was for the entries that have none. */
  apply(seen: Sought): Sought[] {
    const load = seen.facts?.load;
    const hits = this.hitsOf(seen);
    const [own] = hits.values();
    if (own === undefined) return [this.withForeignFolders(seen)];
    const found = withFacts(seen, load ? { load: { ...load, own } } : { onPath: own });
    const key = `${seen.file}\0${[...hits.keys()]}`;
    const others = getOrCreate(this.bypasses, key, () => this.entriesAround(seen.file!, hits));
    const ways = others.flatMap((file) =>
      (seen.facts?.ways ?? PLAINLY).map((way) => along({ steps: [{ file }] }, way)),
    );
    if (others.length === 0) return [found];
    return others.includes(seen.file!) ? [seen] : [found, withFacts(seen, { ways })];
  }

  private targetsOf(seen: Observation): readonly string[] {
    if (seen.kind === 'link') return [seen.to];
    if (
      seen.kind !== 'command' &&
      seen.kind !== 'path' &&
      seen.kind !== 'capability' &&
      seen.kind !== 'load'
    ) {
      return [];
    }
    const own = seen.facts?.load?.own ?? (seen.name.startsWith('/') ? seen.name : undefined);
    if (own !== undefined || seen.kind === 'path') return own ? [own] : [];
    const usual = seen.kind === 'command' ? COMMAND_FOLDERS.map((folder) => `${folder}/${seen.name}`) : [];
    return [...usual, ...this.hitsOf(seen).values()];
  }

  /** By the file that sets the variable, the package's file that is then found. */
  private hitsOf({ kind, name: given, facts: { load } = {} }: Sought): Map<string, string> {
    const [variable, name] = kind === 'command' ? ['PATH', given] : [load?.variable, load?.name];
    return getOrCreate(this.hits, `${variable} ${name} ${load?.copies}`, () => {
      const hits = new Map<string, string>();
      for (const { file, folders } of (variable && !name!.includes('/') && this.settings.get(variable)) ||
        []) {
        const paths = folders.flatMap((folder) =>
          folder.startsWith('**')
            ? (load?.copies ?? []).filter((copy) => folderOf(copy).endsWith(folder.slice(2)))
            : `${folder}/${name}`,
        );
        const found = paths
          .map((path) => this.buildroot.find(path, false))
          .find(
            (one) =>
              one && (one.stats.isSymbolicLink() || (load?.copies?.includes(one.path) ?? one.stats.isFile())),
          );
        if (found && !hits.has(file!)) hits.set(file!, found.path);
      }
      return hits;
    });
  }

  /** The entries that reach the file without passing any file that sets the variable. */
  private entriesAround(file: string, setters: ReadonlyMap<string, string>): string[] {
    const reached = new Set(setters.has(file) ? [] : [file]);
    for (const one of reached) {
      for (const starter of this.starters.get(one) ?? []) if (!setters.has(starter)) reached.add(starter);
    }
    return [...reached].filter(
      (one) => this.entries.has(one) || (COMMAND_FOLDERS.includes(folderOf(one)) && !this.starters.has(one)),
    );
  }

  /** A launcher may also name the folder of another package. */
  private withForeignFolders(seen: Sought): Sought {
    const load = seen.facts?.load;
    const settings = load?.variable === undefined ? undefined : this.settings.get(load.variable);
    if (!settings) return seen;
    const added = settings
      .flatMap(({ folders }) => folders)
      .filter((folder) => folder.startsWith('/') && !this.buildroot.find(`${folder}/${load!.name}`));
    const folders = [...new Set([...added, ...(load!.folders ?? [])])];
    const widened = withFacts(seen, { load: { ...load!, folders } });
    return widened.kind === 'capability' ? { ...widened, provider: { file: load!.name, folders } } : widened;
  }
}

/** The observations, with what the package's own search paths make of them. */
export function followSearchPaths(
  observations: readonly Observation[],
  buildroot: Tree | undefined,
): readonly Observation[] {
  const matters = (folder: string): boolean => !COMMAND_FOLDERS.includes(folder) && !!buildroot?.find(folder);
  const settings = observations
    .filter((seen) => seen.kind === 'search-path')
    .map((seen) => (seen.variable === 'PATH' ? { ...seen, folders: seen.folders.filter(matters) } : seen))
    .filter(({ folders }) => folders.length > 0);
  if (!buildroot || settings.length === 0) return observations;
  const paths = new SearchPaths(settings, observations, buildroot);
  return observations.flatMap((seen): Observation[] =>
    seen.kind === 'command' || seen.kind === 'load' || seen.kind === 'capability'
      ? paths.apply(seen)
      : [seen],
  );
}
