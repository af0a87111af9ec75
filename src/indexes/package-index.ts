import { getOrCreate, groupBy } from '../model/collections.js';
import type { Provider } from '../model/observation.js';
import type { PackageFormat, PackageSet } from '../model/package.js';
import { folderOf } from '../model/paths.js';
import type { Source } from '../model/report.js';
import { rootOf, stemOf } from './sought-files.js';

export interface Ownership {
  /** The packages that ship the path or, for an alternative, one of its choices. The most standard is first. */
  packages: string[];
  /** The path is a link that an alternatives system manages. */
  alternative?: boolean;
  /** The virtual package that stands for the alternative. */
  virtual?: string;
  /** The packages make the command when they are installed, so its folder is only a guess. */
  unlisted?: boolean;
}

/** By path, or by the name of a capability. */
export type Owners = Map<string, Ownership>;

export interface Query {
  paths: ReadonlySet<string>;
  /** All the files in these. */
  folders?: ReadonlySet<string>;
  providers?: readonly Provider[];
  /** Names that a package may list among its provides. Only repositories are asked for them. */
  capabilities?: ReadonlySet<string>;
  /** Every path of a database. */
  isEverything?: boolean;
  /** That of a built package, unless it is for all. */
  architecture?: string;
}

export interface Answer {
  source: Source;
  owners: Owners;
  /** Undefined for a contents index, which does not say. */
  format?: PackageFormat;
  /** The index knows no package at all. */
  isEmpty: boolean;
  /** Only from a repository: those of the paths that certainly no package in it ships. */
  unshipped?: ReadonlySet<string>;
  essential?: readonly string[];
  /** A repository has packages without a list of their files. */
  lacksFiles?: boolean;
}

export interface PackageIndex {
  /** Everything is asked at once, so that a database is read once. */
  query(query: Query): Promise<Answer>;
  /** Undefined if it knows no relations. `rebuild` passes over a cache. */
  packages?(rebuild: boolean, architecture?: string): Promise<PackageSet | undefined>;
  /** Set where it is known without reading anything. */
  format?: PackageFormat;
}

/** Whether the query asks for more than its paths, so that a database must be read whole. */
export function isOpenEnded({ folders, providers }: Query): boolean {
  return !!folders?.size || !!providers?.length;
}

/** A test for the paths that may matter to a query. */
export function wantedBy({ paths, folders, providers = [], isEverything }: Query): (path: string) => boolean {
  if (isEverything) return () => true;
  const sought = groupBy(new Set(providers.map(({ file }) => file)), stemOf);
  return (path) =>
    paths.has(path) ||
    (sought.size > 0 && sought.get(stemOf(path))?.some((file) => rootOf(path, file) !== undefined)) ||
    folders?.has(folderOf(path)) === true;
}

export function ownershipOf(owners: Owners, path: string): Ownership {
  return getOrCreate(owners, path, () => ({ packages: [] }));
}

export function addOwner(owners: Owners, path: string, name: string): void {
  const { packages } = ownershipOf(owners, path);
  if (!packages.includes(name)) packages.push(name);
}

/** The package to depend on, or undefined when only the path itself says what is needed. */
export function soleOwner({ packages, alternative }: Ownership): string | undefined {
  return packages.length === 1 && !alternative ? packages[0] : undefined;
}
