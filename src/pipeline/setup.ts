/** What the options say, checked and ready for the stages. Wrong options throw here, before any input is read. */
import { type Method, idOf } from '../core/job.js';
import { describeStrayModules, findMethods, setupMethods } from '../core/setup-methods.js';
import { Workspace } from '../core/workspace.js';
import { Recording } from '../formats/recording.js';
import { Indexes } from '../indexes/indexes.js';
import { Messages } from '../model/diagnostics.js';
import type { Distribution } from '../model/distribution.js';
import { isInside } from '../model/paths.js';
import { sortedSet } from '../model/text.js';
import { type Exclusion, exclusionOf } from '../policy/exclusions.js';
import { readUserText } from '../system/files.js';
import { type Matcher, skipListMatcher, skipMatcher } from '../system/glob.js';
import { type AnalyzeOptions, checkOptions } from './options.js';
import { targetOf } from './target.js';

export interface Setup extends Readonly<Pick<Workspace, 'host' | 'buildroot'>> {
  readonly options: AnalyzeOptions;
  readonly target: Distribution | undefined;
  readonly sets: readonly string[];
  /** Every method that was found, and those of them that the AutoReqProv rules leave active. */
  readonly found: readonly Method[];
  readonly methods: readonly Method[];
  readonly excludes: Exclusion;
  readonly recordings: readonly Recording[];
  readonly messages: Messages;
  /** Whether a file is left out for all methods. */
  skips(path: string): boolean;
  /** Whether the methods of a set may see a file. */
  allows(set: string, path: string): boolean;
}

const STANDARD_SETS = ['req', 'prov'];

/** An `.attr` file replaces a method of its name and set. */
async function findAllMethods(
  options: AnalyzeOptions,
  buildroot: Setup['buildroot'],
  messages: Messages,
): Promise<Method[]> {
  const { sets = [], methodsDirs = [], fileattrs, log } = options;
  const found = sortedSet([...STANDARD_SETS, ...sets]).flatMap((set) =>
    findMethods(set, { methodsDirs, warn: messages.warn }),
  );
  if (log) for (const line of describeStrayModules(methodsDirs)) log(1, `reqprov: ${line}`);
  if (!fileattrs?.length) return found;
  const { loadFileattrs } = await import('../rpm/attributes/fileattrs.js');
  const all = [...found, ...loadFileattrs(fileattrs, { options, buildroot, messages })];
  return [...new Map(all.map((method) => [idOf(method), method])).values()];
}

export async function setUp(options: AnalyzeOptions): Promise<Setup> {
  checkOptions(options);
  const { sets = STANDARD_SETS, skip = [], skipDocs = true } = options;
  const messages = new Messages();
  const target = targetOf(options, messages.warn);
  const { host, buildroot } = new Workspace(options);
  const found = await findAllMethods(options, buildroot, messages);
  const methods: Method[] = [];
  for (const set of sets) {
    // Rules for one set may name only its own methods.
    const own = { req: options.reqMethods, prov: options.provMethods }[set];
    const named = own === undefined ? found : found.filter((method) => method.set === set);
    methods.push(...(await setupMethods(set, own ?? options.methods, { found: named, warn: messages.warn })));
  }
  const isSkipped = skipMatcher(skip);
  const skips: Matcher = (path) => (skipDocs && isInside(path, '/usr/share/doc')) || isSkipped(path);
  const skipLists: Record<string, Matcher | undefined> = {
    req: skipListMatcher(options.reqSkipList ?? []),
    prov: skipListMatcher(options.provSkipList ?? []),
  };
  const allows = (set: string, path: string): boolean => !skips(path) && !skipLists[set]?.(path);
  const excludes = exclusionOf(options.exclude ?? [], options.excludesByName ?? false);
  const recordings = (options.recordings ?? []).map(
    (path) => new Recording(path, readUserText(path, 'the recording')),
  );
  return {
    recordings,
    options,
    host,
    buildroot,
    target,
    sets,
    found,
    methods,
    excludes,
    messages,
    skips,
    allows,
  };
}

export function openIndexes({ options, host, messages }: Setup): Promise<Indexes> {
  return Indexes.open(host, options.indexes, { ...options, warn: messages.warn }, options.architecture);
}
