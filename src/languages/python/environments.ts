/** The virtual environments and whole Pythons that a package brings. */
import type { Context, InputFile, Load } from '../../method.js';
import { getOrCreate } from '../../model/collections.js';
import { COMMAND_FOLDERS, baseName, folderOf, isInside, tidyPath } from '../../model/paths.js';
import { SHEBANG_SIZE, parseShebang } from '../../formats/shebang.js';

export interface Environment {
  prefix: string;
  /** Where its interpreter looks, in order. */
  folders: string[];
  /** Where a whole Python has its standard library. */
  standard: string | undefined;
  /** It does not see the system's modules. */
  isIsolated: boolean;
  /** Set if its interpreter is a link to whichever Python the system has. */
  madeFor: Load['madeFor'];
  /** The system's interpreter of which it has a copy, and whose standard library it needs. */
  original: string | undefined;
}

const SYSTEM_PREFIX = /^(?:\/usr(?:\/local)?|\/)?$/;
const LIBRARY = /^(.*?)\/lib(?:64)?\/python3\.\w+\//;
const IS_SYSTEM_MODULE = /^\/usr\/lib(?:64)?\/python3/;

export class Environments {
  private readonly byPrefix = new Map<string, Environment | undefined>();
  private readonly all: Environment[];
  /** Whether the package also has code for the system's Python. */
  private readonly isMixed: boolean;

  constructor(private readonly context: Context) {
    const prefixes = context.files.map((file) => LIBRARY.exec(file.path)?.[1] ?? this.prefixOf(file));
    const marked = context.files.flatMap(({ path }) =>
      baseName(path) === 'pyvenv.cfg' ? folderOf(path) : [],
    );
    this.all = [...new Set([...prefixes, ...marked])].flatMap((prefix) => this.at(prefix) ?? []);
    this.isMixed = this.all.length > 0 && context.files.some((file) => !file.runBy && this.isForSystem(file));
  }

  /**
   * A module that names no interpreter is taken to be for the nearest environment. It is not certain to be so if the
   * package has code for the system's Python too.
   */
  of(file: InputFile): { environment: Environment; isCertain: boolean } | undefined {
    if (this.all.length === 0) return undefined;
    const named = this.at(LIBRARY.exec(file.path)?.[1]) ?? this.at(this.prefixOf(file));
    if (named) return { environment: named, isCertain: true };
    if (this.isForSystem(file)) return undefined;
    let folder = folderOf(file.path);
    while (!this.all.some(({ prefix }) => isInside(prefix, folder))) folder = folderOf(folder);
    const environment = this.all.find(({ prefix }) => isInside(prefix, folder))!;
    return { environment, isCertain: !this.isMixed && !file.runBy };
  }

  holds(path: string): boolean {
    return this.at(LIBRARY.exec(path)?.[1]) !== undefined;
  }

  private interpreterOf(file: InputFile): string | undefined {
    if (file.runBy || file.kind !== 'script') return file.runBy;
    const shebang = parseShebang(file.readSync(0, SHEBANG_SIZE));
    return shebang?.command ?? shebang?.interpreter;
  }

  private prefixOf(file: InputFile): string | undefined {
    const interpreter = this.interpreterOf(file);
    return interpreter?.startsWith('/') ? folderOf(folderOf(tidyPath(interpreter))) : undefined;
  }

  private isForSystem(file: InputFile): boolean {
    if (file.runBy) return file.runBy.startsWith('/') && !this.at(this.prefixOf(file));
    if (IS_SYSTEM_MODULE.test(file.path)) return true;
    if (!file.executable || file.kind !== 'script' || this.at(this.prefixOf(file))) return false;
    // Only a command is certain to be started by its own #! line.
    const name = baseName(file.path).replace(/\.py$/, '');
    const paths = COMMAND_FOLDERS.flatMap((folder) => [`${folder}/${name}`, `${folder}/${name}.py`]);
    return paths.some((path) => this.context.buildroot.open(path)?.path === file.path);
  }

  private at(prefix: string | undefined): Environment | undefined {
    if (prefix === undefined || SYSTEM_PREFIX.test(prefix)) return undefined;
    return getOrCreate(this.byPrefix, prefix, () => {
      const { buildroot } = this.context;
      const sites = buildroot
        .glob(`${prefix}/lib*/python3*/site-packages`)
        .map((folder) => buildroot.resolve(folder));
      const standard = buildroot
        .glob(`${prefix}/lib/python3.*/os.py`)
        .map((path) => folderOf(buildroot.resolve(path)))[0];
      const settings = buildroot.open(`${prefix}/pyvenv.cfg`)?.textSync();
      if (settings === undefined && !standard) return undefined;
      const setting = (key: string): string | undefined =>
        new RegExp(`^\\s*${key}\\s*=\\s*(\\S+)`, 'im').exec(settings ?? '')?.[1];
      const version =
        /^\d+\.\d+/.exec(setting('version(?:_info)?') ?? '')?.[0] ??
        /python(3\.\d+)/.exec(sites[0] ?? '')?.[1];
      const home = setting('home');
      const isOfSystem = version !== undefined && home !== undefined && COMMAND_FOLDERS.includes(home);
      const isCopy = buildroot.open(`${prefix}/bin/python3`) !== undefined;
      const isAnyVersion = isOfSystem && !isCopy && this.targetOf(`${prefix}/bin/python3`) === 'python3';
      // A .pth file adds folders, as an editable install does.
      const added = sites
        .flatMap((site) => buildroot.glob(`${site}/*.pth`))
        .flatMap((path) =>
          (
            buildroot
              .open(path)
              ?.textSync()
              .match(/^(?!import\b|#)\S+$/gm) ?? []
          ).map((line) => tidyPath(line.startsWith('/') ? line : `${folderOf(path)}/${line}`)),
        );
      return {
        prefix,
        folders: [...(standard ? [standard, `${standard}/lib-dynload`] : []), ...new Set(sites), ...added],
        standard,
        isIsolated:
          setting('include-system-site-packages')?.toLowerCase() !== 'true' &&
          !added.some((folder) => IS_SYSTEM_MODULE.test(folder)),
        madeFor: isAnyVersion ? { program: '/usr/bin/python3', version } : undefined,
        original: isOfSystem && isCopy ? `${home}/python${version}` : undefined,
      };
    });
  }

  /** The name at the end of a chain of links that leaves the package. */
  private targetOf(link: string): string {
    return baseName(folderOf(this.context.buildroot.resolve(`${link}/x`)));
  }
}
