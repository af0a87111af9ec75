/** Which packages would meet a requirement, and how a relation on them is written. */
import { alternativesOf, oneOf } from '../model/dependency.js';
import type { PackageFormat } from '../model/package.js';
import { COMMAND_FOLDERS, baseName, folderOf, isSystemShell } from '../model/paths.js';
import type { Source } from '../model/report.js';
import { clauseOf, withRealPackageFirst } from '../packages/relations/debian-names.js';
import { membersOf, parseRpm } from '../packages/relations/relation.js';
import type { Universe } from '../packages/relations/universe.js';
import type { GivenPackages } from './given-packages.js';
import type { Requirement, Lookup } from './requirements.js';

export interface Suppliers {
  /** Packages, capabilities and paths. A relation on any of them meets the requirement. */
  names: Set<string>;
  /** The relation to add, or without `isKnown` what was looked for. */
  dependency: string;
  isKnown: boolean;
  /** The package of a library. */
  owner?: string;
  /** Only an index of the other format knows it. */
  isForeign: boolean;
}

const FORMATS: Partial<Record<Source, PackageFormat>> = {
  dpkg: 'deb',
  apt: 'deb',
  rpmdb: 'rpm',
  dnf: 'rpm',
  zypper: 'rpm',
};

const isFound = ({ via }: Lookup): boolean => via !== undefined && via !== 'host';

/** A command may come from any folder of PATH, and not only from the first that has it. */
export function pathsOf({ command, sought, dependency, path = dependency }: Lookup): string[] {
  if (command && !sought && !command.includes('/')) {
    return COMMAND_FOLDERS.map((folder) => `${folder}/${command}`);
  }
  return [path, command ?? ''].filter((one) => one.startsWith('/'));
}

/** An alternative such as `vim` is in no list of files. Its choices are mostly named like `vim9` or `vim.tiny`. */
function choicesOf({ path, sought }: Lookup, universe: Universe): string[] {
  const name = path && !sought && COMMAND_FOLDERS.includes(folderOf(path)) ? baseName(path) : undefined;
  return name && universe.ownersOf(path!).length === 0 ? [...universe.shippersOf(name)] : [];
}

function namesIn(dependency: string): string[] {
  const relation = parseRpm(dependency);
  return relation ? membersOf(relation).map(({ name }) => name) : [];
}

/** What the packages that are checked ship is newer than any index. */
function withGivenOwners(lookup: Lookup, universe: Universe, given: GivenPackages): Lookup {
  const { format } = universe;
  const shipping = [
    ...pathsOf(lookup).flatMap((path) => given.sets[format].ownersOf(path)),
    ...(lookup.sought
      ?.map((provider) => given.providersOf(provider, format))
      .find(({ length }) => length > 0) ?? []),
  ];
  // An index lists what an earlier version of a given package had.
  const owners = lookup.owners ?? [lookup.dependency];
  const isFormer = (name: string): boolean =>
    universe.isReplaced(name) &&
    !shipping.includes(name) &&
    (lookup.via === 'dpkg' || universe.sets.some((set) => set.ownersOf(lookup.path!).includes(name)));
  if (isFound(lookup) && lookup.via !== 'buildroot' && lookup.path && owners.some(isFormer)) {
    const left = [...new Set([...owners.filter((name) => !isFormer(name)), ...shipping])];
    const dependency = lookup.owners ? lookup.dependency : (left[0] ?? lookup.path);
    const otherOwners = lookup.otherOwners?.filter((name) => !isFormer(name));
    return left.length > 0
      ? { ...lookup, dependency, owners: left, otherOwners }
      : { ...lookup, dependency, owners: undefined, otherOwners, via: undefined };
  }
  if (shipping.length === 0) return lookup;
  return isFound(lookup) && (FORMATS[lookup.via!] ?? format) === format
    ? { ...lookup, otherOwners: [...(lookup.otherOwners ?? []), ...shipping] }
    : { ...lookup, via: 'repository', owners: [...new Set(shipping)], path: undefined };
}

/** Without the members that no index knows. A package's name from another format's index means nothing. */
function rpmDependency(lookups: readonly Lookup[], isForeign: boolean): string {
  const { dependency } = lookups[0]!;
  if (!lookups.every(({ command }) => command)) return dependency;
  const position = ({ path = '', owners = [] }: Lookup): number =>
    alternativesOf(dependency).findIndex((member) => member === path || owners.includes(member));
  const known = lookups.filter(isFound).sort((a, b) => position(a) - position(b));
  const spelled = ({ command, path, sought, owners = [dependency] }: Lookup): string[] => {
    if (command!.startsWith('/')) {
      return [isForeign || isSystemShell(command!) ? command! : (path ?? command!)];
    }
    return path && !sought && (isForeign || owners.length !== 1 || alternativesOf(dependency).includes(path))
      ? [path]
      : owners;
  };
  return oneOf([...new Set((dependency.startsWith('(') ? known : known.slice(0, 1)).flatMap(spelled))]);
}

/** Undefined if no package has to supply it. */
export function suppliersOf(
  requirement: Requirement,
  universe: Universe,
  given: GivenPackages,
): Suppliers | undefined {
  const { format, dialect } = universe;
  const lookups = requirement.lookups.map((lookup) => withGivenOwners(lookup, universe, given));
  const { dependency, command, owners } = lookups[0]!;
  const members = namesIn(dependency);
  // What has no provider, such as `rtld(GNU_HASH)`, is rpm's own business, unless a package is known to provide it.
  const isProvided =
    dialect.hasCapabilities &&
    members.some((name) => name.includes('(') && universe.satisfiers({ name }).length > 0);
  if (lookups.some(({ via }) => via === 'buildroot') || (owners?.length === 0 && !isProvided)) {
    return undefined;
  }

  const named = [
    ...members,
    ...lookups.flatMap((lookup) => [
      ...(lookup.owners ?? []),
      ...(lookup.otherOwners ?? []),
      ...choicesOf(lookup, universe),
      ...pathsOf(lookup).flatMap((path) => [path, ...universe.ownersOf(path)]),
      // An alternative is mostly named like the package, real or virtual, that makes it.
      ...(lookup.command && !lookup.sought && !isFound(lookup) ? [baseName(lookup.command)] : []),
    ]),
  ].flatMap((name) => dialect.spellingsOf(name));
  const names = new Set(named);
  for (const name of new Set(named.filter((one) => !one.startsWith('/')))) {
    for (const record of universe.satisfiers({ name })) names.add(record.name);
  }

  const found = lookups.filter(isFound);
  const isForeign = found.length > 0 && found.every(({ via }) => (FORMATS[via!] ?? format) !== format);
  // A method may name a package itself, as the cron method does.
  const isNamed =
    !command && !requirement.load && members.some((name) => universe.satisfiers({ name }).length > 0);
  const minimum = requirement.load?.minimum;
  if (minimum && found.length > 0) {
    const relation = dialect.hasCapabilities ? dependency : minimum.deb;
    for (const { name } of membersOf(dialect.parse(relation) ?? { name: relation })) names.add(name);
    return { names, dependency: relation, isKnown: true, isForeign };
  }
  const clause =
    !dialect.hasCapabilities && (found.length > 0 || isNamed)
      ? clauseOf(found.length > 0 ? found : lookups, universe)
      : undefined;
  if (clause?.length) {
    return {
      names,
      owner: requirement.load && clause.length === 1 ? clause[0] : undefined,
      dependency: withRealPackageFirst(clause, universe).join(' | '),
      isKnown: true,
      isForeign,
    };
  }
  if (dialect.hasCapabilities && (found.length > 0 || isNamed)) {
    const owner = requirement.load && found[0]?.owners?.[0];
    // rpm has no capability for a library whose name does not begin with `lib`.
    const isNameOnly = owner && requirement.load!.name === dependency && !dependency.startsWith('lib');
    return {
      names,
      owner,
      dependency: isNameOnly ? owner : rpmDependency(lookups, isForeign),
      isKnown: true,
      isForeign,
    };
  }
  if (requirement.load) return { names, dependency: requirement.load.name, isKnown: false, isForeign };
  const sought = [...new Set(lookups.map((lookup) => lookup.command ?? lookup.dependency))];
  return {
    names,
    dependency: dialect.hasCapabilities && !command ? dependency : dialect.oneOf(sought),
    isKnown: false,
    isForeign,
  };
}
