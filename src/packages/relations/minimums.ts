/** The lowest version of a library's package that serves a file, as deb-symbols(5) and deb-shlibs(5) define it. */
import { getOrCreate } from '../../model/collections.js';
import type { Load } from '../../model/load.js';
import { compareDebianVersions } from './debian-version.js';
import { packageVersionsOf } from './symbol-versions.js';

/** From the control archive of a library's package. */
export interface LibraryFiles {
  version: string;
  symbols?: string;
  shlibs?: string;
}

interface Library {
  /** The relation, and the alternative ones that some symbols add. */
  templates: string[];
  symbols: Map<string, [version: string, template: number]>;
  versions: Set<string>;
  oldest: string;
}

export interface Minimum {
  /** Undefined if nothing tells. */
  version: string | undefined;
  /** Whether the package ever had a lower one. */
  matters: boolean;
}

const MINVER = '#MINVER#';

export const highest = (versions: readonly string[]): string | undefined =>
  versions.toSorted(compareDebianVersions).at(-1);

function parseSymbols(text: string): Map<string, Library> {
  const libraries = new Map<string, Library>();
  let library: Library | undefined;
  for (const line of text.split('\n')) {
    const [first = '', ...rest] = line.trim().split(/\s+/);
    if (/^[^\s|*#]/.test(line)) {
      library = { templates: [rest.join(' ')], symbols: new Map(), versions: new Set(), oldest: '' };
      libraries.set(first, library);
    } else if (line.startsWith('|')) library?.templates.push(line.slice(1).trim());
    else if (library && line.startsWith(' ') && rest.length > 0) {
      const [version = '', template = '0'] = rest;
      library.symbols.set(first, [version, Number(template)]);
      library.versions.add(first.slice(first.lastIndexOf('@') + 1));
      if (
        template === '0' &&
        version !== library.oldest &&
        (!library.oldest || compareDebianVersions(version, library.oldest) < 0)
      ) {
        library.oldest = version;
      }
    }
  }
  return libraries;
}

/** `libdemo.so.1` and `libdemo-1.so` are both `libdemo 1`. */
function shlibsLine(text: string, soname: string): string | undefined {
  const key = /^(.*)\.so\.(.*)$|^(.*)-(\d.*)\.so$/.exec(soname)?.slice(1).filter(Boolean).join(' ');
  const lines = text.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
  return lines.find((line) => line.startsWith(`${key} `))?.slice(`${key} `.length);
}

export class Minimums {
  private readonly known = new Map<
    string,
    (LibraryFiles & { libraries: Map<string, Library> }) | undefined
  >();

  constructor(private readonly filesOf: (name: string) => LibraryFiles | undefined) {}

  /**
   * What the files need in order to start. A shlibs file does not tell: it speaks of its library's newest version. A
   * symbols file also has versions for changes of behaviour, so a known symbol version may say less.
   */
  of(name: string, loads: readonly Load[]): Minimum {
    const found = loads.flatMap(
      (load) =>
        this.boundsOf(name, load).sort((a, b) => compareDebianVersions(a.version, b.version))[0] ?? [],
    );
    const version = highest(found.map((bound) => bound.version));
    const oldest = found.find((bound) => bound.version === version)?.oldest;
    return { version, matters: version !== undefined && compareDebianVersions(version, oldest!) > 0 };
  }

  /** The relations that dpkg-shlibdeps would write. */
  relations(name: string, loads: readonly Load[]): string[] {
    const shlibs = this.filesFor(name)?.shlibs ?? '';
    const stated = (load: Load): string | undefined =>
      this.libraryOf(name, load) ? undefined : shlibsLine(shlibs, load.name);
    const version = highest(
      loads.flatMap((load) => (stated(load) ? [] : (this.boundsOf(name, load)[0]?.version ?? []))),
    );
    const templates = loads.flatMap((load) => {
      const library = this.libraryOf(name, load);
      if (!library) return stated(load) ?? `${name} ${MINVER}`;
      return [
        library.templates[0]!,
        ...this.entriesOf(library, load).flatMap(([, template]) => library.templates[template] ?? []),
      ];
    });
    const bound = version === undefined || version === '0' ? '' : `(>= ${version})`;
    const all = [...new Set(templates)].flatMap((template) =>
      template
        .replaceAll(MINVER, bound)
        .split(',')
        .map((one) => one.trim().replace(/\s+/g, ' ')),
    );
    // Of several lower bounds on the package, the highest says all.
    const boundOf = (relation: string): string | undefined =>
      relation === name
        ? '0~'
        : relation.startsWith(`${name} (>= `) && !relation.includes('|')
          ? relation.slice(name.length + 5, -1)
          : undefined;
    const top = highest(all.flatMap((relation) => boundOf(relation) ?? []));
    return [...new Set(all.filter((relation) => (boundOf(relation) ?? top) === top))];
  }

  /** Whether that version of the package is certain to lack the symbol version. */
  lacks(name: string, version: string, load: Load): boolean {
    if (load.version === undefined) return false;
    const library = this.libraryOf(name, load);
    if (library && this.filesFor(name)!.version === version) {
      return (
        !library.versions.has(load.version) &&
        !library.versions.has('Base') &&
        !load.version.includes('PRIVATE')
      );
    }
    const since = packageVersionsOf(load.name, load.version)?.versions;
    return since?.every((one) => compareDebianVersions(one, version) > 0) ?? false;
  }

  /** What the symbols file says, if it knows the symbol version, and then what that version says itself. */
  private boundsOf(name: string, load: Load): { version: string; oldest: string }[] {
    const library = this.libraryOf(name, load);
    const told = load.version === undefined ? undefined : packageVersionsOf(load.name, load.version);
    const bounds = told ? [{ version: told.versions[0]!, oldest: told.oldest }] : [];
    if (!library?.oldest || (told && !library.versions.has(load.version!))) return bounds;
    const listed = this.entriesOf(library, load).flatMap(([version, template]) =>
      template === 0 ? version : [],
    );
    // Without section headers, no symbols were read.
    if (told && load.symbols?.length === 0) return bounds;
    return [
      {
        version: highest([...new Set([library.oldest, ...listed])])!,
        oldest: highest([library.oldest, told?.oldest ?? ''])!,
      },
      ...bounds,
    ];
  }

  private entriesOf({ symbols }: Library, load: Load): [version: string, template: number][] {
    return (load.symbols ?? []).map((symbol) => symbols.get(symbol)).filter((entry) => entry !== undefined);
  }

  private libraryOf(name: string, load: Load): Library | undefined {
    return this.filesFor(name)?.libraries.get(load.name);
  }

  private filesFor(name: string): (LibraryFiles & { libraries: Map<string, Library> }) | undefined {
    return getOrCreate(this.known, name, () => {
      const files = this.filesOf(name);
      return files && { ...files, libraries: parseSymbols(files.symbols ?? '') };
    });
  }
}
