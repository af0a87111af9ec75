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
  /** Those of an rpm's requirements that only its installation has, such as Requires(post). */
  installOnly?: string[];
  recommends: string[];
  suggests: string[];
  provides: string[];
  /** With Debian's Breaks. */
  conflicts?: string[];
  /** Unlike a conflict, it is only with a package of that very name. */
  obsoletes?: string[];
  /** It is a part of Debian's installer. */
  isUdeb?: boolean;
  /** It lies in a suite with `NotAutomatic`, or in a module's stream that is not the default. It names which. */
  hiddenIn?: string;
  /** Debian's fields of these names. */
  essential?: boolean;
  priority?: string;
  multiArch?: string;
}

export function emptyRecord(): PackageRecord {
  return {
    name: '',
    version: '',
    architecture: '',
    requires: [],
    preRequires: [],
    recommends: [],
    suggests: [],
    provides: [],
  };
}

/** The packages of one index, with their relations. */
export interface PackageSet {
  /** What no repository has cannot be installed. The other kinds say nothing of what they lack. */
  readonly kind: 'repository' | 'installed' | 'given';
  readonly summary: {
    format: PackageFormat;
    /** False if only programs and /etc are listed, as in primary.xml. */
    hasAllFiles: boolean;
    /** Not even those are. */
    hasNoFiles?: boolean;
    /** One Contents file serves all components, so it names packages that the lists of packages lack. */
    sharesContents?: boolean;
    /** The ID of the distribution that publishes it, if it says. */
    distribution?: string;
    essential: readonly string[];
    /** The packages of the priority `required`. */
    required?: readonly string[];
    architectures: readonly string[];
  };
  packages(name: string): PackageRecord[];
  /** The packages that list a name among their provides, each with that entry. */
  providers(name: string): [name: string, provide: string][];
  /** Set if it lists only some files: whether it would list this one. */
  tracks?(path: string): boolean;
  namesIn(folder: string): string[];
  ownersOf(path: string): string[];
  /** Whether that very version has the file, where the lists tell versions apart. */
  ships?(record: PackageRecord, path: string): boolean;
}

/** What primary.xml lists. */
export const PRIMARY_PATH = /^\/etc\/|bin\/|^\/usr\/lib\/sendmail$/;

const NAMES = { deb: /^[^\s(:]*/, rpm: /^\S*/ };

/** The name in `a (>= 1)`, `a:any` or `a >= 1`. A capability such as `perl(A::B)` stays whole. */
export function relationName(relation: string, format: PackageFormat): string {
  return NAMES[format].exec(relation)![0];
}

export function isNeutral(architecture: string): boolean {
  return architecture === 'all' || architecture === 'noarch';
}

/** Whether the scriptlet runs before its package is unpacked. */
export function isEarly(scriptlet: string | undefined): boolean {
  return scriptlet === 'preinst' || scriptlet === 'pre' || scriptlet === 'pretrans';
}

/** What dpkg and rpm call the architectures that Node.js has other names for. */
const HOST_NAMES: Record<string, string[] | undefined> = {
  x64: ['amd64', 'x86_64'],
  arm64: ['arm64', 'aarch64'],
  ia32: ['i386', 'i686'],
  arm: ['armhf', 'armv7hl'],
  ppc64: ['ppc64el', 'ppc64le'],
};

/** The one on which a package for all is tried: the host's, or else the first. */
export function usualArchitecture(known: readonly string[]): string | undefined {
  const own = known.filter((one) => !isNeutral(one));
  return own.find((one) => one === process.arch || HOST_NAMES[process.arch]?.includes(one)) ?? own[0];
}

export interface PackageScriptlet {
  /** Such as `post` or `postinst`. */
  name: string;
  /** What stands for its file in a report. */
  label: string;
  /** A maintainer script's file, or an rpm's text and the program that reads it. */
  source: { diskPath: string } | { text: string; interpreter: string; program?: string };
}

/** This machine's architecture, as each format names it. */
function hostArchitectures(): Record<PackageFormat, string> {
  const [deb = process.arch, rpm = deb] = HOST_NAMES[process.arch] ?? [];
  return { deb, rpm };
}

/** With dnf's `$basearch` and apt's `$(ARCH)` written out. Default: this machine's. */
export function withArchitecture(text: string, architecture?: string): string {
  const host = hostArchitectures();
  const base = (architecture ?? host.rpm).replace(/^i[4-6]86$/, 'i386').replace(/^armv7.*/, 'armhfp');
  return text
    .replace(/\$(?:\{|%7B)?(base)?arch\b(?:\}|%7D)?/g, (_, isBase) =>
      isBase ? base : (architecture ?? host.rpm),
    )
    .replaceAll('$(ARCH)', architecture ?? host.deb);
}
