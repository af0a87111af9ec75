/** Looks for the libraries of a package's files as ld.so(8) does. */
import type { Context, InputFile, Load } from '../../method.js';
import { getOrCreate, groupBy } from '../../model/collections.js';
import { baseName, folderOf, tidyPath, usrTwin } from '../../model/paths.js';
import { type ElfInfo, readElf } from './dynamic.js';
import { standardFolders } from './machines.js';

/** What is found of one library. */
export type Search = Pick<Load, 'own' | 'folders' | 'copies' | 'cause'>;

/** What lies where the loader looks is there for any program. */
export const PUBLIC_LIBRARY =
  /^(?:\/usr(?:\/local)?)?\/lib(?:32|64|x32)?(?:\/\w+-linux-\w+)?\/[^/]+\.so(?:\.[^/]*)?$/;

/** A file in a running program. */
interface Loaded {
  path: string;
  elf: ElfInfo;
  /** What `$ORIGIN` is. For a library, links to it are not followed. */
  origin: string;
  /** The DT_RPATH folders of the files that led to it. */
  inherited: readonly string[];
}

/** Each folder may have builds for newer processors below it, which the loader prefers. */
const withoutHwcaps = (folder: string): string => folder.replace(/\/glibc-hwcaps\/[^/]+$/, '');

const withOrigin = (path: string, origin: string): string => path.replace(/\$\{?ORIGIN\}?/g, () => origin);

/** A relative folder depends on where the user stands, so nothing can be expected there. */
export function runFolders(elf: ElfInfo, origin: string): string[] {
  return elf.runPaths
    .map((path) => withOrigin(path, origin))
    .filter((path) => /^\/[^*?[]*$/.test(path))
    .flatMap((path) =>
      /\$\{?LIB\b/.test(path)
        ? standardFolders(elf)
            .filter((folder) => folder.startsWith('/lib'))
            .map((folder) => path.replace(/\$\{?LIB\}?/g, folder.slice(1)))
        : path.replace(/\$\{?PLATFORM\}?/g, '*'),
    );
}

/** The folders that the package adds to the loader's cache. */
export function configuredFolders(files: readonly InputFile[]): string[] {
  return files
    .filter(({ path, kind }) => kind === 'text' && /^\/etc\/ld\.so\.conf\.d\/[^/]+\.conf$/.test(path))
    .flatMap((file) => file.textSync().match(/^\s*\/[^\s#]*/gm) ?? [])
    .map((folder) => tidyPath(folder.trim()));
}

export class Loader {
  private readonly infos = new Map<string, ElfInfo | undefined>();
  private readonly byName: Map<string, string[]>;
  private readonly configured: string[];
  private readonly expanded = new Map<string, string[]>();
  /** For each file and library: what each program that loads the file finds. */
  private readonly results = new Map<string, Map<string, { search: Search; start: string }[]>>();

  constructor(private readonly context: Context) {
    const { files, buildroot } = context;
    const paths = files.map(({ path }) => path).filter((path) => this.infoOf(path));
    const names = paths.flatMap((path) =>
      [...new Set([baseName(path), this.infoOf(path)!.soname])].map((name) => ({ name, path })),
    );
    this.byName = new Map(
      Array.from(
        groupBy(names, ({ name = '' }) => name),
        ([name, all]) => [name, all.map(({ path }) => path)],
      ),
    );
    const tables = buildroot.glob('/etc/ld.so.conf.d/*').flatMap((path) => buildroot.open(path) ?? []);
    this.configured = configuredFolders(tables);

    const isProgram = (path: string): boolean =>
      this.infoOf(path)!.hasInterpreter && !this.infoOf(path)!.soname;
    for (const path of paths) if (isProgram(path)) this.start(path, false);
    for (const path of paths) {
      if (PUBLIC_LIBRARY.test(path) && !this.results.has(path)) this.start(path, false);
    }
    for (const path of paths) if (!this.results.has(path)) this.start(path, true);
  }

  /** Undefined for what is no sound ELF file. Its own turn reports why. */
  infoOf(path: string): ElfInfo | undefined {
    return getOrCreate(this.infos, path, () => {
      const file = this.context.buildroot.open(path);
      try {
        return file?.kind === 'elf' ? file.parse(readElf) : undefined;
      } catch {
        return undefined;
      }
    });
  }

  /** The different outcomes, each with the programs in which it comes about. */
  searches(path: string, name: string): { search: Search; starts: string[] }[] {
    const all = this.results.get(path)?.get(name) ?? [];
    const alike = groupBy(all, ({ search }) => search.own ?? `${search.folders}`);
    return Array.from(alike.values(), (same) => ({
      search: same[0]!.search,
      starts: same.map(({ start }) => start),
    }));
  }

  /** The package's files of that name that would fit into the same program. */
  copiesOf(name: string, elf: ElfInfo): string[] {
    return (this.byName.get(name) ?? []).filter((path) => this.fits(path, elf));
  }

  /** Breadth first, and each name once. An add-on runs in a program that may have loaded any of the package's libraries. */
  private start(start: string, isAddOn: boolean): void {
    const known = new Map<string, Search>();
    const queue: Loaded[] = [
      { path: start, elf: this.infoOf(start)!, origin: folderOf(start), inherited: [] },
    ];
    const seen = new Set([start]);
    for (const loaded of queue) {
      const { path, elf, origin } = loaded;
      if (elf.soname && !known.has(elf.soname)) known.set(elf.soname, { own: path });
      const results = getOrCreate(this.results, path, () => new Map());
      const inherited = elf.hasRunPath ? loaded.inherited : [...runFolders(elf, origin), ...loaded.inherited];
      for (const name of elf.needed) {
        const search = getOrCreate(known, name, () => {
          const { found, ...rest } = this.search(
            name,
            elf,
            origin,
            elf.hasRunPath ? runFolders(elf, origin) : inherited,
          );
          // A launcher may yet lead to a copy, so its libraries are looked for too.
          const next = found ?? rest.copies?.[0];
          const real = next && this.context.buildroot.open(next)!.path;
          if (real && !seen.has(real)) {
            seen.add(real);
            queue.push({ path: real, elf: this.infoOf(real)!, origin: folderOf(next), inherited });
          }
          return real && (found || isAddOn) ? { own: real } : rest;
        });
        getOrCreate(results, name, () => []).push({ search, start });
      }
    }
  }

  private search(
    name: string,
    elf: ElfInfo,
    origin: string,
    own: readonly string[],
  ): Search & { found?: string } {
    const { buildroot } = this.context;
    if (name.includes('/')) {
      const path = withOrigin(name, origin);
      if (!path.startsWith('/')) return { folders: [] };
      return this.fits(path, elf) ? { found: path } : { folders: [folderOf(tidyPath(path))] };
    }
    const { builtIn, cached } = this.systemFolders(elf);
    const copies = this.copiesOf(name, elf);
    const foldersOf = (glob: string): string[] =>
      glob.includes('*') ? getOrCreate(this.expanded, glob, () => buildroot.glob(glob)) : [glob];
    const folders: string[] = [];
    const { runsLdconfig } = this.context;
    const holds = (glob: string, copy: string): boolean =>
      foldersOf(glob).includes(withoutHwcaps(folderOf(copy)));
    const searched = [...own, ...(runsLdconfig ? cached : builtIn)];
    for (const glob of new Set([...own, ...cached, ...standardFolders(elf)])) {
      const paths = foldersOf(glob).map((folder) => `${folder}/${name}`);
      const found =
        paths.find((path) => this.fits(path, elf)) ??
        // ldconfig makes the link of a soname. /lib and /usr/lib may be one folder.
        copies.find(
          (copy) =>
            ((baseName(copy) === name || (runsLdconfig && cached.includes(glob))) && holds(glob, copy)) ||
            paths.includes(usrTwin(copy) ?? ''),
        );
      if (found && searched.includes(glob)) return { found };
      // A file of another class or machine is passed over.
      if (!paths.some((path) => buildroot.open(path))) folders.push(tidyPath(glob));
    }
    const waiting = copies.find((copy) => cached.some((glob) => holds(glob, copy)));
    const cause =
      waiting &&
      `${waiting} is found only once ldconfig has run: add the trigger 'activate-noawait ldconfig'`;
    return { folders: [...new Set(folders)], copies, cause };
  }

  /** The folders that the loader searches by itself, and those that it knows from ldconfig's cache. */
  private systemFolders(elf: ElfInfo): { builtIn: readonly string[]; cached: readonly string[] } {
    const { packageFormat, architecture = '' } = this.context;
    const all = standardFolders(elf);
    const isOfOthers = (folder: string): boolean =>
      packageFormat === 'deb'
        ? folder.endsWith('/lib64') && !/^(?:i386|x32)$/.test(architecture)
        : packageFormat === 'rpm' && folder.includes('*');
    const builtIn = all.filter((folder) => !isOfOthers(folder));
    const local = builtIn.flatMap((folder) => (folder.startsWith('/lib') ? `/usr/local${folder}` : []));
    return { builtIn, cached: [...this.configured, ...local, ...builtIn] };
  }

  private fits(path: string, { is64, machine }: ElfInfo): boolean {
    const other = this.infoOf(path);
    return other?.type === 'shared' && other.is64 === is64 && other.machine === machine;
  }
}
