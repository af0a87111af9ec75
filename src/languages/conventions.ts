/** What the stages must know of languages, so that none of them names one. */

/** Every Python package has a file of this name, so only its folder tells which package is meant. */
export const INDEX_FILES: readonly string[] = ['__init__.py'];

/** What may stand before the `.so` of a compiled module, as in `a.abi3.so` and `a.cpython-311-x86_64-linux-gnu.so`. */
export const INTERPRETER_TAG = /^(?:\.abi3|\.cpython-[\w-]+)?$/;

/** The capabilities whose versions are decimal fractions: to Perl, 1.10 is less than 1.9. */
export const DECIMAL_VERSIONS = /^perl\(/;

/** rpm's own attributes, each with the method that does its work. */
export const REPLACED_GENERATORS: ReadonlyMap<string, string> = new Map(
  Object.entries({ elf: 'elf', perl: 'perl', perllib: 'perl', pkgconfig: 'pkgconfig', script: 'shebang' }),
);

/** By method, what an rpm host's own generators give too, in the spelling that its other packages have. */
export const LEFT_TO_HOST: ReadonlyMap<string, RegExp> = new Map([
  ['python', /^\(*python3dist\(/],
  ['sysusers', /^\(*(?:user|group|groupmember)\(/],
]);

/** Whatever provides one of these capabilities needs the commands, even if no index says so. */
export const IMPLIED_COMMANDS: readonly [capability: RegExp, commands: string[]][] = [
  [/^pkgconfig(?:\(|$)/, ['pkg-config', 'pkgconf']],
  [/^perl\(/, ['perl']],
  [/^python3(?:dist\(|-devel$)/, ['python3']],
  [/^cmake\(/, ['cmake']],
  [/^rubygem\(/, ['ruby', 'gem']],
];

/** ALT's names for methods that are called otherwise here. */
export const METHOD_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({ lib: 'elf', python3: 'python' }),
);

/** The system's folders of modules. Each pattern's group is the module's file, which other distributions have in these folders. */
export const MODULE_FOLDERS: readonly (readonly [pattern: RegExp, folders: readonly string[]])[] = [
  [
    /^\/usr\/lib(?:64)?\/python[\d.]+\/(?:dist|site)-packages\/(.+)/,
    ['/usr/lib/python3/dist-packages', '/usr/{lib,lib64}/python3*/site-packages'],
  ],
  [/^\/usr\/lib(?:64)?\/python3\.\d+\/(.+)/, ['/usr/{lib,lib64}/python3.*']],
  [
    /^\/usr\/(?:share|lib(?:64|\/\w+-linux-\w+)?)\/perl(?:5|-base)?\/(?:vendor_perl\/)?(?:5\.[\d.]+\/)?(.+)/,
    [
      '/usr/{share,lib,lib64,lib/*-linux-*}/{perl5,perl-base,perl/5*,perl5/5*,perl5/vendor_perl,perl5/vendor_perl/5*}',
    ],
  ],
  [
    /^\/usr\/(?:share\/nodejs|lib\/(?:[^/]+\/)?nodejs|lib\/node_modules)\/(.+)/,
    ['/usr/{share,lib,lib/*-linux-*}/nodejs', '/usr/lib/node_modules'],
  ],
  [
    /^\/usr\/.*?\/(?:vendor_ruby|gems\/[^/]+-\d[^/]*\/lib)\/(.+)/,
    [
      '/usr/{lib,share}/ruby/vendor_ruby',
      '/usr/share/{gems,rubygems-integration/*}/gems/*/lib',
      '/usr/lib/*-linux-*/rubygems-integration/*/gems/*/lib',
    ],
  ],
];

/** What an interpreter reads of every installed module, to find the few that it wants. */
export const SCANNED_METADATA = /\.(?:dist|egg)-info(?:\/|$)|\.(?:pth|gemspec)$/;

/** The file that an interpreter's cache stands for. Any other path is returned as it is. */
export function sourceOfCached(path: string): string {
  return path.endsWith('.pyc') ? path.replace(/\/__pycache__(\/[^/.]+)\.[^/]*$/, '$1.py') : path;
}

export function withoutInterpreterTag(file: string): string {
  return file.replace(/\.(?:abi3|cpython-[\w-]+)\.so$/, '.*.so');
}
