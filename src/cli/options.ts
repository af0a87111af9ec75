import { DISTRIBUTION_IDS } from '../model/distribution.js';
import { UsageError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { sortedSet } from '../model/text.js';
import { POLICIES } from '../policy/settings.js';
import type { ScanOptions } from '../pipeline/options.js';
import { UNRESOLVED_MODES } from '../resolve/unresolved.js';
import type { Method } from '../core/job.js';
import { findMethods, installedMethodsDirs } from '../core/setup-methods.js';
import { stat } from '../system/files.js';
import { tuneForLists, tuner } from '../system/tuning.js';
import {
  type Option,
  type OptionTable,
  type Values,
  choice,
  count,
  flag,
  group,
  list,
  number,
  text,
} from './option-types.js';
import { say, showProgress } from './terminal.js';

export const VERBOSITY = {
  verbose: count('Show each resolution; -vv also every file and skip; -vvv timings', { alias: 'v' }),
};

/** The built-in methods, and those in the folders that the command line names so far. */
export function knownMethods(args: Values<OptionTable>): Method[] {
  const methodsDirs = methodsDirsOf(args).filter((folder) => stat(folder)?.isDirectory());
  return ['req', 'prov'].flatMap((set) => findMethods(set, { methodsDirs }));
}

const AUTOREQPROV: Option<string> = {
  defaultDescription: 'yes',
  completions(current, args) {
    const names = sortedSet(knownMethods(args).map(({ name }) => name));
    const before = current.slice(0, current.lastIndexOf(',') + 1);
    return ['yes', 'no', ...names, ...names.map((name) => `no${name}`)].map((rule) => before + rule);
  },
};

export const METHODS = group('Methods:', {
  methods: text('AutoReqProv rules, such as "yes, noperl" or "no,shell"', AUTOREQPROV),
  'req-methods': text('Rules for requirements alone ($RPM_FINDREQ_METHOD)', AUTOREQPROV),
  'prov-methods': text('Rules for provides alone ($RPM_FINDPROV_METHOD)', AUTOREQPROV),
  'methods-dir': list('A folder with more methods; repeatable ($REQPROV_METHODS_PATH)'),
  fileattrs: list("A folder with rpm's .attr files, to run as methods; repeatable"),
});

export const INDEXES = group('Packages:', {
  index: list(
    "auto, dpkg, rpm, apt, dnf, zypper, a contents file, a repository's folder or URL, or a 'deb' line; repeatable",
    { defaultDescription: 'auto' },
  ),
  root: text('The system whose packages are meant', { defaultDescription: '/' }),
  path: list('Folders to search for commands first, split by ":" ($RPM_FINDPACKAGE_PATH)'),
});

export const MACROS = group('rpm macros:', {
  define: list('Define a macro: "NAME BODY"; repeatable', { alias: 'D' }),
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
    policy: choice(
      "What is a Requires: all that a line needs, core needs, or rpm's own and the certain",
      POLICIES,
    ),
    main: list("A glob for the package's main commands, where the guess is wrong; repeatable"),
    distro: text('The ID of the target distribution', {
      defaultDescription: 'that of --root',
      completions: () => DISTRIBUTION_IDS,
    }),
    skip: list('Leave out the files that match a glob; repeatable'),
    'skip-docs': flag('Leave out /usr/share/doc; --no-skip-docs analyses it', { default: true }),
    exclude: list('Leave out the dependencies that match a regular expression; repeatable'),
    unresolved: choice('What becomes of a needed command that no index knows', UNRESOLVED_MODES),
    'rich-deps': flag('Write alternatives as "(a or b)"; --no-rich-deps makes each weak', { default: true }),
    'requires-private': flag('Count Requires.private of .pc files; --no-requires-private leaves it out', {
      default: true,
    }),
    'download-symbols': flag('Fetch the symbols files of libraries, for exact minimum versions of .debs'),
    format: choice('Output format', ['text', 'json', 'deb']),
  }),
  ...MACROS,
  ...VERBOSITY,
  jobs: number('How many programs may run at once', { alias: 'j', defaultDescription: 'the CPUs' }),
  timeout: number('Seconds after which a plug-in is given up', {
    defaultDescription: `${LIMITS.methodSeconds}`,
  }),
};

export const RECORDING = group('Results:', {
  recording: list("Add what 'reqprov record' has seen the tests use; repeatable"),
});

export const FILE_LIST = group('Files:', {
  buildroot: text('The folder that the files are installed under ($RPM_BUILD_ROOT)'),
  null: flag('Names on standard input end with NUL', { alias: '0' }),
  multifile: flag('Print ";PATH" before the lines of each file'),
});

/** Each command takes some of these. */
export type Arguments = Values<typeof ANALYSIS & typeof SPEC & typeof RECORDING & typeof FILE_LIST>;

function fromEnvironment(name: string, separator: RegExp): string[] {
  return (process.env[name] ?? '').split(separator).filter(Boolean);
}

function methodsDirsOf(args: Arguments): string[] {
  return [
    ...installedMethodsDirs(),
    ...fromEnvironment('REQPROV_METHODS_PATH', /:/),
    ...(args['methods-dir'] ?? []),
  ];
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
    methodsDirs: methodsDirsOf(args),
    fileattrs: args.fileattrs,
    indexes: indexes.flatMap((index) => (index === 'auto' && contents ? [contents, index] : [index])),
    root: args.root,
    path,
    policy: args.policy,
    main: args.main,
    recordings: args.recording,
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
    followsLoads: args.format === 'deb',
    excludesByName: args.format === 'deb',
    outputFormat: args.format === 'deb' ? 'deb' : undefined,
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
    tuner: tuner(),
    progress: (done, total) =>
      showProgress(() => (done === 0 ? `found ${total} files` : `analysing, ${done} of ${total}`)),
    indexProgress(bytes) {
      tuneForLists();
      showProgress(() => `fetching and reading a repository's lists, ${Math.round(bytes / 1e6)} MB`);
    },
  };
}
