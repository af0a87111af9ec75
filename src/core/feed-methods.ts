/** Feeds one batch of files to methods that run side by side. A method that fails does not stop the others. */
import { failure } from '../model/diagnostics.js';
import type { Distribution } from '../model/distribution.js';
import { causeOf } from '../model/errors.js';
import type { Observation } from '../model/observation.js';
import type { Log } from '../model/report.js';
import { compareBytes, sortedSet } from '../model/text.js';
import type { Batch } from './batch.js';
import { commentsIn } from './comments.js';
import { type Job, type Method, idOf } from './job.js';

export interface RunHooks {
  /** Wraps every method's run: to time it, say, or to leave it out by not calling `run`. */
  wrap?: (method: Method, run: () => Promise<void>) => unknown;
  log?: Log;
  /** Told how many of the files that methods picked are done. */
  progress?: (done: number, total: number) => void;
  /** @internal Told each file that a method picks. */
  picked?: (path: string) => void;
}

/** @internal What methods saw in a batch without asking for the distribution. It holds for every other one too. */
export type Reusable = Map<Method, { observations: Observation[]; picked: Parameters<Job['begin']>[0] }>;

/** Built-in methods never wait, so they pause this often for signals, timers and the pipes of plug-ins. */
const PAUSE_MILLISECONDS = 50;

/** @internal */
export async function feedMethods(
  methods: readonly Method[],
  { workspace, only, offers, groupOf }: Batch,
  { target, reusable }: { target?: Distribution; reusable?: Reusable },
  { wrap, log, progress, picked: onPicked }: RunHooks = {},
): Promise<Observation[]> {
  const own = sortedSet(workspace.files.keys()).map((path) => workspace.files.get(path)!);
  const sorted = only ? [...own, ...only].sort((a, b) => compareBytes(a.path, b.path)) : own;
  let [done, total, lastPause] = [0, 0, Date.now()];
  const advance: Job['advance'] = (count) => {
    progress?.((done += count), total);
    if (Date.now() - lastPause < PAUSE_MILLISECONDS) return undefined;
    return new Promise<void>((resolve) => setImmediate(resolve)).then(() => void (lastPause = Date.now()));
  };
  const readers = new Map<string, string>();
  const taken = new Set<string>();
  const runOne = async (method: Method): Promise<Observation[]> => {
    const id = idOf(method);
    const earlier = reusable?.get(method);
    const result = earlier ?? { observations: [], picked: [] };
    const emit = (observation: Observation): void => void result.observations.push(observation);
    const begin: Job['begin'] = (picked) => {
      total += (result.picked = picked).length;
      for (const { path, kind } of picked) {
        if (method.set === 'req' && !readers.has(path)) readers.set(path, id);
        onPicked?.(path);
        if (log) taken.add(path);
        log?.(2, `${id}: ${path}: taken (${kind})`);
      }
    };
    const run = async (): Promise<void> => {
      const started = Date.now();
      const files = offers ? sorted.filter((file) => offers(method, file.path)) : sorted;
      const usedTarget = (): void => void reusable?.delete(method);
      reusable?.set(method, result);
      try {
        await method.execute({ files, only, workspace, target, usedTarget, groupOf, emit, begin, advance });
      } catch (error) {
        emit({ kind: 'diagnostic', ...failure(causeOf(error)), method: id });
      }
      log?.(3, `${id}: finished after ${Date.now() - started} ms`);
    };
    if (earlier) begin(earlier.picked);
    else await (wrap ? wrap(method, run) : run());
    return result.observations;
  };
  const results = await Promise.all(methods.map(runOne));
  for (const { path, kind } of log ? sorted : []) {
    if (!taken.has(path)) log!(2, `${path}: taken by no method (${kind})`);
  }
  const faults = workspace.unreadable.map((fault): Observation => ({ kind: 'diagnostic', ...fault }));
  const all = faults.concat(...results);
  return all.concat(commentsIn(workspace, readers, all));
}
