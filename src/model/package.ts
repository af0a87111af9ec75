/** The two kinds of package, each with its own spelling of relations and order of versions. */
export type PackageFormat = 'deb' | 'rpm';

/** What a package says of itself, in its header or in a repository. Relations are in its format's own spelling. */
export interface PackageRecord {
  name: string;
  version: string;
  architecture: string;
  requires: string[];
  /** What must be there before it is unpacked: Pre-Depends, or Requires(pre). */
  preRequires: string[];
  recommends: string[];
  suggests: string[];
  provides: string[];
  /** Debian's fields of these names. */
  essential?: boolean;
  priority?: string;
  multiArch?: string;
}

/** The name in `a (>= 1)`, `a:any` or `a >= 1`. A capability such as `perl(A::B)` stays whole. */
export function relationName(relation: string, format: PackageFormat): string {
  return (format === 'deb' ? /^[^\s(:]*/ : /^\S*/).exec(relation)![0];
}
