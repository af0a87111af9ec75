/** How Node.js finds a module, as far as the package holds it. */
import type { FileView, InputFile, Module } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { folderOf, tidyPath } from '../../model/paths.js';

type Exports = string | null | Exports[] | { [key: string]: Exports };

export interface Manifest {
  name?: unknown;
  main?: unknown;
  bin?: unknown;
  exports?: Exports;
  imports?: Exports;
  engines?: { node?: unknown };
  dependencies?: object;
  optionalDependencies?: object;
}

const FOLDERS = [
  '/usr/share/nodejs',
  '/usr/lib/nodejs',
  '/usr/lib/*-linux-*/nodejs',
  '/usr/lib/node_modules',
];
const IN_SYSTEM =
  /^(\/usr\/(?:share\/nodejs|lib\/(?:[^/]+-linux-[^/]+\/)?nodejs|lib\/node_modules))\/((?:@[^/]+\/)?[^/]+)(\/.*)?$/;
const NAME = /^((?:@[\w.-]+\/)?\w[\w.-]*)(\/.*)?$/;
const SUFFIXES = ['', '.js', '.json', '.node'];

/** The module's name, and the path in it. Undefined for a path, a URL or an alias. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] | undefined {
  const [, name, subpath = ''] = NAME.exec(specifier) ?? [];
  return name === undefined ? undefined : [name, subpath];
}

/** For a file in the system's folders of modules: the module's folder and name, and the path in it. */
export function systemModuleOf(path: string): { folder: string; name: string; subpath: string } | undefined {
  const [, root, name, subpath = ''] = IN_SYSTEM.exec(path) ?? [];
  return name === undefined ? undefined : { folder: `${root}/${name}`, name, subpath };
}

/** A list of files has a link to a module's folder under the bare name. */
export function nodeModule(name: string, folders: readonly string[] = FOLDERS): Module {
  return {
    name,
    files: [`${name}/package.json`, `${name}/index.js`, `${name}.js`, name],
    folders,
    capability: `npm(${name})`,
  };
}

/**
 * The system's folders in which Node.js finds a module for a file. `import` only walks up, where Debian has a link
 * node_modules beside each folder. `require` also has folders built in.
 */
export function systemFoldersFor(path: string, isImport: boolean, format: 'deb' | 'rpm'): string[] {
  const isAbove = (folder: string): boolean =>
    new RegExp(`^${folderOf(folder).replaceAll('*', '[^/]+')}/`).test(path) && folder !== '/usr/lib/nodejs';
  return FOLDERS.filter(
    (folder) => isAbove(folder) || (!isImport && (format === 'rpm' || !folder.endsWith('/node_modules'))),
  );
}

function targetOf(
  exports: Exports | undefined,
  conditions: readonly string[],
  depth = 0,
): string | undefined {
  if (typeof exports !== 'object' || exports === null || depth > 16) {
    return typeof exports === 'string' ? exports : undefined;
  }
  const options = Array.isArray(exports)
    ? exports
    : Object.entries(exports).flatMap(([key, value]) => (conditions.includes(key) ? [value] : []));
  return options.map((option) => targetOf(option, conditions, depth + 1)).find(Boolean);
}

function exported(exports: Exports | undefined, subpath: string, isImport: boolean): string | undefined {
  const conditions = ['node', isImport ? 'import' : 'require', 'default'];
  const entries = Object.entries(typeof exports === 'object' ? (exports ?? {}) : {}).filter(([key]) =>
    /^[.#]/.test(key),
  );
  if (entries.length === 0) return subpath === '' ? targetOf(exports, conditions) : undefined;
  const wanted = subpath.startsWith('#') ? subpath : `.${subpath}`;
  for (const [key, value] of entries.sort(
    ([a], [b]) => +a.includes('*') - +b.includes('*') || b.length - a.length,
  )) {
    const [before = '', after] = key.split('*');
    if (after === undefined ? key === wanted : wanted.startsWith(before) && wanted.endsWith(after)) {
      return targetOf(value, conditions)?.replaceAll(
        '*',
        wanted.slice(before.length, wanted.length - (after?.length ?? 0)),
      );
    }
  }
  return undefined;
}

export class Resolution {
  private readonly manifests = new Map<string, Manifest | undefined>();
  private readonly homes = new Map<string, string | undefined>();

  constructor(private readonly buildroot: FileView) {}

  /** Undefined if the folder has no package.json that can be read. */
  manifest(folder: string): Manifest | undefined {
    return getOrCreate(this.manifests, folder, () => {
      try {
        return Object(JSON.parse(this.buildroot.open(`${folder}/package.json`)!.textSync())) as Manifest;
      } catch {
        return undefined;
      }
    });
  }

  /** The file that a path means. */
  file(path: string, isMain = false): InputFile | undefined {
    const [plain, main] = [tidyPath(path), isMain ? undefined : this.manifest(tidyPath(path))?.main];
    const withSuffix = (stem: string): InputFile | undefined =>
      SUFFIXES.map((suffix) => this.buildroot.open(stem + suffix)).find(Boolean);
    return (
      withSuffix(plain) ??
      (typeof main === 'string' ? this.file(`${plain}/${main}`, true) : undefined) ??
      withSuffix(`${plain}/index`)
    );
  }

  /** The file that a module's folder gives for a subpath. */
  entry(folder: string, subpath: string, isImport: boolean): InputFile | undefined {
    const target = exported(this.manifest(folder)?.exports, subpath, isImport);
    return this.file(target ? `${folder}/${target}` : folder + subpath);
  }

  /** What `#name` stands for: an absolute path or a module. Undefined if no package.json above says. */
  aliased(specifier: string, folder: string, isImport: boolean): string | undefined {
    const manifest = this.manifest(folder);
    if (!manifest) return folder === '/' ? undefined : this.aliased(specifier, folderOf(folder), isImport);
    return exported(manifest.imports, specifier, isImport)?.replace(/^\.(?=\/)/, folder);
  }

  /** Whether a link in a node_modules above leads out of the package for this module. */
  isLinkedOut(name: string, folder: string): boolean {
    const path = `${folder}/node_modules/${name}/package.json`;
    return (
      folder !== '/' && (this.buildroot.resolve(path) !== path || this.isLinkedOut(name, folderOf(folder)))
    );
  }

  /** Where the package has the module, for a file in the folder. */
  homeOf(name: string, folder: string): string | undefined {
    return getOrCreate(this.homes, `${name}\0${folder}`, () => {
      const isThere = (home: string): boolean => !!(this.manifest(home) ?? this.file(home));
      if (folder === '/') {
        return FOLDERS.flatMap((glob) => this.buildroot.glob(glob))
          .map((root) => `${root}/${name}`)
          .find(isThere);
      }
      if (isThere(`${folder}/node_modules/${name}`)) return `${folder}/node_modules/${name}`;
      return this.manifest(folder)?.name === name && this.manifest(folder)?.exports
        ? folder
        : this.homeOf(name, folderOf(folder));
    });
  }
}
