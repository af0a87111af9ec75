/** From all that the package's processes have touched to what the package itself uses. */
import { classify, ClassifiedFile } from '../core/file.js';
import { type ElfInfo, readElf } from '../formats/elf/dynamic.js';
import { PUBLIC_LIBRARY } from '../formats/elf/loader.js';
import { MODULE_FOLDERS, SCANNED_METADATA } from '../languages/conventions.js';
import { getOrCreate, groupBy } from '../model/collections.js';
import { LIMITS } from '../model/limits.js';
import { baseName, folderOf, tidyPath } from '../model/paths.js';
import { compareBytes } from '../model/text.js';
import { readRange, realPath, stat } from '../system/files.js';
import { type Installed, commandFolders, foldersOf } from './installed.js';
import type { OwnFiles } from './own-files.js';
import type { Activity } from './processes.js';

export interface Used {
  /** The package's program. */
  file: string;
  /** A command, a soname or a path. */
  thing: string;
  /** The files that stand for it on this machine, and their package. */
  paths: string[];
  owner: string | undefined;
}

/** What the C library and the toolkits read for every program: locales, name services, fonts and themes. */
const AMBIENT =
  /\/(?:locale|gconv|zoneinfo|terminfo|fonts|fontconfig|icons|themes|mime)\/|\/libnss_|\/locale\.alias$|^\/etc\/(?:nsswitch\.conf|host\.conf|gai\.conf|services|protocols|localtime)$/;
/** Of more files from one package, one stands for all. */
const MOST_FILES = 8;
const SHORTEST_NAME = 6;

const isModule = (path: string): boolean => MODULE_FOLDERS.some(([pattern]) => pattern.test(path));
const byDepth = (a: string, b: string): number =>
  a.split('/').length - b.split('/').length || compareBytes(a, b);

export class Things {
  private readonly elves = new Map<string, ElfInfo | undefined>();
  private readonly contents = new Map<string, Buffer>();

  constructor(
    private readonly own: OwnFiles,
    private readonly installed: Installed,
  ) {}

  of(activity: Activity): Used[] {
    return [...this.commands(activity), ...this.files(activity)];
  }

  private commands({ file, executed }: Activity): Used[] {
    return [...executed].flatMap((given) => {
      const [path, found] = [tidyPath(given), this.installed.find(given)];
      const isOnPath = commandFolders().includes(folderOf(path));
      const thing = isOnPath ? baseName(path) : found?.path;
      return thing === undefined ? [] : { file, thing, paths: [given], owner: found?.owner };
    });
  }

  private files({ file, program, opened, startUp }: Activity): Used[] {
    const { installed } = this;
    const isOwn = (path: string): boolean => this.own.installedPath(realPath(path)) !== undefined;
    const loaded = [program, ...startUp, ...opened].filter((path) => this.elf(path));
    const [ours, theirs] = [loaded.filter(isOwn), loaded.filter((path) => !isOwn(path))];
    const linkedBy = (paths: string[]): Set<string> =>
      new Set(paths.flatMap((path) => this.elf(path)!.needed));
    const [direct, indirect] = [linkedBy(ours), linkedBy(theirs)];
    const preloaded = (process.env.LD_PRELOAD ?? '').split(/[\s:]/).map(baseName);
    const ofInterpreter = isOwn(program) ? [] : installed.comingWith(installed.find(program)?.owner ?? '');
    // A library opens by name what it loads or reads for itself.
    const isNamedByLibrary = (path: string): boolean =>
      !isModule(path) &&
      baseName(path).length >= SHORTEST_NAME &&
      theirs.some((other) => other !== path && other !== program && this.names(other, path)) &&
      !ours.some((one) => this.names(one, path));

    const all = [...opened].flatMap((path): (Used & { isLinked: boolean }) | [] => {
      const [name, found] = [baseName(path), installed.find(path, !this.elf(path))];
      const isLinked = direct.has(name);
      if (
        isOwn(path) ||
        (!isLinked &&
          (indirect.has(name) ||
            preloaded.includes(name) ||
            AMBIENT.test(path) ||
            SCANNED_METADATA.test(path)))
      ) {
        return [];
      }
      const isSought =
        !found && ['/usr/local/lib', ...foldersOf('LD_LIBRARY_PATH')].includes(folderOf(tidyPath(path)));
      const isSoname = this.elf(path) && (isLinked || isSought || PUBLIC_LIBRARY.test(found?.path ?? ''));
      const thing = isSoname ? name : found?.path;
      if (
        thing === undefined ||
        (!isLinked && (ofInterpreter.includes(found?.owner ?? '') || isNamedByLibrary(path)))
      ) {
        return [];
      }
      return { file, thing, paths: [path], owner: found?.owner, isLinked };
    });
    // What a library or a module in use depends on is its business.
    const inUse = new Set(
      [...theirs, ...[...opened].filter((path) => isModule(path) && !isOwn(path))].flatMap(
        (path) => installed.find(path)?.owner ?? [],
      ),
    );
    const isBrought = (owner: string): boolean =>
      [...inUse].some(
        (other) => installed.broughtBy(other).has(owner) && !installed.broughtBy(owner).has(other),
      );
    const kept = all.filter(({ owner, isLinked }) => isLinked || owner === undefined || !isBrought(owner));
    return [...groupBy(kept, ({ owner, thing }) => (thing.startsWith('/') ? owner : thing)).values()].flatMap(
      (same) => {
        if (same.length <= MOST_FILES && !same.some(({ thing }) => isModule(thing))) return same;
        const [first] = same.toSorted(
          (a, b) => +isModule(b.thing) - +isModule(a.thing) || byDepth(a.thing, b.thing),
        );
        return { ...first!, paths: same.flatMap(({ paths }) => paths) };
      },
    );
  }

  private elf(path: string): ElfInfo | undefined {
    return getOrCreate(this.elves, path, () => {
      try {
        const facts = classify(path, realPath(path), stat(path)!);
        return facts?.kind === 'elf' ? new ClassifiedFile(facts).parse(readElf) : undefined;
      } catch {
        return undefined; // It was only read as data.
      }
    });
  }

  private names(binary: string, path: string): boolean {
    const bytes = getOrCreate(this.contents, binary, () =>
      readRange(realPath(binary), 0, Math.min(stat(binary)!.size, LIMITS.textSize)),
    );
    return bytes.includes(`${baseName(path)}\0`);
  }
}
