/** What a file is to its package, as far as its path and kind tell. */
import type { InputFile } from '../method.js';

export type Role = 'command' | 'service' | 'library' | 'template' | 'other';
export type PackagedFile = Pick<InputFile, 'path' | 'kind' | 'executable' | 'interpreter' | 'linkTarget'>;

const COMMAND = /^(?:\/usr(?:\/local)?|\/opt\/.+)?\/(?:s?bin|games)\/[^/]+$/;
const SERVICE =
  /^\/etc\/(?:rc\.d\/)?init\.d\/[^/]+$|\/(?:pam|sysusers)\.d\/[^/]+$|\/systemd\/(?:system|user)\/.+\.(?:service|socket|conf)$/;
const LIBRARY_FOLDER = String.raw`^(?:/usr(?:/local)?)?/lib(?:32|64|x32)?(?:/\w+-linux-\w+)?`;
const SHARED_LIBRARY = new RegExp(String.raw`${LIBRARY_FOLDER}/[^/]+\.so(?:\.[^/]*)?$`);
const MODULE =
  /\/perl5?\/(?!(?:.*\/)?auto\/share\/).+\.(?:pm|so)$|\/pkgconfig\/[^/]+\.pc$|\/python[\d.]+\/(?:site|dist)-packages\/./;
/** Nothing loads these unless it is asked to. */
const EXTRA_MODULE =
  /\/(?:tests?|testing|test_?utils|plugins?|contrib|ext|extensions?|backends?|integrations?|examples?|demos?|docs?)\/|\/(?:test_[^/]*|[^/]*_tests?|tests?|conftest|setup)\.py$/i;
const TEMPLATE =
  /\.(?:in|tmpl|tpl|template|j2|jinja2?|erb|example|sample|skel|ex)$|\/(?:examples?|samples?|templates?|skel|skeletons?)\//i;
/** Capitalised folders are parts of a Perl module's name, also outside the public folders. */
const PERL_NAME = /(?:\/[A-Z]\w*)+\.pm$/;

const PLUG_IN = /\/(?:[^/]*plug-?ins?|hooks?|[^/]+\.d|add-?ons|extensions|contrib|[^/]*completions?)\//i;

/** Whether it lies where a program keeps what it can do without. */
export function isPlugIn(path: string): boolean {
  return PLUG_IN.test(path);
}

export function roleOf({ path, kind, executable }: PackagedFile): Role {
  if (COMMAND.test(path) && (executable || kind === 'symlink')) return 'command';
  if (SERVICE.test(path)) return 'service';
  if (SHARED_LIBRARY.test(path)) return 'library';
  // A module is named by its author, and `Foo::Template::Bar` is no template.
  if (MODULE.test(path) && /\.(?:pm|so|pc|py)$|-info(?:\/|$)/.test(path)) {
    // The outermost package is the distribution's own, whatever it is called.
    const inner = /-packages(?:\/(?!tests?\/)[^/]+(?=\/))?(\/.*)/s.exec(path)?.[1] ?? '';
    return EXTRA_MODULE.test(inner) ? 'other' : 'library';
  }
  return TEMPLATE.test(path.replace(PERL_NAME, '/')) && kind !== 'elf' && kind !== 'symlink'
    ? 'template'
    : 'other';
}
