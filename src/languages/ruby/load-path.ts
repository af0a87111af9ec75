/** Where Ruby finds what is required: in its own library, in the package, or in another one. */
import type { Context, Module } from '../../method.js';
import { groupBy, wordSet } from '../../model/collections.js';
import { baseName, folderOf } from '../../model/paths.js';
import { HOLE, escapeRegExp } from '../../model/text.js';

/** What Ruby 3 has on every system. Below these names, other gems add files of their own. */
const STANDARD = wordSet(`
  English abbrev base64 benchmark bigdecimal cgi complex continuation coverage csv date delegate did_you_mean digest drb
  enc enumerator erb error_highlight etc expect fcntl fiber fiddle fileutils find forwardable getoptlong io ipaddr irb
  json kconv logger monitor mutex_m nkf objspace observer open-uri open3 openssl optionparser optparse ostruct pathname
  pp prettyprint pstore psych pty random rational rbconfig readline reline resolv resolv-replace rinda ripper
  ruby2_keywords rubygems securerandom set shellwords singleton socket stringio strscan syslog tempfile thread time
  timeout tmpdir tsort un unicode_normalize uri weakref yaml zlib net/http net/https net/protocol mkmf`);
/** They come with Ruby in some distributions, and as gems of their own in others. */
const BUNDLED =
  wordSet(`bundler debug matrix minitest net/ftp net/imap net/pop net/smtp power_assert prime racc rake rbs
  rdoc rexml rss test/unit typeprof`);

/** Fedora and RHEL ship these parts of Ruby's library as the gems that are named. */
const SPLIT_OFF = new Map(
  Object.entries({
    base64: 'base64',
    bigdecimal: 'bigdecimal',
    csv: 'csv',
    drb: 'drb',
    'io/console': 'io-console',
    json: 'json',
    psych: 'psych',
    yaml: 'psych',
  }),
);

const GEM_HOMES = [
  '/usr/share/rubygems-integration/*',
  '/usr/lib/*-linux-*/rubygems-integration/*',
  '/usr/share/gems',
  '/usr/{lib,lib64}/ruby/gems/*',
];
const FOLDERS = [
  '/usr/{lib,lib64,share}/ruby/vendor_ruby',
  '/usr/{lib,lib64,lib/*-linux-*}/ruby/vendor_ruby/[0-9]*',
  ...GEM_HOMES.map((home) => `${home}/gems/*/lib`),
];
const COMPILED = [
  '/usr/lib/*-linux-*/rubygems-integration/*/extensions/*/*/*',
  '/usr/{lib,lib64}/gems/ruby/*',
];
/** Debian's library of the interpreter holds some gems, and is required by the interpreter's name. */
const RENAME = ['^libruby\\d.*', 'ruby'] as const;
const ROOT =
  /\/(?:lib|(?:vendor|site)_ruby(?:\/\d[\d.]*)?|extensions\/[^/]+\/[^/]+\/[^/]+|gems\/ruby\/[^/]+)$/;

const isAmong = (names: ReadonlySet<string>, name: string): boolean =>
  names.has(name.split('/', 1)[0]!) || names.has(name.split('/', 2).join('/'));
const stemOf = (name: string): string => name.replace(/\.(?:rb|so)$/, '');

/** `always` is in every Ruby. With `maybe`, a gem is needed only if one has the file. */
export function standingOf(name: string): 'always' | 'maybe' | undefined {
  const stem = stemOf(name);
  return STANDARD.has(stem)
    ? 'always'
    : isAmong(STANDARD, stem) || isAmong(BUNDLED, stem)
      ? 'maybe'
      : undefined;
}

export function rubyModule(name: string): Module {
  const stem = stemOf(name);
  const folders = /_ext$|_native$|\.so$/.test(name) ? [...FOLDERS, ...COMPILED] : FOLDERS;
  const capability = `rubygem(${stem.split('/', 1)[0]})`;
  return { name, files: [`${stem}.rb`, `${stem}.so`], folders, capability, rename: RENAME };
}

/** Undefined for what is no such part. Only Fedora's folder is searched, as Debian's gems of these names are extras. */
export function splitOffModule(name: string): Module | undefined {
  const gem = SPLIT_OFF.get(stemOf(name)) ?? SPLIT_OFF.get(name.split('/', 1)[0]!);
  if (gem === undefined) return undefined;
  return {
    name,
    files: [`${gem}-*.gemspec`],
    folders: ['/usr/share/gems/specifications'],
    capability: `rubygem(${gem})`,
  };
}

export function gemOf(name: string): Module {
  const folders = GEM_HOMES.flatMap((home) => [`${home}/specifications`, `${home}/specifications/default`]);
  return { name, files: [`${name}-*.gemspec`], folders, capability: `rubygem(${name})`, rename: RENAME };
}

/** The name by which a file of the system's folders is required. */
export function publicNameOf(path: string): string | undefined {
  return /^\/usr\/.*?\/(?:vendor_ruby(?:\/\d[\d.]*)?|gems\/[^/]+-\d[^/]*\/lib)\/(.+)\.(?:rb|so)$/.exec(
    path,
  )?.[1];
}

export class OwnFiles {
  /** The folders of the scripts that change the load path. */
  readonly added = new Set<string>();
  private readonly byName: Map<string, string[]>;

  constructor(private readonly context: Context) {
    this.byName = groupBy(
      context.files.map(({ path }) => path),
      (path) => stemOf(baseName(path)),
    );
  }

  /** The files that `require` takes, or with a hole in the name those that it may take. */
  find(name: string): string[] {
    const stem = stemOf(name);
    if (stem.includes(HOLE)) {
      const pattern = new RegExp(
        `${stem[0] === '/' ? '^' : '/'}${stem.split(HOLE).map(escapeRegExp).join('[^/]*')}\\.rb$`,
      );
      return this.context.files.map(({ path }) => path).filter((path) => pattern.test(path));
    }
    if (stem[0] === '/') {
      return [`${stem}.rb`, `${stem}.so`, name]
        .flatMap((path) => this.context.buildroot.open(path)?.path ?? [])
        .slice(0, 1);
    }
    const isRoot = (root: string): boolean =>
      ROOT.test(root) ||
      this.added.has(root) ||
      (this.added.size > 0 && /^\/(?:opt|usr\/(?:share|lib))\/[^/]+$/.test(root));
    return this.copiesOf(name)
      .filter((path) => isRoot(stemOf(path).slice(0, -stem.length - 1)))
      .slice(0, 1);
  }

  /** The files that would do, if their folder were on the load path. */
  copiesOf(name: string): string[] {
    const stem = stemOf(name);
    return (this.byName.get(baseName(stem)) ?? []).filter((path) => stemOf(path).endsWith(`/${stem}`));
  }

  hasGem(name: string): boolean {
    return this.context.files.some(
      ({ path }) =>
        path.includes(`/specifications/${name}-`) && /^\d/.test(baseName(path).slice(name.length + 1)),
    );
  }

  programOf(gem: string, program: string): string | undefined {
    return this.byName
      .get(stemOf(program))
      ?.find((path) => folderOf(path).includes(`/gems/${gem}-`) && !path.includes('/lib/' + program));
  }
}
