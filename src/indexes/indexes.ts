import { getOrCreate } from '../model/collections.js';
import { DamagedStore, UsageError } from '../model/errors.js';
import { type PackageFormat, type PackageSet, isNeutral } from '../model/package.js';
import { withoutSecrets } from '../model/text.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import { stat } from '../system/files.js';
import type { Tree } from '../system/tree.js';
import { withCachedCommands } from './dpkg-commands.js';
import { DpkgDatabase } from './dpkg-database.js';
import { dpkgIndex } from './dpkg.js';
import { loadedIndex } from './loaded-index.js';
import { type Answer, type PackageIndex, type Query, isOpenEnded } from './package-index.js';
import type { IndexHooks } from './repository-names.js';

const REPOSITORY_NAME = /^(?:apt$|dnf$|zypper$|deb\s|(?:https?|file):\/\/)/;

const NOTHING: Answer = { source: 'repository', owners: new Map(), isEmpty: true };

interface Entry {
  /** What the user called it. Undefined for what `auto` stands for. */
  name?: string;
  index: PackageIndex;
  /** It is asked only if those before it leave a question open, and its faults are only warnings. */
  isFallback?: boolean;
  isRepository?: boolean;
  /** The form for a run that asks it many times, if that is not `loadedIndex`. */
  loaded?: PackageIndex;
}

/** Lets the analyses of many packages, in this process or in others, ask one set of indexes. */
export interface IndexLink {
  entries: Pick<Entry, 'isFallback' | 'isRepository'>[];
  essential: string[];
  ask(position: number, query: Query): Promise<Answer | undefined>;
  versionOf(name: string, architecture: string | undefined): Promise<string | undefined>;
}

/** An index whose code is loaded when it is first asked. */
function lazy(load: () => Promise<PackageIndex | undefined>): PackageIndex {
  let index: ReturnType<typeof load> | undefined;
  return {
    packages: async (...args) => (await (index ??= load()))?.packages?.(...args),
    query: async (query) => (await (index ??= load()))?.query(query) ?? NOTHING,
  };
}

/** The package indexes that the user named, in order. None is read until something is asked. */
export class Indexes {
  readonly dpkg: DpkgDatabase;
  private readonly entries: Entry[] = [];
  private answers: Answer[] = [];
  /** That of the built package for which they are asked, unless it is for all. */
  readonly architecture: string | undefined;
  private remote: IndexLink | undefined;
  private readonly versions = new Map<string, Promise<string | undefined>>();
  private installedEssential: string[] | undefined;

  private constructor(
    readonly host: Tree,
    private readonly hooks: IndexHooks,
    architecture?: string,
  ) {
    this.architecture = architecture === undefined || isNeutral(architecture) ? undefined : architecture;
    this.dpkg = new DpkgDatabase(host);
  }

  /** A name that stands for nothing is a UsageError. */
  static async open(
    host: Tree,
    names: readonly string[] | undefined,
    hooks: IndexHooks,
    architecture?: string,
  ): Promise<Indexes> {
    const indexes = new Indexes(host, hooks, architecture);
    for (const name of names?.length ? names : ['auto']) {
      indexes.entries.push(...(await indexes.entriesOf(name)));
    }
    return indexes;
  }

  static none(host: Tree, architecture?: string): Indexes {
    return new Indexes(host, { warn: () => {} }, architecture);
  }

  static over(host: Tree, link: IndexLink, architecture: string | undefined): Indexes {
    const { entries, essential, ask } = link;
    const indexes = Indexes.none(host, architecture);
    indexes.remote = link;
    indexes.installedEssential = essential;
    for (const [position, entry] of entries.entries()) {
      indexes.entries.push({
        ...entry,
        index: { query: async (query) => (await ask(position, query)) ?? NOTHING },
      });
    }
    return indexes;
  }

  link(isForMany: boolean): IndexLink {
    const entries = this.entries.map((entry) =>
      isForMany && !entry.isRepository
        ? { ...entry, index: entry.loaded ?? loadedIndex(entry.index) }
        : entry,
    );
    return {
      entries: entries.map(({ isFallback, isRepository }) => ({ isFallback, isRepository })),
      essential: [...this.essential()],
      ask: (position, query) => this.ask(entries[position]!, query),
      versionOf: (name, architecture) => this.versionOf(name, architecture),
    };
  }

  /** The newest version of a package, in the first index that has it. */
  versionOf(name: string, architecture = this.architecture): Promise<string | undefined> {
    return getOrCreate(this.versions, `${name} ${architecture}`, async () => {
      if (this.remote) return this.remote.versionOf(name, architecture);
      for (const entry of this.entries) {
        const set = await this.tolerating(entry, async () => entry.index.packages?.(false, architecture));
        const versions = set?.packages(name).map(({ version }) => version) ?? [];
        if (versions.length > 0) return versions.sort(DIALECTS[set!.summary.format].compare).at(-1);
      }
      return undefined;
    });
  }

  /** What they know of a format, without the lists of an apt repository for any other. */
  async summaries(
    format: PackageFormat,
    architecture: string | undefined,
  ): Promise<(Partial<PackageSet['summary']> | undefined)[]> {
    const summaries = [];
    for (const entry of this.entries) {
      const { index } = entry;
      const isOther = (index.format ?? format) !== format;
      const set = isOther
        ? undefined
        : await this.tolerating(entry, async () => index.packages?.(false, architecture));
      // A contents index says nothing of itself.
      if (set || index.format || entry.name) {
        summaries.push(set?.summary ?? (index.format && { format: index.format }));
      }
    }
    return summaries;
  }

  /** The formats of those that have answered with anything. */
  get formats(): PackageFormat[] {
    return this.answers.flatMap(({ format, owners }) => (format && owners.size > 0 ? format : []));
  }

  /** Whether none of the indexes that were asked knows any package. */
  get areEmpty(): boolean {
    return this.answers.every(({ isEmpty }) => isEmpty);
  }

  /** Whether any of them could tell that no package at all ships a path. */
  get mayHaveRepository(): boolean {
    return this.entries.some(({ isRepository }) => isRepository);
  }

  /** Whether those that were asked know the files of a release, and not only those of one system or of a vendor. */
  get haveFileLists(): boolean {
    const lists = this.answers.filter(
      ({ source, isEmpty }) => !isEmpty && source !== 'dpkg' && source !== 'rpmdb',
    );
    const isBase = ({ essential }: Answer): boolean => !!essential?.length;
    const whole = lists.filter(({ lacksFiles }) => !lacksFiles);
    return lists.some(isBase)
      ? whole.some((one) => isBase(one) || one.source === 'contents index')
      : whole.length > 0;
  }

  /** Whether the user has named a repository. */
  get namesRepository(): boolean {
    return this.entries.some(({ isRepository, isFallback }) => isRepository && !isFallback);
  }

  /** Whether a repository was among those asked. */
  get haveRepository(): boolean {
    return this.answers.some(({ unshipped }) => unshipped);
  }

  /** The packages that every Debian system has, as far as the database and the repositories asked tell. */
  essential(): Set<string> {
    const installed = (this.installedEssential ??= this.dpkg
      .packages()
      .flatMap(({ name, essential }) => (essential ? [name] : [])));
    return new Set([...installed, ...this.answers.flatMap(({ essential }) => essential ?? [])]);
  }

  async packages(
    architecture: string | undefined,
    rebuild: boolean,
    format?: PackageFormat,
  ): Promise<PackageSet[]> {
    const sets: (PackageSet | undefined)[] = [];
    for (const entry of this.entries) {
      if (format && (entry.index.format ?? format) !== format) continue;
      sets.push(await this.tolerating(entry, async () => entry.index.packages?.(rebuild, architecture)));
    }
    return sets.filter((set) => set !== undefined);
  }

  /** Without the repositories, whose lists take seconds to read. */
  async installedPackages(): Promise<PackageSet[]> {
    const sets = await Promise.all(
      this.entries.map(({ index, isRepository }) => (isRepository ? undefined : index.packages?.(false))),
    );
    return sets.filter((set) => set !== undefined);
  }

  /** Lends `use` the packages of the indexes. Damage to a cache shows only in use, which then begins anew. */
  async withPackages<T>(use: (sets: PackageSet[]) => T | Promise<T>): Promise<T> {
    const attempt = async (rebuild: boolean): Promise<T> =>
      use(await this.packages(this.architecture, rebuild));
    return attempt(false).catch((error: Error) =>
      error instanceof DamagedStore ? attempt(true) : Promise.reject(error),
    );
  }

  /** `isSettled` says whether the answers so far leave nothing to ask a fallback. */
  async query(query: Query, isSettled: (answers: Answer[]) => boolean): Promise<Answer[]> {
    if (query.paths.size === 0 && !isOpenEnded(query)) return [];
    const answers: Answer[] = (this.answers = []);
    for (const entry of this.entries) {
      const answer =
        entry.isFallback && isSettled(answers)
          ? undefined
          : await this.ask(entry, { ...query, architecture: this.architecture });
      if (answer) answers.push(answer);
    }
    return answers;
  }

  private async ask(entry: Entry, query: Query): Promise<Answer | undefined> {
    const started = Date.now();
    const answer = await this.tolerating(entry, () => entry.index.query(query));
    const shown = entry.name && withoutSecrets(entry.name);
    if (answer?.isEmpty && shown) this.hooks.warn(`the index ${shown} is empty`);
    if (answer && !answer.isEmpty) {
      this.hooks.log?.(3, `index ${shown ?? 'auto'}: read as ${answer.source} in ${Date.now() - started} ms`);
    }
    return answer;
  }

  private async tolerating<T>({ isFallback }: Entry, ask: () => Promise<T>): Promise<T | undefined> {
    try {
      return await ask();
    } catch (error) {
      if (!isFallback || !(error instanceof UsageError)) throw error;
      return void this.hooks.warn(`${error.message}; the host's repository lists are not used`);
    }
  }

  private async entriesOf(name: string): Promise<Entry[]> {
    const { host, dpkg, hooks } = this;
    const rpm = async (optional: boolean): Promise<PackageIndex> =>
      (await import('./rpm.js')).rpmIndex(host, optional);
    const installed = host.root === '/' ? withCachedCommands(dpkgIndex(dpkg, host)) : dpkgIndex(dpkg, host);
    if (name === 'auto') {
      // Each system may have the other's tool, with an empty database.
      const database = lazy(async () => (dpkg.hasPackages() ? installed : rpm(true)));
      const lists = lazy(async () => (await import('./repository-names.js')).hostRepository(host, hooks));
      return [{ index: database }, { index: lists, isFallback: true, isRepository: true }];
    }
    if (name === 'rpm') return [{ name, index: lazy(() => rpm(false)) }];
    if (name === 'dpkg') {
      if (host.find('/var/lib/dpkg/status')) return [{ name, index: installed }];
      throw new UsageError(`there is no dpkg database in ${host.diskPath('/var/lib/dpkg')}`);
    }
    const stats = stat(name);
    if (stats && !stats.isDirectory()) {
      const listed = (await import('./repository-files.js')).repositoriesListedIn(name, host);
      if (listed) return (await Promise.all(listed.map((one) => this.entriesOf(one)))).flat();
      const index = lazy(async () => (await import('./contents.js')).contentsIndex(name));
      return [
        { name, index, loaded: lazy(async () => (await import('./contents.js')).loadedContentsIndex(name)) },
      ];
    }
    if (!stats && !REPOSITORY_NAME.test(name)) {
      throw new UsageError(
        `the index ${withoutSecrets(name)} is neither rpm, dpkg, auto, apt, dnf, zypper, a URL, a 'deb' line, a folder nor a file`,
      );
    }
    return [
      {
        name,
        index: (await import('./repository-names.js')).namedRepository(name, host, hooks),
        isRepository: true,
      },
    ];
  }
}
