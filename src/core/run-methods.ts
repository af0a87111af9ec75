import { causeOf } from '../model/errors.js';
import { type Observation, type Observed, isPublic } from '../model/observation.js';
import type { Diagnostic, Log } from '../model/report.js';
import { sortedSet } from '../model/text.js';
import { commentsIn } from './comments.js';
import { addFiles } from './inputs.js';
import { type Job, type Method, idOf } from './job.js';
import { Workspace, type WorkspaceOptions } from './workspace.js';

export interface RunHooks {
  /** Wraps every method's run: to time it, say, or to leave it out by not calling `run`. */
  wrap?: (method: Method, run: () => Promise<void>) => unknown;
  log?: Log;
  /** Told how many of the files that methods picked are done. */
  progress?: (done: number, total: number) => void;
}

/** Built-in methods never wait, so they pause this often for signals, timers and the pipes of plug-ins. */
const PAUSE_MILLISECONDS = 50;

/** @internal Runs methods side by side on the workspace's files. A method that fails does not stop the others. */
export async function runOnWorkspace(
  workspace: Workspace,
  methods: readonly Method[],
  {
    wrap,
    log,
    progress,
    offers,
    only,
  }: RunHooks & Pick<Job, 'only'> & { offers?: (method: Method, path: string) => boolean },
): Promise<Observed[]> {
  const sorted = sortedSet(workspace.files.keys()).map((path) => workspace.files.get(path)!);
  let [done, total, lastPause] = [0, 0, Date.now()];
  const advance: Job['advance'] = (count) => {
    progress?.((done += count), total);
    if (Date.now() - lastPause < PAUSE_MILLISECONDS) return undefined;
    return new Promise<void>((resolve) => setImmediate(resolve)).then(() => void (lastPause = Date.now()));
  };
  const readers = new Map<string, string>();
  const runOne = async (method: Method): Promise<Observed[]> => {
    const id = idOf(method);
    const observations: Observed[] = [];
    const emit = (observation: Observed): void => void observations.push(observation);
    const begin: Job['begin'] = (picked) => {
      total += picked.length;
      for (const { path, kind } of picked) {
        workspace.taken.add(path);
        if (method.set === 'req' && !readers.has(path)) readers.set(path, id);
        log?.(2, `${id}: ${path}: taken (${kind})`);
      }
    };
    const run = async (): Promise<void> => {
      const started = Date.now();
      const files = offers ? sorted.filter((file) => offers(method, file.path)) : sorted;
      try {
        await method.execute({ files, only, workspace, emit, log, begin, advance });
      } catch (error) {
        emit({
          kind: 'diagnostic',
          level: 'error',
          method: id,
          file: null,
          message: causeOf(error),
          failed: true,
        });
      }
      log?.(3, `${id}: finished after ${Date.now() - started} ms`);
    };
    await (wrap ? wrap(method, run) : run());
    return observations;
  };
  const observations = await Promise.all(methods.map(runOne));
  for (const { path, kind } of log ? sorted : []) {
    if (!workspace.taken.has(path)) log!(2, `${path}: taken by no method (${kind})`);
  }
  const all = ([] as Observed[]).concat(...observations);
  return all.concat(commentsIn(workspace, readers, all));
}

export interface RunOptions extends WorkspaceOptions, RunHooks {
  /** Paths on disk. */
  files: Iterable<string>;
}

function withoutFacts(observation: Observation): Observation {
  const copy = { ...observation };
  if ('facts' in copy) delete copy.facts;
  return copy;
}

/** Runs the methods of a set, each on its share of the files, and returns what they saw, unresolved. */
export async function runMethods(
  set: string,
  methods: readonly Method[],
  options: RunOptions,
): Promise<Observation[]> {
  const workspace = new Workspace(options);
  const diagnostics: Diagnostic[] = [];
  addFiles(workspace, { wants: () => true, diagnostics, log: options.log }, options.files);
  const observations = await runOnWorkspace(
    workspace,
    methods.filter((method) => method.set === set),
    options,
  );
  return [
    ...diagnostics.map((diagnostic) => ({ kind: 'diagnostic' as const, ...diagnostic })),
    ...observations.filter(isPublic).map((one) => withoutFacts(one)),
  ];
}
