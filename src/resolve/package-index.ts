import { getOrCreate } from '../model/collections.js';
import type { Source } from '../model/report.js';

export interface Ownership {
  /** The packages that ship the path or, for an alternative, one of its choices. */
  packages: string[];
  /** The path is a link that an alternatives system manages. */
  alternative?: boolean;
  /** The virtual package that stands for the alternative. */
  virtual?: string;
}

export type Owners = Map<string, Ownership>;

/** The paths that are asked for: those listed, and any that `matches`, for which a whole index must be read. */
export interface Query {
  paths: ReadonlySet<string>;
  matches?: (path: string) => boolean;
}

export interface PackageIndex {
  readonly source: Source;
  /** Everything is asked at once, so that a database is read once. */
  query(query: Query): Promise<Owners>;
}

export function isWanted({ paths, matches }: Query, path: string): boolean {
  return paths.has(path) || matches?.(path) === true;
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
