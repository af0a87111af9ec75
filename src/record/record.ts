/** The only command that runs a package's code: it watches a test, and writes down what the package has used. */
import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { type Entry, Recording } from '../formats/recording.js';
import { Indexes } from '../indexes/indexes.js';
import { UsageError, causeOf, checkTimeout } from '../model/errors.js';
import { folderOf } from '../model/paths.js';
import { withScratchFolder } from '../system/cleanup.js';
import { readRange, readUserText, stat, writeAtomically } from '../system/files.js';
import { Tree } from '../system/tree.js';
import { Installed } from './installed.js';
import { ownFilesOf } from './own-files.js';
import { observeProcesses } from './processes.js';
import { type Trials, prove } from './prove.js';
import { checkStrace, traced } from './strace.js';
import { Things } from './things.js';

export interface RecordOptions extends Pick<Trials, 'progress' | 'warn'> {
  output: string;
  proves: boolean;
  /** Seconds for each run. Default: no limit for the first, and `usualLimit` for the others. */
  timeout: number | undefined;
  indexes: readonly string[] | undefined;
}

const usualLimit = (firstSeconds: number): number => 60 + 10 * firstSeconds;

/** A wrong file must not show only after an hour of tests. */
function openRecording(path: string): Recording {
  try {
    accessSync(stat(path) ? path : folderOf(resolve(path)), constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write the recording ${path}: ${causeOf(error)}`);
  }
  return new Recording(path, stat(path)?.size ? readUserText(path, 'the recording') : undefined);
}

async function entriesOf(
  root: string,
  command: readonly string[],
  folder: string,
  options: RecordOptions,
): Promise<Entry[]> {
  const { warn, timeout } = options;
  const own = await ownFilesOf(root, folder);
  const indexes = await Indexes.open(new Tree('/'), options.indexes, { warn });
  await checkStrace();
  const [trace, started] = [`${folder}/trace`, Date.now()];
  const status = await traced(command, { trace, seconds: timeout });
  if (status !== 0) {
    throw new Error(
      `${command[0]} ${status === undefined ? `timed out after ${timeout} s` : `exited with status ${status}`}, so nothing is recorded`,
    );
  }
  const seconds = timeout ?? usualLimit((Date.now() - started) / 1000);
  const { activities, ran, ofHarness, lost } = await observeProcesses(trace, own);
  if (ran.size === 0) {
    const advice = stat(root)!.isFile()
      ? 'Install the package first'
      : `Let it run them from ${root}, for example through PATH`;
    throw new Error(`the test ran none of the package's commands, so nothing is recorded. ${advice}`);
  }
  const idle = [...own.commands].flatMap(([path, target]) => (ran.has(target) ? [] : path));
  if (idle.length > 0) warn(`the test never ran ${idle.sort().join(', ')}`);
  if (lost > 0) {
    warn(
      `${lost} processes could not be followed, as they have a namespace of their own or their parent was killed`,
    );
  }

  const touched = activities.flatMap(({ program, executed, opened, startUp }) => [
    program,
    ...executed,
    ...opened,
    ...startUp,
  ]);
  const installed = await Installed.load(
    touched.filter((path) => stat(path)),
    indexes,
  );
  if (!installed) {
    throw new UsageError(
      'record needs a dpkg or rpm database, or --index, to tell the files of packages from others',
    );
  }
  const things = new Things(own, installed);
  const used = activities.flatMap((activity) => things.of(activity));
  if (!options.proves) return used.map(({ file, thing }) => ({ file, verb: 'uses', thing }));
  const run: Trials['run'] = async (hidden) => ({
    status: await traced(command, { trace, seconds, hidden, isQuiet: true }),
    wasSought: hidden !== undefined && readRange(trace, 0, 1 << 20).includes('(INJECTED)'),
  });
  return prove(used, installed, { ...options, run, ofHarness });
}

/** If anything goes wrong, the old file stays. */
export async function record(
  root: string,
  command: readonly string[],
  options: RecordOptions,
): Promise<void> {
  const { output, timeout, warn } = options;
  if (timeout !== undefined) checkTimeout(timeout);
  const recording = openRecording(output);
  for (const entry of await withScratchFolder((folder) => entriesOf(root, command, folder, options))) {
    if (recording.add(entry) === 'needs' && entry.verb === 'copes-without') {
      warn(
        `this test passes without ${entry.thing}; '${entry.file} needs ${entry.thing}' stays, until you remove it`,
      );
    }
  }
  writeAtomically(output, recording.text());
}
