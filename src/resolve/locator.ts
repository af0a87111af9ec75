import { getOrCreate, groupBy } from '../model/collections.js';
import type { Provider } from '../model/observation.js';
import { COMMAND_FOLDERS, baseName, usrTwin } from '../model/paths.js';
import type { Log, Source } from '../model/report.js';
import { compareBytes } from '../model/text.js';
import { type Matcher, globMatcher } from '../system/glob.js';
import type { Tree } from '../system/tree.js';
import type { Answer, Indexes } from './indexes.js';
import type { Ownership } from './package-index.js';

export interface Location {
  path: string;
  via: Source;
  ownership?: Ownership;
}

export interface LocatorSettings {
  buildroot?: Tree;
  host: Tree;
  indexes: Indexes;
  /** Searched for commands before the standard folders. */
  path?: readonly string[];
  log?: Log;
}

const SBIN_FIRST = ['/sbin', '/bin', '/usr/sbin', '/usr/bin', '/usr/games'];

/** Finds commands and files in the buildroot, else in the indexes. Ask for everything, `load`, then look up. */
export class Locator {
  private readonly paths = new Set<string>();
  private readonly names = new Set<string>();
  private readonly folders: readonly [usual: string[], sbinFirst: string[]];
  private readonly commands = [
    new Map<string, Location | undefined>(),
    new Map<string, Location | undefined>(),
  ];
  private readonly packaged = new Map<string, Location | undefined>();
  private readonly providers = new Map<string, Location | undefined>();
  private readonly matchers = new Map<string, Matcher>();
  private readonly expanded = new Map<string, string[]>();
  private answers: (Answer & { byName: Map<string, string[]> })[] = [];

  constructor(private readonly settings: LocatorSettings) {
    const extra = (settings.path ?? []).map((folder) => folder.replace(/\/+$/, ''));
    this.folders = [
      [...extra, ...COMMAND_FOLDERS],
      [...extra, ...SBIN_FIRST],
    ];
  }

  askCommand(name: string): void {
    if (this.paths.has(`/usr/games/${name}`)) return;
    for (const folder of this.folders[0]) this.paths.add(`${folder}/${name}`);
  }

  askPath(path: string): void {
    for (const spelling of this.spellings(path)) this.paths.add(spelling);
  }

  askProvider({ file }: Provider): void {
    this.names.add(baseName(file));
  }

  async load(): Promise<void> {
    const matches = this.names.size > 0 ? (path: string) => this.names.has(baseName(path)) : undefined;
    const answers = await this.settings.indexes.query({ paths: this.paths, matches }, this.settings.log);
    this.answers = answers.map((answer) => ({ ...answer, byName: groupBy(answer.owners.keys(), baseName) }));
  }

  command(name: string, sbinFirst: boolean): Location | undefined {
    return getOrCreate(this.commands[+sbinFirst]!, name, () => {
      const candidates = this.folders[sbinFirst ? 1 : 0].map((folder) => `${folder}/${name}`);
      const isProgram = (path: string): boolean => !this.settings.buildroot?.find(path)?.stats.isDirectory();
      const own = candidates.find((path) => this.inBuildroot(path) && isProgram(path));
      return own ? this.inBuildroot(own) : this.inIndexes(() => candidates);
    });
  }

  inBuildroot(path: string): Location | undefined {
    return getOrCreate(this.packaged, path, () => {
      const found = this.settings.buildroot?.find(path, false);
      return found && { path: found.path, via: 'buildroot' };
    });
  }

  /** Who ships a file. Here /bin/cat and /usr/bin/cat are one file, even in the buildroot. */
  file(path: string): Location | undefined {
    const twin = usrTwin(path);
    return (
      this.inBuildroot(path) ??
      this.inIndexes(() => this.spellings(path)) ??
      (twin ? this.inBuildroot(twin) : undefined)
    );
  }

  provider({ file, folders }: Provider): Location | undefined {
    return getOrCreate(this.providers, `${file}\0${folders.join('\0')}`, () => {
      const { buildroot, host } = this.settings;
      const below = (tree: Tree): string | undefined =>
        folders
          .flatMap((glob) => getOrCreate(this.expanded, `${tree.root}\0${glob}`, () => tree.glob(glob)))
          .map((folder) => `${folder}/${file}`)
          .find((path) => tree.find(path, false));
      const own = buildroot && below(buildroot);
      if (own) return this.inBuildroot(own);
      const owned = this.inIndexes(({ byName }) => {
        const paths = (byName.get(baseName(file)) ?? [])
          .filter((path) => path.endsWith(`/${file}`))
          .sort(compareBytes);
        return folders.flatMap((glob) => {
          const matches = getOrCreate(this.matchers, glob, () => globMatcher([glob]));
          return paths.filter((path) => matches(path.slice(0, -file.length - 1)));
        });
      });
      const loose = owned ? undefined : below(host);
      return loose ? { path: loose, via: 'host' } : owned;
    });
  }

  private spellings(path: string): string[] {
    const real = this.settings.host.resolve(path, false) ?? path;
    return [path, real].flatMap((spelling) => [spelling, usrTwin(spelling) ?? spelling]);
  }

  private inIndexes(candidates: (answer: (typeof this.answers)[number]) => string[]): Location | undefined {
    for (const answer of this.answers) {
      const path = candidates(answer).find((candidate) => answer.owners.has(candidate));
      if (path) return { path, via: answer.source, ownership: answer.owners.get(path) };
    }
    return undefined;
  }
}
