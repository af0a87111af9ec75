import { flatMap, getOrCreate } from '../../model/collections.js';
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

/** A package or a virtual name. Most have none of the lists. */
interface Name {
  name: string;
  isPackage: boolean;
  isInContents: boolean;
  commands?: string[];
  /** Its dependencies whose names begin with its own: php8.2 for php. */
  variants?: Name[];
  providers?: Name[];
}

const exists = (name?: Name): boolean =>
  name !== undefined && (name.isPackage || name.providers !== undefined);
const withVariants = (name: Name): Name[] => [name, ...(name.variants ?? [])];
const commandsOf = (names: Name[]): string[] => flatMap(names, ({ commands = [] }) => commands);

function likelyFolder(own: Name): string | undefined {
  const { name, providers = [] } = own;
  if (own.isInContents && !own.commands && !own.variants && !own.providers) return undefined;
  const similar = commandsOf(flatMap(withVariants(own), withVariants).concat(providers)).find((path) =>
    baseName(path).includes(name),
  );
  if (similar) return folderOf(similar);
  // Nothing speaks against a package from a repository that publishes no Contents.
  const isUnknown = (one: Name): boolean => one.isPackage && !one.isInContents && !one.name.startsWith('lib');
  const isVirtualCommand = !own.isPackage && providers.some(({ commands }) => commands);
  return isVirtualCommand || isUnknown(own) || providers.some(isUnknown) ? '/usr/bin' : undefined;
}

/**
 * Contents lacks the commands that update-alternatives makes. A package of the command's name stands for one, if it
 * shows signs of a program: a library or a font that is named like a shell function must not.
 */
export class UnlistedCommands {
  private readonly listed = new Set<string>();
  private readonly names = new Map<string, Name>();

  addOwners(owners: string): void {
    for (const name of owners.split(',')) this.named(name).isInContents = true;
  }

  addFile(path: string, owners: string): void {
    if (path.includes('/', '/usr/games/'.length) || !COMMAND_FOLDERS.includes(folderOf(path))) return;
    const command = detached(path);
    this.listed.add(baseName(command));
    for (const name of owners.split(',')) (this.named(name).commands ??= []).push(command);
  }

  addPackage({ name, requires, provides }: PackageRecord): void {
    const own = this.named(name);
    const namedIn = (relation: string): Name => this.named(relationName(relation, 'deb'));
    const variants = requires.filter((other) => other.startsWith(name)).map(namedIn);
    own.isPackage = true;
    own.variants = variants.length > 0 ? variants : undefined;
    for (const provide of provides) (namedIn(provide).providers ??= []).push(own);
  }

  /** A likely path for each, and the packages to depend on. */
  *all(): Generator<[path: string, packages: string[]]> {
    for (const name of OTHER_NAMES.keys()) this.named(name);
    for (const [name, own] of this.names) {
      const others = OTHER_NAMES.get(name)?.filter((other) => exists(this.names.get(other))) ?? [];
      const folder = others.length > 0 ? '/usr/bin' : exists(own) && likelyFolder(own);
      if (folder && !this.listed.has(name)) yield [`${folder}/${name}`, others.length > 0 ? others : [name]];
    }
  }

  private named(name: string): Name {
    return (
      this.names.get(name) ??
      getOrCreate(this.names, detached(name), (key) => ({ name: key, isPackage: false, isInContents: false }))
    );
  }
}
