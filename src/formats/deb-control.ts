/** The paragraphs of Debian's control files and Packages lists, as deb822(5) and deb-control(5) describe them. */
import type { PackageRecord } from '../model/package.js';

const FIELD =
  /^(package|version|architecture|essential|priority|multi-arch|(?:pre-)?depends|recommends|suggests|provides|conflicts|breaks|package-type):(.*(?:\n[ \t].*)*)/gim;

/** Undefined for a paragraph that names no package. */
export function parseControl(paragraph: string): PackageRecord | undefined {
  const fields: Record<string, string | undefined> = {};
  FIELD.lastIndex = 0;
  for (let field; (field = FIELD.exec(paragraph));) fields[field[1]!.toLowerCase()] ??= field[2]!.trim();
  if (!fields.package) return undefined;
  const relations = (name: string): string[] =>
    fields[name]
      ?.replace(/\s\s+|[^\S ]/g, ' ')
      .split(/ ?, ?/)
      .filter(Boolean) ?? [];
  const conflicts = [...relations('conflicts'), ...relations('breaks')];
  return {
    name: fields.package,
    version: fields.version ?? '',
    architecture: fields.architecture ?? '',
    requires: relations('depends'),
    preRequires: relations('pre-depends'),
    recommends: relations('recommends'),
    suggests: relations('suggests'),
    provides: relations('provides'),
    conflicts: conflicts.length > 0 ? conflicts : undefined,
    isUdeb: fields['package-type'] === 'udeb' || undefined,
    essential: fields.essential?.toLowerCase() === 'yes' || undefined,
    priority: fields.priority,
    multiArch: fields['multi-arch'],
  };
}

/** The fields of a Release or .changes file, by their names in lower case. A signature around them is not checked. */
export function parseFields(text: string): Map<string, string> {
  const [, signed] =
    /^\s*-----BEGIN PGP SIGNED MESSAGE-----\n(?:.+\n)*\n([^]*?)\n-----BEGIN PGP SIGNATURE/.exec(text) ?? [];
  const fields = (signed ?? text).matchAll(/^([\w-]+):(.*(?:\n[ \t].*)*)/gm);
  return new Map(Array.from(fields, ([, name, value]) => [name!.toLowerCase(), value!.trim()]));
}
