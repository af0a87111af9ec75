import { wordSet } from '../model/collections.js';
import type { Observation } from '../model/observation.js';
import { ownFile } from '../system/installation.js';
import { describeFailure, runProcess } from '../system/process.js';
import type { FileFacts } from './file.js';
import { type Job, idOf } from './job.js';
import { type MethodFile, ownFiles } from './module-method.js';
import { Recorder } from './output.js';
import type { WorkspaceOptions } from './workspace.js';

const PASSED_ON = wordSet(
  'buildroot root verbosity force requiresPrivate runsOwnScripts architecture packageFormat runsLdconfig followsLoads',
);

/** What plugin-host.ts reads on its standard input. */
export interface PluginRequest {
  method: MethodFile;
  options: WorkspaceOptions;
  target: Job['target'];
  files: readonly (FileFacts & { content?: string })[];
  listed: string[];
}

/** What it writes to descriptor 3, one a line. */
export type PluginMessage =
  | { begin: string[] }
  | { observations: Observation[]; advance: number }
  | { end: true; error?: string; usedTarget: boolean };

/**
 * Runs a user's module in a process of its own. In this one, an endless loop, process.exit() or console.log()
 * would take the other methods' results with it.
 */
export async function runPlugin(method: MethodFile, job: Job): Promise<void> {
  const { workspace } = job;
  const files = ownFiles(method, job);
  if (files.length === 0) return;
  const options = Object.fromEntries(Object.entries(workspace.options).filter(([key]) => PASSED_ON.has(key)));
  const request: PluginRequest = {
    method,
    options,
    target: job.target,
    files,
    listed: [...workspace.listed],
  };

  let picked: string[] = [];
  let done = 0;
  let ending: { error?: string; usedTarget?: boolean } | undefined;
  const onMessage = (line: string): void => {
    let message: PluginMessage;
    try {
      message = JSON.parse(line) as PluginMessage;
    } catch {
      ending = { error: 'it wrote to descriptor 3, which reqprov uses' };
      return;
    }
    if ('begin' in message) {
      const paths = new Set((picked = message.begin));
      job.begin(files.filter(({ path }) => paths.has(path)));
    } else if ('end' in message) ending ??= message;
    else {
      message.observations.forEach(job.emit);
      done += message.advance;
      void job.advance(message.advance);
    }
  };
  const { limit, env, seconds } = workspace.processes;
  const argv = [process.execPath, ownFile('dist/plugin-host.js')];
  const result = await limit(() =>
    runProcess(argv, { input: JSON.stringify(request), env, seconds, onMessage }),
  );

  const out = new Recorder(idOf(method), job.emit).about(picked[done] ?? null);
  if (ending?.usedTarget) job.usedTarget();
  const failure = ending
    ? ending.error
    : result.failure
      ? describeFailure(result)
      : 'exited before it had finished';
  if (failure) out.error(failure, { failed: true });
  else for (const line of `${result.stdout}${result.stderr}`.split('\n', 100)) if (line) out.note(line);
}
