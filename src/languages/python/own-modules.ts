/** Finds an import among the package's own files. */
import { resolve } from 'node:path';
import type { Context } from '../../method.js';
import { getOrCreate, groupBy } from '../../model/collections.js';
import { baseName, folderOf } from '../../model/paths.js';

const SITE_FOLDER = /^.*\/python[\d.]*\/(?:site|dist)-packages(?=\/)/;
/** `a/b.py`, `a/b/__init__.py` and `a/b.cpython-311-x86_64-linux-gnu.so` are all the module `a/b`. */
const MODULE_ENDING = /(?:\/__init__)?\.py$|(?:\.[\w-]+)?\.so$/;
const VENDORED = /\/_?vendor(?:ed)?\/([^/]+)$/;

export function isInSiteFolder(path: string): boolean {
  return SITE_FOLDER.test(path);
}

/** The name by which a file in a site folder is imported. */
export function moduleNameOf(path: string): string | undefined {
  const isModule = SITE_FOLDER.test(path) && MODULE_ENDING.test(path);
  return isModule
    ? path.replace(SITE_FOLDER, '').replace(MODULE_ENDING, '').slice(1).replaceAll('/', '.')
    : undefined;
}

/** What is left of a dotted name after the module that the file holds. */
export function nameWithin(path: string, name: string): string {
  const parts = name.split('.');
  return parts.slice(parts.lastIndexOf(baseName(path.replace(MODULE_ENDING, ''))) + 1).join('.');
}

export class OwnModules {
  /** The file of each module, by its path without the ending. */
  private readonly files = new Map<string, string>();
  private byFolder: Map<string, [string, string][]> | undefined;
  private readonly vendored = new Set<string | undefined>();
  private readonly siteFolders = new Set<string>();
  /** By the name of a module or folder, the private folders that have it at their top. */
  private readonly privateFolders = new Map<string, Set<string>>();

  constructor({ files }: Context, isInEnvironment: (path: string) => boolean) {
    for (const { path } of files) {
      if (MODULE_ENDING.test(path)) this.files.set(path.replace(MODULE_ENDING, ''), path);
    }
    for (const module of this.files.keys()) {
      if (isInEnvironment(module)) continue;
      this.vendored.add(VENDORED.exec(module)?.[1]);
      const site = SITE_FOLDER.exec(module)?.[0];
      if (site) this.siteFolders.add(site);
      else if (!this.isPackage(folderOf(module))) {
        getOrCreate(this.privateFolders, baseName(module), () => new Set()).add(folderOf(module));
      }
    }
  }

  /**
   * The files that the import loads, the outermost first. `paths` are the folders that the importer adds to
   * `sys.path`. How a private folder gets there is often computed, so any of the package's is taken to be. `sites` are
   * the folders of the importer's environment.
   */
  find(
    importer: string,
    name: string,
    level: number,
    paths: readonly string[],
    sites: Iterable<string> = this.siteFolders,
  ): string[] {
    const parts = name.split('.').filter(Boolean);
    let base = folderOf(importer);
    for (let up = 1; up < level; up++) base = folderOf(base);
    if (level > 0) return this.below(base, parts);
    const isPublic = isInSiteFolder(importer);
    const beside = isPublic && paths.length === 0 && this.isPackage(base) ? [] : [base];
    const others = isPublic && paths.length === 0 ? [] : [...(this.privateFolders.get(parts[0]!) ?? [])];
    const added = paths.filter(Boolean).map((path) => resolve(base, path));
    for (const folder of [...added, ...beside, ...sites, ...others]) {
      const found = this.below(folder.replace(/\/+$/, ''), parts);
      if (found.length > 0 && (found[0] !== importer || importer.endsWith('/__init__.py'))) return found;
    }
    // A private folder without an __init__.py is a package too.
    for (let folder = base; !isPublic && folder !== '/'; folder = folderOf(folder)) {
      const found = this.below(folder, parts);
      if (found.length > 0 && found[0] !== importer) return found;
    }
    return [];
  }

  /** The modules directly in the package of an `__init__.py`. */
  membersOf(init: string): string[] {
    this.byFolder ??= groupBy(this.files, ([module]) => folderOf(module));
    return (this.byFolder.get(folderOf(init)) ?? []).flatMap(([module, path]) =>
      baseName(module).startsWith('_') ? [] : path,
    );
  }

  /** Within a package, or among its copies of other packages, that counts only if some other file has put the folder on `sys.path`. */
  liesBeside(importer: string, name: string): boolean {
    const [top, site] = [name.split('.', 1)[0]!, SITE_FOLDER.exec(importer)?.[0]];
    for (let folder = folderOf(importer); site && folder !== site; folder = folderOf(folder)) {
      if ((this.files.get(`${folder}/${top}`) ?? importer) !== importer) return true;
    }
    return this.vendored.has(top);
  }

  private isPackage(folder: string): boolean {
    return this.files.get(folder)?.endsWith('/__init__.py') ?? false;
  }

  private below(folder: string, parts: readonly string[]): string[] {
    return parts.flatMap((_, i) => this.files.get(`${folder}/${parts.slice(0, i + 1).join('/')}`) ?? []);
  }
}
