/** The macros that distributions define by running Python or Perl, worked out from what a buildroot holds. */
import { HOLE } from '../../model/text.js';
import type { Tree } from '../../system/tree.js';

const PYTHON = /^(?:python3?|py3)_(sitelib|sitearch|version|version_nodots)$|^python3_sitelibdir(_noarch)?$/;
const PYTHON_FOLDERS = {
  sitelib: ['/usr/lib/python3*/{site,dist}-packages', '/usr/local/lib/python3*/{site,dist}-packages'],
  sitearch: ['/usr/lib64/python3*/site-packages', '/usr/local/lib64/python3*/site-packages'],
};

/** The first that the buildroot has counts, and else the last. */
const PERL_FOLDERS: Record<string, string[] | undefined> = {
  vendorlib: [
    '/usr/share/perl5/vendor_perl',
    '/usr/lib/perl5/vendor_perl/5.*',
    '/usr/share/perl5',
    '/usr/share/perl5/vendor_perl',
  ],
  vendorarch: [
    '/usr/lib/perl5/vendor_perl/5.*/*-linux*',
    '/usr/lib{64,}/perl5/vendor_perl',
    '/usr/lib/*-linux-*/perl5/5.*',
    '/usr/lib64/perl5',
    '/usr/lib64/perl5/vendor_perl',
  ],
  privlib: ['/usr/share/perl5', '/usr/share/perl/5.*', '/usr/lib/perl5/5.*', '/usr/share/perl5'],
  archlib: [
    '/usr/lib/perl5/5.*/*-linux*',
    '/usr/lib{64,}/perl5',
    '/usr/lib/*-linux-*/perl/5.*',
    '/usr/lib64/perl5',
  ],
};

export function standInsFor(buildroot: Tree | undefined): (name: string) => string | undefined {
  const first = (globs: readonly string[]): string | undefined =>
    globs.flatMap((glob) => buildroot?.glob(glob) ?? [])[0];
  const python = (kind: string): string | undefined => {
    const [pure, compiled] = [first(PYTHON_FOLDERS.sitelib), first(PYTHON_FOLDERS.sitearch)];
    if (kind === 'sitelib') {
      return pure ?? compiled?.replace('/lib64/', '/lib/') ?? `/usr/lib/python3.${HOLE}/site-packages`;
    }
    if (kind === 'sitearch') return compiled ?? pure ?? `/usr/lib64/python3.${HOLE}/site-packages`;
    const version = /python(3\.\d+)/.exec(pure ?? compiled ?? '')?.[1];
    return kind === 'version' ? version : version?.replace('.', '');
  };
  return (name) => {
    const match = PYTHON.exec(name);
    if (match) return python(match[1] ?? (match[2] ? 'sitelib' : 'sitearch'));
    const folders = name.startsWith('perl_') ? PERL_FOLDERS[name.slice(5)] : undefined;
    return Array.isArray(folders) ? (first(folders.slice(0, -1)) ?? folders.at(-1)) : undefined;
  };
}
