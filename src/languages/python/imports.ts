/** What each import of a file asks of other packages. */
import type { Module, Way } from '../../method.js';
import { groupBy, uniqueBy } from '../../model/collections.js';
import { catching } from '../flow/walk.js';
import { FAILED_IMPORT, IMPORT_ERROR } from './tree.js';
import type { PythonImport } from './module.js';
import { RECENT, SPLIT_INSIDE, SPLIT_OFF, isPython2, isStandard } from './standard-library.js';

const SITE_FOLDERS = ['/usr/lib/python3/dist-packages', '/usr/{lib,lib64}/python3*/site-packages'];
const STANDARD_FOLDERS = ['/usr/{lib,lib64}/python3.*'];
/** Debian's python3.11-venv is required as python3-venv. */
const VERSIONED = ['^python3\\.\\d+-venv$', 'python3-venv'] as const;
const MAX_DEPTH = 4;

export const topOf = ({ name }: PythonImport): string => name.split('.', 1)[0]!;

/** The innermost part that a package ships counts, as several packages may share the outer ones. */
export function pythonModule({ name }: PythonImport): Module {
  const inner = SPLIT_INSIDE.find(([pattern]) => pattern.test(name))?.[1];
  if (inner) return { name, files: [inner], folders: STANDARD_FOLDERS, rename: VERSIONED };
  const parts = name.split('.').slice(0, MAX_DEPTH);
  const stems = parts.map((_, i) => parts.slice(0, parts.length - i).join('/'));
  const files = stems.flatMap((stem) => [`${stem}/__init__.py`, `${stem}.py`, `${stem}.*.so`]);
  const folders = SPLIT_OFF.has(parts[0]!) ? STANDARD_FOLDERS : SITE_FOLDERS;
  // A repository may list no such files, but names most distributions like their module.
  return {
    name: parts[0]!,
    files,
    folders,
    rename: VERSIONED,
    capability: `python3dist(${parts[0]!.toLowerCase().replaceAll('_', '-')})`,
  };
}

/** Debian's python3-minimal has the interpreter, and only a part of its library. */
export function standardModule(name: string): Module {
  return { name, files: [`${name}/__init__.py`, `${name}.py`], folders: ['/usr/lib/python3.*'] };
}

/** The way to an import. One in the handler of an ImportError is a choice among modules, not a second try. */
export function wayTo({ around }: PythonImport): Way {
  const way = around.flow.wayOfCode();
  return {
    ...way,
    circumstances: way.circumstances?.filter(
      (name) =>
        name !== 'fallback' ||
        !around.after?.catches.some((names) => names === '' || IMPORT_ERROR.test(names)),
    ),
  };
}

export function isOptional({ around }: PythonImport): boolean {
  return catching(around, FAILED_IMPORT) !== undefined;
}

/** A name of Python 2 that is imported whatever the version must come from a package that has revived it. */
function isUnguarded(one: PythonImport): boolean {
  return !isOptional(one) && !one.around.after && one.around.flow.circumstances.length === 0;
}

/** The package with the metadata of `python3dist(NAME)`, whose folder may spell the name in any case. */
export function distributionOf(dependency: string): Module {
  const name = /python3dist\(([\w-]+)/.exec(dependency)![1]!;
  const glob = name.replace(/[a-z-]/g, (char) => (char === '-' ? '[-_.]' : `[${char}${char.toUpperCase()}]`));
  return {
    name,
    files: ['METADATA', 'PKG-INFO'],
    folders: [`${SITE_FOLDERS[0]}/${glob}{,-[0-9]*}.{dist,egg}-info`],
  };
}

interface ImportGroup {
  members: PythonImport[];
  weak: boolean;
  /** It is a fallback for a recent part of the standard library. */
  isForOld?: boolean;
}

/**
 * Groups the imports that the package does not satisfy itself. `try: import a / except ImportError: import b` is one
 * group, which is `weak` unless its last member is imported without a net.
 */
export function alternativesOf(
  imports: readonly PythonImport[],
  isOwn: (one: PythonImport) => boolean,
): ImportGroup[] {
  const isThere = (one: PythonImport): boolean =>
    isOwn(one) ||
    (isStandard(topOf(one)) &&
      !SPLIT_OFF.has(topOf(one)) &&
      !SPLIT_INSIDE.some(([pattern]) => pattern.test(one.name)));
  const live = imports.filter(
    (one) => !one.around.isDead && (isOwn(one) || !isPython2(topOf(one)) || isUnguarded(one)),
  );
  const tried = groupBy(live, ({ around }) => catching(around, FAILED_IMPORT));
  const instead = groupBy(live, ({ around }) => around.after);
  const sole = (all: PythonImport[] = []): PythonImport | undefined => {
    const list = all.some((one) => !isThere(one)) ? all.filter((one) => !isThere(one)) : all;
    return uniqueBy(list, topOf).length === 1 ? list[0] : undefined;
  };
  const nextOf = (one: PythonImport): PythonImport | undefined => {
    const attempt = catching(one.around, FAILED_IMPORT);
    return attempt && sole(tried.get(attempt)) && instead.get(attempt)?.[0];
  };
  const followsRecent = ({ around: { after } }: PythonImport, depth = 0): boolean =>
    (after &&
      depth < MAX_DEPTH &&
      tried.get(after)?.some((other) => RECENT.test(other.name) || followsRecent(other, depth + 1))) ||
    false;
  return live.flatMap((one): ImportGroup | ImportGroup[] => {
    const { after } = one.around;
    if (!isThere(one) && followsRecent(one)) return { members: [one], weak: true, isForOld: true };
    // A fallback belongs to the chain of what it stands in for. If that is always there, it never runs.
    if (after && tried.get(after)?.every(isThere)) return [];
    if (after && sole(tried.get(after)) && topOf(instead.get(after)![0]!) === topOf(one)) return [];
    const chain = [one];
    for (let next = nextOf(one); next && !chain.includes(next); next = nextOf(next)) chain.push(next);
    const members = chain.filter((member) => !isThere(member));
    if (members.length === 0 || isThere(one)) return [];
    const weak =
      members.length < chain.length ||
      isOptional(chain.at(-1)!) ||
      (after !== undefined && chain.length === 1);
    return weak ? members.map((member) => ({ members: [member], weak })) : { members, weak };
  });
}
