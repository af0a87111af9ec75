/** The packages of this machine, as far as a run has touched their files. */
import type { Indexes } from '../indexes/indexes.js';
import { getOrCreate } from '../model/collections.js';
import { COMMAND_FOLDERS, baseName, folderOf, tidyPath, withUsrTwin } from '../model/paths.js';
import { isCompound } from '../packages/relations/relation.js';
import { Universe } from '../packages/relations/universe.js';
import { realPath } from '../system/files.js';

export function foldersOf(variable: string): string[] {
  return (process.env[variable] ?? '')
    .split(':')
    .filter((folder) => folder.startsWith('/'))
    .map(tidyPath);
}

/** Where the test finds a command by its name. */
export function commandFolders(): string[] {
  return [...COMMAND_FOLDERS, ...foldersOf('PATH')];
}

/** The path, and the same with the links among its folders resolved, and with all of them. */
export function spellingsOf(path: string): string[] {
  const all = [path, `${realPath(folderOf(path))}/${baseName(path)}`, realPath(path)];
  return [...new Set(all.flatMap(withUsrTwin))];
}

export class Installed {
  private readonly closures = new Map<string, Set<string>>();

  private constructor(
    private readonly owners: ReadonlyMap<string, string>,
    private readonly universe: Universe,
  ) {}

  /** Undefined if no index knows any package. */
  static async load(paths: readonly string[], indexes: Indexes): Promise<Installed | undefined> {
    const query = { paths: new Set(paths.flatMap(spellingsOf)), folders: new Set(commandFolders()) };
    const answers = await indexes.query(query, () => true);
    if (indexes.areEmpty) return undefined;
    const owners = answers
      .toReversed()
      .flatMap((answer) =>
        [...answer.owners].flatMap(([path, { packages, alternative }]): [string, string][] =>
          packages[0] && !alternative ? [[path, packages[0]]] : [],
        ),
      );
    const sets = await indexes.installedPackages();
    return new Installed(new Map(owners), new Universe(sets[0]?.summary.format ?? 'deb', sets));
  }

  /** The spelling by which a package lists the file, and that package. With `isExact`, a link must be listed itself. */
  find(path: string, isExact = false): { path: string; owner: string } | undefined {
    const listed = spellingsOf(path).find(
      (one) => this.owners.has(one) && !(isExact && baseName(one) !== baseName(path)),
    );
    return listed === undefined ? undefined : { path: listed, owner: this.owners.get(listed)! };
  }

  commandsOf(name: string): string[] {
    return [...this.owners].flatMap(([path, owner]) =>
      owner === name && commandFolders().includes(folderOf(path)) ? path : [],
    );
  }

  /** A package with all that is sure to come with it. */
  broughtBy(name: string): ReadonlySet<string> {
    return getOrCreate(this.closures, name, () => {
      const brought = new Set([name]);
      const { universe } = this;
      for (const one of brought) {
        const { preRequires = [], requires = [] } = universe.packages(one)[0] ?? {};
        for (const relation of [...preRequires, ...requires].flatMap(
          (text) => universe.dialect.parse(text) ?? [],
        )) {
          // Another machine may have chosen another alternative.
          if (!isCompound(relation)) {
            for (const other of universe.candidates(relation).slice(0, 1)) brought.add(other);
          }
        }
      }
      return brought;
    });
  }

  /** The same for an interpreter, whose package may be only a part of the one that is depended on. */
  comingWith(name: string): string[] {
    const isEssential = this.universe.essential.includes(name);
    return (isEssential ? [name] : this.universe.dialect.spellingsOf(name)).flatMap((one) => [
      ...this.broughtBy(one),
    ]);
  }

  isOnEverySystem(name: string): boolean {
    const { essential, dialect } = this.universe;
    return [...essential, ...dialect.base].some((one) => this.broughtBy(one).has(name));
  }
}
