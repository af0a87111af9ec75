/** The paragraphs of Debian's control files and Packages lists, as deb822(5) and deb-control(5) describe them. */
import type { PackageRecord } from '../model/package.js';

const FIELD =
  /^(package|version|architecture|essential|priority|multi-arch|(?:pre-)?depends|recommends|suggests|provides):(.*(?:\n[ \t].*)*)/gim;

/** Undefined for a paragraph that names no package. */
export function parseControl(paragraph: string): PackageRecord | undefined {
  const fields: Record<string, string | undefined> = {};
  for (const [, name, value] of paragraph.matchAll(FIELD)) fields[name!.toLowerCase()] ??= value!.trim();
  if (!fields.package) return undefined;
  const relations = (name: string): string[] =>
    fields[name]?.replace(/\s+/g, ' ').split(/ ?, ?/).filter(Boolean) ?? [];
  return {
    name: fields.package,
    version: fields.version ?? '',
    architecture: fields.architecture ?? '',
    requires: relations('depends'),
    preRequires: relations('pre-depends'),
    recommends: relations('recommends'),
    suggests: relations('suggests'),
    provides: relations('provides'),
    essential: fields.essential?.toLowerCase() === 'yes' || undefined,
    priority: fields.priority,
    multiArch: fields['multi-arch'],
  };
}
