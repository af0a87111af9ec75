import { UsageError } from '../model/errors.js';
import { POLICIES } from '../need/policy.js';
import type { ScanOptions } from '../pipeline/options.js';
import { UNRESOLVED_MODES } from '../resolve/unresolved.js';
import { tuner } from '../system/tuning.js';
import { type Values, choice, count, flag, group, list, number, text } from './option-types.js';
import { say, showProgress } from './terminal.js';

export const VERBOSITY = {
  verbose: count('Show each resolution; -vv also every file and skip; -vvv timings', 'v'),
};

export const METHODS = group('Methods:', {
  methods: text('AutoReqProv rules, such as "yes, noperl" or "no,shell"'),
  'req-methods': text('Rules for requirements alone [RPM_FINDREQ_METHOD]'),
  'prov-methods': text('Rules for provides alone [RPM_FINDPROV_METHOD]'),
  'methods-dir': list('A folder with more methods; repeatable [REQPROV_METHODS_PATH]'),
  fileattrs: list("A folder with rpm's .attr files, to run as methods; repeatable"),
});

export const INDEXES = group('Packages:', {
  index: list(
    "auto, dpkg, rpm, apt, dnf, zypper, a contents file, or a repository's folder or URL; repeatable",
  ),
  root: text('The system whose packages are meant (default /)'),
  path: list('Folders to search for commands first, split by ":" [RPM_FINDPACKAGE_PATH]'),
});

export const MACROS = group('rpm macros:', {
  define: list('Define a macro: "NAME BODY"; repeatable', 'D'),
  load: list('Load a macro file; repeatable'),
  'allow-shell': flag('Let macros run programs and write files'),
});

export const SPEC = group('Spec:', {
  spec: text('Report each subpackage of this spec file on its own'),
  with: list('Turn a build condition on; repeatable'),
  without: list('Turn a build condition off; repeatable'),
});

export const ANALYSIS = {
  ...METHODS,
  ...INDEXES,
  ...group('Results:', {
    policy: choice('Whether only core needs are Requires (default strict)', POLICIES),
    main: list("A glob for the package's main commands, where the guess is wrong; repeatable"),
    distro: text('The ID of the target distribution (default: that of --root, if it gives the index)'),
    skip: list('Leave out the files that match a glob; repeatable'),
    'skip-docs': flag('Leave out /usr/share/doc; --no-skip-docs analyses it'),
    exclude: list('Leave out the dependencies that match a regular expression; repeatable'),
    unresolved: choice(
      'What becomes of a needed command that no index knows (default warn)',
      UNRESOLVED_MODES,
    ),
    'rich-deps': flag('Write alternatives as "(a or b)"; --no-rich-deps makes each weak'),
    'requires-private': flag('Count Requires.private of .pc files; --no-requires-private leaves it out'),
    format: choice('Output format (default text)', ['text', 'json', 'deb']),
  }),
  ...MACROS,
  ...VERBOSITY,
  jobs: number('How many programs may run at once (default: the CPUs)', 'j'),
  timeout: number('Seconds after which a plug-in is given up (default 300)'),
};

export const FILE_LIST = group('Files:', {
  buildroot: text('The folder that the files are installed under [RPM_BUILD_ROOT]'),
  null: flag('Names on standard input end with NUL', '0'),
  multifile: flag('Print ";PATH" before the lines of each file'),
});

/** Each command takes some of these. */
export type Arguments = Values<typeof ANALYSIS & typeof SPEC & typeof FILE_LIST>;

function fromEnvironment(name: string, separator: RegExp): string[] {
  return (process.env[name] ?? '').split(separator).filter(Boolean);
}

function verbosityOf(args: Arguments): number {
  const debug = process.env.RPM_SCRIPTS_DEBUG ?? '';
  const inherited = /^\d*$/.test(debug) ? Number(debug) : 1;
  return Math.min(3, inherited + (args.verbose ?? 0));
}

/** The library's options, from the command line and the environment. */
export function libraryOptions(args: Arguments): ScanOptions {
  const { env } = process;
  const verbosity = verbosityOf(args);
  const methods = args.methods;
  const rulesOf = (rules: string | undefined, variable: string): string | undefined =>
    rules ?? (methods === undefined ? env[variable] || undefined : undefined);
  const contents = env.RPM_PKG_CONTENTS_INDEX_BIN;
  const indexes = args.index ?? ['auto'];
  const path =
    args.path === undefined
      ? fromEnvironment('RPM_FINDPACKAGE_PATH', /[:\s]/)
      : args.path.join(':').split(':').filter(Boolean);
  const relative = path.find((folder) => !folder.startsWith('/'));
  if (relative) {
    throw new UsageError(`--path and RPM_FINDPACKAGE_PATH take absolute folders, not '${relative}'`);
  }
  return {
    methods,
    reqMethods: rulesOf(args['req-methods'], 'RPM_FINDREQ_METHOD'),
    provMethods: rulesOf(args['prov-methods'], 'RPM_FINDPROV_METHOD'),
    methodsDirs: [...fromEnvironment('REQPROV_METHODS_PATH', /:/), ...(args['methods-dir'] ?? [])],
    fileattrs: args.fileattrs,
    indexes: indexes.flatMap((index) => (index === 'auto' && contents ? [contents, index] : [index])),
    root: args.root,
    path,
    policy: args.policy,
    main: args.main,
    distro: args.distro,
    skip: args.skip,
    reqSkipList: fromEnvironment('RPM_FINDREQ_SKIPLIST', /\s/),
    provSkipList: fromEnvironment('RPM_FINDPROV_SKIPLIST', /\s/),
    skipDocs: args['skip-docs'],
    exclude: args.exclude,
    unresolved: args.unresolved,
    richDeps: args['rich-deps'],
    requiresPrivate: args['requires-private'],
    findOwners: verbosity > 0 || args.format === 'deb',
    buildDir: env.RPM_BUILD_DIR,
    spec: args.spec,
    with: args.with,
    without: args.without,
    define: args.define,
    load: args.load,
    allowShell: args['allow-shell'],
    jobs: args.jobs,
    timeout: args.timeout,
    verbosity,
    log: verbosity > 0 ? (level, message) => level <= verbosity && say(message) : undefined,
    classified: tuner(),
    progress: (done, total) =>
      showProgress(() => (done === 0 ? `found ${total} files` : `analysing, ${done} of ${total}`)),
    indexProgress: (bytes) =>
      showProgress(() => `building the cache of a repository, ${Math.round(bytes / 1e6)} MB read`),
  };
}
