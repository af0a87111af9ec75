import type { Options } from 'yargs';
import { UsageError } from '../model/errors.js';
import type { ScanOptions } from '../pipeline/options.js';
import { UNRESOLVED_MODES, type UnresolvedMode } from '../resolve/unresolved.js';
import { say, showProgress } from './terminal.js';
import { tuneForFiles } from './tuning.js';

/** What yargs hands a command. */
export type Arguments = Record<string, unknown>;

type Table = Record<string, Options>;

const text = (describe: string): Options => ({ type: 'string', requiresArg: true, describe });
const flag = (describe: string): Options => ({ type: 'boolean', describe });

function group(title: string, table: Table): Table {
  return Object.fromEntries(
    Object.entries(table).map(([name, option]) => [name, { ...option, group: title }]),
  );
}

export const VERBOSITY: Table = {
  verbose: {
    alias: 'v',
    type: 'count',
    describe: 'Show each resolution; -vv also every file and skip; -vvv timings',
  },
};

export const METHODS = group('Methods:', {
  methods: text('AutoReqProv rules, such as "yes, noperl" or "no,shell"'),
  'req-methods': text('Rules for requirements alone [RPM_FINDREQ_METHOD]'),
  'prov-methods': text('Rules for provides alone [RPM_FINDPROV_METHOD]'),
  'methods-dir': text('A folder with more methods; repeatable [REQPROV_METHODS_PATH]'),
  fileattrs: text("A folder with rpm's .attr files, to run as methods; repeatable"),
});

export const INDEXES = group('Packages:', {
  index: text(
    "auto, dpkg, rpm, apt, dnf, zypper, a contents file, or a repository's folder or URL; repeatable",
  ),
  root: text('The system whose packages are meant (default /)'),
  path: text('Folders to search for commands first, split by ":" [RPM_FINDPACKAGE_PATH]'),
});

export const MACROS = group('rpm macros:', {
  define: { ...text('Define a macro: "NAME BODY"; repeatable'), alias: 'D' },
  load: text('Load a macro file; repeatable'),
  'allow-shell': flag('Let macros run programs and write files'),
});

export const SPEC = group('Spec:', {
  spec: text('Report each subpackage of this spec file on its own'),
  with: text('Turn a build condition on; repeatable'),
  without: text('Turn a build condition off; repeatable'),
});

export const ANALYSIS: Table = {
  ...METHODS,
  ...INDEXES,
  ...group('Results:', {
    skip: text('Leave out the files that match a glob; repeatable'),
    'skip-docs': flag('Leave out /usr/share/doc; --no-skip-docs analyses it'),
    exclude: text('Leave out the dependencies that match a regular expression; repeatable'),
    unresolved: {
      ...text('What becomes of a needed command that no index knows (default warn)'),
      choices: UNRESOLVED_MODES,
    },
    'rich-deps': flag('Write alternatives as "(a or b)"; --no-rich-deps makes each weak'),
    format: { ...text('Output format (default text)'), choices: ['text', 'json', 'deb'] },
  }),
  ...MACROS,
  ...VERBOSITY,
  jobs: { ...text('How many programs may run at once (default: the CPUs)'), alias: 'j' },
  timeout: text('Seconds after which a plug-in is given up (default 300)'),
};

export const FILE_LIST = group('Files:', {
  buildroot: text('The folder that the files are installed under [RPM_BUILD_ROOT]'),
  null: { ...flag('Names on standard input end with NUL'), alias: '0' },
  multifile: flag('Print ";PATH" before the lines of each file'),
});

export function all(args: Arguments, name: string): string[] {
  return [args[name] ?? []].flat().map(String);
}

/** Of an option that is given twice, the last counts. */
export function last(args: Arguments, name: string): string | undefined {
  return all(args, name).at(-1);
}

export function isOn(args: Arguments, name: string, byDefault = false): boolean {
  return (last(args, name) ?? `${byDefault}`) === 'true';
}

function fromEnvironment(name: string, separator: RegExp): string[] {
  return (process.env[name] ?? '').split(separator).filter(Boolean);
}

function verbosityOf(args: Arguments): number {
  const debug = process.env.RPM_SCRIPTS_DEBUG ?? '';
  const inherited = /^\d*$/.test(debug) ? Number(debug) : 1;
  return Math.min(3, inherited + Number(args.verbose ?? 0));
}

function numberOf(args: Arguments, name: string): number | undefined {
  return last(args, name) === undefined ? undefined : Number(last(args, name));
}

/** The library's options, from the command line and the environment. */
export function libraryOptions(args: Arguments): ScanOptions {
  const { env } = process;
  const verbosity = verbosityOf(args);
  const methods = last(args, 'methods');
  const rulesOf = (option: string, variable: string): string | undefined =>
    last(args, option) ?? (methods === undefined ? env[variable] || undefined : undefined);
  const contents = env.RPM_PKG_CONTENTS_INDEX_BIN;
  const indexes = args.index === undefined ? ['auto'] : all(args, 'index');
  const path =
    args.path === undefined
      ? fromEnvironment('RPM_FINDPACKAGE_PATH', /[:\s]/)
      : all(args, 'path').join(':').split(':').filter(Boolean);
  const relative = path.find((folder) => !folder.startsWith('/'));
  if (relative) {
    throw new UsageError(`--path and RPM_FINDPACKAGE_PATH take absolute folders, not '${relative}'`);
  }
  return {
    methods,
    reqMethods: rulesOf('req-methods', 'RPM_FINDREQ_METHOD'),
    provMethods: rulesOf('prov-methods', 'RPM_FINDPROV_METHOD'),
    methodsDirs: [...fromEnvironment('REQPROV_METHODS_PATH', /:/), ...all(args, 'methods-dir')],
    fileattrs: all(args, 'fileattrs'),
    indexes: indexes.flatMap((index) => (index === 'auto' && contents ? [contents, index] : [index])),
    root: last(args, 'root'),
    path,
    skip: all(args, 'skip'),
    reqSkipList: fromEnvironment('RPM_FINDREQ_SKIPLIST', /\s/),
    provSkipList: fromEnvironment('RPM_FINDPROV_SKIPLIST', /\s/),
    skipDocs: isOn(args, 'skip-docs', true),
    exclude: all(args, 'exclude'),
    unresolved: last(args, 'unresolved') as UnresolvedMode | undefined,
    richDeps: isOn(args, 'rich-deps', true),
    findOwners: verbosity > 0 || last(args, 'format') === 'deb',
    buildDir: env.RPM_BUILD_DIR,
    spec: last(args, 'spec'),
    with: all(args, 'with'),
    without: all(args, 'without'),
    define: all(args, 'define'),
    load: all(args, 'load'),
    allowShell: isOn(args, 'allow-shell'),
    jobs: numberOf(args, 'jobs'),
    timeout: numberOf(args, 'timeout'),
    verbosity,
    log: verbosity > 0 ? (level, message) => level <= verbosity && say(message) : undefined,
    progress: (done, total) => {
      tuneForFiles(total);
      showProgress(() => (done === 0 ? `found ${total} files` : `analysing, ${done} of ${total}`));
    },
    indexProgress: (bytes) =>
      showProgress(() => `building the cache of a repository, ${Math.round(bytes / 1e6)} MB read`),
  };
}
