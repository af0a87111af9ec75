import { getOrCreate } from '../../model/collections.js';
import { type PackageRecord, relationName } from '../../model/package.js';
import { COMMAND_FOLDERS, baseName, folderOf } from '../../model/paths.js';
import { detached } from '../../model/text.js';

/** Well-known alternatives that no package is named after: the packages that stand for them, and their commands. */
const MADE_BY: Record<string, string> = {
  automake: 'aclocal',
  awk: 'nawk',
  'c++-compiler': 'c++',
  'c-compiler': 'cc c89 c99',
  cpio: 'mt',
  debianutils: 'which',
  'default-jdk-headless': 'jar jarsigner javac javadoc javap',
  'default-jre-headless java-runtime-headless': 'java keytool',
  emacs: 'emacsclient etags',
  gfortran: 'f77 f95',
  imagemagick: 'composite convert identify mogrify montage',
  iptables: 'ip6tables ip6tables-restore ip6tables-save iptables-restore iptables-save',
  'jed xjed': 'jed-script',
  mailx: 'Mail mail',
  'mpi-default-bin': 'mpiexec mpirun',
  'mpi-default-dev': 'mpicc mpicxx',
  netcat: 'nc',
  'php-cli': 'phar php',
  'rsh-client': 'rcp rlogin rsh',
  'util-linux less': 'pager',
  vim: 'vimdiff',
  'vim-tiny vim nvi': 'ex vi view',
  'www-browser': 'x-www-browser',
  'xz-utils': 'lzcat lzma unlzma',
};
const OTHER_NAMES = new Map(
  Object.entries(MADE_BY).flatMap(([packages, commands]) =>
    commands.split(' ').map((command) => [command, packages.split(' ')]),
  ),
);

/**
 * Contents lacks the commands that update-alternatives makes. A package of the command's name stands for one, if it
 * shows signs of a program: a library or a font that is named like a shell function must not.
 */
export class UnlistedCommands {
  private readonly listed = new Set<string>();
  /** The commands of each package that Contents knows. */
  private readonly commands = new Map<string, string[]>();
  /** For each package, its dependencies whose names begin with its own: php8.2 for php. */
  private readonly variants = new Map<string, string[]>();
  private readonly providers = new Map<string, string[]>();

  addOwners(owners: string): void {
    for (const name of owners.split(',')) getOrCreate(this.commands, name, () => []);
  }

  addFile(path: string, owners: string): void {
    if (path.includes('/', '/usr/games/'.length) || !COMMAND_FOLDERS.includes(folderOf(path))) return;
    const command = detached(path);
    this.listed.add(baseName(command));
    for (const name of owners.split(',')) this.commands.get(name)?.push(command);
  }

  addPackage(record: PackageRecord): void {
    const name = detached(record.name);
    const namesOf = (relations: string[]): string[] =>
      relations.map((relation) => relationName(relation, 'deb'));
    this.variants.set(name, namesOf(record.requires.filter((other) => other.startsWith(name))).map(detached));
    for (const virtual of namesOf(record.provides)) {
      getOrCreate(this.providers, detached(virtual), () => []).push(name);
    }
  }

  /** A likely path for each, and the packages to depend on. */
  *all(): Generator<[path: string, packages: string[]]> {
    const exists = (name: string): boolean => this.variants.has(name) || this.providers.has(name);
    for (const name of new Set([...this.variants.keys(), ...this.providers.keys(), ...OTHER_NAMES.keys()])) {
      if (this.listed.has(name)) continue;
      const others = OTHER_NAMES.get(name)?.filter(exists) ?? [];
      const folder = others.length > 0 ? '/usr/bin' : this.folderOf(name);
      if (folder) yield [`${folder}/${name}`, others.length > 0 ? others : [name]];
    }
  }

  private folderOf(name: string): string | undefined {
    // Most packages have neither commands, variants nor providers.
    if (
      this.commands.get(name)?.length === 0 &&
      !this.variants.get(name)?.length &&
      !this.providers.has(name)
    ) {
      return undefined;
    }
    const variantsOf = (one: string): string[] => [one, ...(this.variants.get(one) ?? [])];
    const providers = this.providers.get(name) ?? [];
    const commandsOf = (names: string[]): string[] => names.flatMap((one) => this.commands.get(one) ?? []);
    const similar = commandsOf([...variantsOf(name).flatMap(variantsOf), ...providers]).find((path) =>
      baseName(path).includes(name),
    );
    if (similar) return folderOf(similar);
    // Nothing speaks against a package from a repository that publishes no Contents.
    const isUnknown = (one: string): boolean =>
      this.variants.has(one) && !this.commands.has(one) && !one.startsWith('lib');
    const isVirtualCommand = !this.variants.has(name) && commandsOf(providers).length > 0;
    return isVirtualCommand || [name, ...providers].some(isUnknown) ? '/usr/bin' : undefined;
  }
}
