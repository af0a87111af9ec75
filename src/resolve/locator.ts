import { getOrCreate, groupBy } from '../model/collections.js';
import type { Provider } from '../model/observation.js';
import { PRIMARY_PATH, type PackageFormat } from '../model/package.js';
import { COMMAND_FOLDERS, baseName, folderOf, isSystemShell, usrTwin, withUsrTwin } from '../model/paths.js';
import type { Source } from '../model/report.js';
import { compareBytes } from '../model/text.js';
import { DIALECTS } from '../packages/relations/dialects.js';
import { type Matcher, globMatcher } from '../system/glob.js';
import type { Tree } from '../system/tree.js';
import type { Indexes } from '../indexes/indexes.js';
import type { Answer, Ownership } from '../indexes/package-index.js';
import { rootOf, stemOf } from '../indexes/sought-files.js';

export interface Location {
  /** Undefined for a capability that a repository lists without its file. */
  path?: string;
  via: Source;
  ownership?: Ownership;
  /** The index is of the other package format. */
  isForeign?: boolean;
}

export interface LocatorSettings {
  buildroot?: Tree;
  host: Tree;
  indexes: Indexes;
  /** Searched for commands before the standard folders. */
  path?: readonly string[];
  /** That of the package for which dependencies are written. A contents index is taken to list such packages. */
  format?: PackageFormat;
  /** An index of the other format tells only paths, and none of its names. */
  hidesForeignNames?: boolean;
}

const SBIN_FIRST = ['/sbin', '/bin', '/usr/sbin', '/usr/bin', '/usr/games'];

/** Where else an rpm lists a file: /bin is a link into /usr, sbin one to bin since Fedora 42, and Red Hat's init.d one to rc.d/init.d. */
function mergedPaths(path: string): string[] {
  const inBin = path.replace(/^(?:\/usr)?\/sbin\//, '/usr/bin/');
  const inRcD = path.replace(/^\/etc\/(?=(?:init|rc\d)\.d\/|rc\.local$)/, '/etc/rc.d/');
  return [usrTwin(path) ?? path, inBin, inRcD].filter((other) => other !== path);
}

function keyOf(name: string, { file, folders }: Provider): string {
  return `${name}\0${file}\0${folders.join('\0')}`;
}

/** Finds commands and files in the buildroot, else in the indexes. Ask for everything, `load`, then look up. */
export class Locator {
  private readonly paths = new Set<string>();
  private readonly asked = {
    commands: new Set<string>(),
    paths: new Set<string>(),
    capabilities: new Map<string, [name: string, provider: Provider]>(),
  };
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
    if (this.asked.commands.has(name)) return;
    this.asked.commands.add(name);
    this.askFolders(name);
  }

  askPath(path: string): void {
    if (this.asked.paths.has(path)) return;
    this.asked.paths.add(path);
    for (const spelling of [...this.spellings(path), ...mergedPaths(path)]) this.paths.add(spelling);
    if (COMMAND_FOLDERS.includes(folderOf(path))) this.askFolders(baseName(path));
  }

  /** For `isUnshipped` and `listedPath`. */
  askIfShipped(path: string): void {
    if (this.settings.indexes.mayHaveRepository || mergedPaths(path).length > 0) this.askPath(path);
  }

  /** `name` is the capability without its version. */
  askProvider(name: string, provider: Provider): void {
    this.asked.capabilities.set(keyOf(name, provider), [name, provider]);
  }

  async load(): Promise<void> {
    const { commands, paths } = this.asked;
    const capabilities = [...this.asked.capabilities.values()];
    const query = {
      paths: this.paths,
      providers: capabilities.map(([, provider]) => provider),
      capabilities: new Set(capabilities.map(([name]) => name)),
    };
    const isSettled = (answers: Answer[]): boolean => {
      this.adopt(answers);
      return (
        [...commands].every((name) => this.command(name, false)) &&
        [...paths].every((path) => this.file(path)) &&
        capabilities.every(([name, provider]) => (this.provider(name, provider)?.via ?? 'host') !== 'host')
      );
    };
    this.adopt(await this.settings.indexes.query(query, isSettled));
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
    return (
      this.ownFile(path) ?? this.inIndexes((answer) => this.listings(path, answer)) ?? this.unlisted(path)
    );
  }

  ownFile(path: string): Location | undefined {
    return this.inBuildroot(path) ?? this.inBuildroot(usrTwin(path) ?? path);
  }

  /** How to require a file. dnf matches a path letter by letter, whatever links lead from /bin to /usr/bin. */
  listedPath(path: string): string {
    if (isSystemShell(path)) return path;
    const found = this.inIndexes((answer) => (this.listsRpms(answer) ? this.listings(path, answer) : []));
    return found?.path ?? path;
  }

  /** The packages to require in place of a path that dnf does not know, as it loads no file lists. */
  ownersInPlaceOf(path: string): string[] {
    if (PRIMARY_PATH.test(path)) return [];
    const found = this.inIndexes((answer) => (this.listsRpms(answer) ? [path] : []));
    return found?.ownership?.packages ?? [];
  }

  /** Whether a repository was asked, and neither it nor any other index has the path. */
  isUnshipped(path: string): boolean {
    return this.answers.some(({ unshipped }) => unshipped?.has(path)) && !this.file(path);
  }

  provider(name: string, provider: Provider): Location | undefined {
    const { file, folders } = provider;
    return getOrCreate(this.providers, keyOf(name, provider), () => {
      const { buildroot, host } = this.settings;
      const below = (tree: Tree): string | undefined =>
        folders
          .flatMap((glob) => getOrCreate(this.expanded, `${tree.root}\0${glob}`, () => tree.glob(glob)))
          .flatMap((folder) => (file.includes('*') ? tree.glob(`${folder}/${file}`) : `${folder}/${file}`))
          .find((path) => rootOf(path, file) !== undefined && tree.find(path, false));
      const own = buildroot && below(buildroot);
      if (own) return this.inBuildroot(own);
      const owned = this.inIndexes((answer) => [...this.pathsOf(provider, answer), name]);
      const loose = owned ? undefined : below(host);
      return loose ? { path: loose, via: 'host' } : owned;
    });
  }

  /** Every package that has the file in any of its folders. */
  allOwners(provider: Provider): string[] {
    return this.answers.flatMap((answer) =>
      this.pathsOf(provider, answer).flatMap((path) => answer.owners.get(path)!.packages),
    );
  }

  private pathsOf({ file, folders }: Provider, { byName }: (typeof this.answers)[number]): string[] {
    const paths = (byName.get(stemOf(file)) ?? [])
      .filter((path) => rootOf(path, file) !== undefined)
      .sort(compareBytes);
    // Of several versions, the newest is taken.
    if (file.includes('-*')) paths.reverse();
    return folders.flatMap((glob) =>
      paths.filter((path) =>
        getOrCreate(this.matchers, glob, () => globMatcher([glob]))(rootOf(path, file)!),
      ),
    );
  }

  private askFolders(name: string): void {
    for (const folder of this.folders[0]) this.paths.add(`${folder}/${name}`);
  }

  private adopt(answers: readonly Answer[]): void {
    const isLate = (answer: Answer): number => +(!!this.settings.hidesForeignNames && this.isForeign(answer));
    this.answers = answers
      .toSorted((a, b) => isLate(a) - isLate(b))
      .map((answer) => ({
        ...answer,
        byName: groupBy(answer.owners.keys(), stemOf),
      }));
    for (const found of [...this.commands, this.providers]) found.clear();
  }

  private unlisted(path: string): Location | undefined {
    if (!COMMAND_FOLDERS.includes(folderOf(path))) return undefined;
    const candidates = COMMAND_FOLDERS.map((folder) => `${folder}/${baseName(path)}`);
    const found = this.inIndexes(({ owners }) => candidates.filter((other) => owners.get(other)?.unlisted));
    return found && { ...found, path };
  }

  private isForeign({ format }: Answer): boolean {
    return format !== undefined && format !== (this.settings.format ?? format);
  }

  private listsRpms({ format = this.settings.format }: Answer): boolean {
    return format !== undefined && DIALECTS[format].hasCapabilities;
  }

  private listings(path: string, answer: Answer): string[] {
    return [...this.spellings(path), ...(this.listsRpms(answer) ? mergedPaths(path) : [])];
  }

  private spellings(path: string): string[] {
    const real = this.settings.host.resolve(path, false) ?? path;
    return [path, real].flatMap(withUsrTwin);
  }

  private inIndexes(candidates: (answer: (typeof this.answers)[number]) => string[]): Location | undefined {
    for (const answer of this.answers) {
      const key = candidates(answer).find((candidate) => answer.owners.has(candidate));
      if (!key) continue;
      const [path, via] = [key.startsWith('/') ? key : undefined, answer.source];
      if (!this.isForeign(answer)) return { path, via, ownership: answer.owners.get(key) };
      return this.settings.hidesForeignNames
        ? { path: path?.replace(/^(?=\/(?:s?bin|lib\w*)\/)/, '/usr'), via, isForeign: true }
        : { path, via, ownership: answer.owners.get(key), isForeign: true };
    }
    return undefined;
  }
}
