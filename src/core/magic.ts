import { getOrCreate } from '../model/collections.js';
import { describeFailure, runProcess } from '../system/process.js';
import type { ClassifiedFile } from './file.js';
import type { Job } from './job.js';
import type { Workspace } from './workspace.js';

export type MagicKind = 'description' | 'mime';
export type Magic = Map<ClassifiedFile, string>;

const cache = new WeakMap<Workspace, Map<MagicKind, Promise<Magic>>>();

async function describe(
  all: readonly ClassifiedFile[],
  kind: MagicKind,
  { processes }: Workspace,
): Promise<Magic> {
  // `file --files-from` reads a name a line.
  const files = all.filter((file) => !file.diskPath.includes('\n'));
  const argv = [
    'file',
    '--no-dereference',
    '--print0',
    '--print0',
    ...(kind === 'mime' ? ['--mime-type'] : []),
  ];
  const input = files.map((file) => `${file.diskPath}\n`).join('');
  const { seconds } = processes;
  const result = await runProcess([...argv, '--files-from', '-'], { input, seconds, env: { LC_ALL: 'C' } });
  const fields = result.stdout.split('\0');
  if (fields.length !== 2 * files.length + 1) {
    throw new Error(`file(1) ${result.failure ? describeFailure(result) : 'did not describe every file'}`);
  }
  return new Map(files.map((file, i) => [file, fields[2 * i + 1]!.replaceAll('\n', ' ')]));
}

/** What file(1) says of every file: one call, made when the first method asks. */
export function magicOf(
  { workspace, only }: Pick<Job, 'workspace' | 'only'>,
  kind: MagicKind,
): Promise<Magic> {
  if (only) return describe(only, kind, workspace);
  if (!cache.has(workspace)) cache.set(workspace, new Map());
  return getOrCreate(cache.get(workspace)!, kind, () =>
    describe([...workspace.files.values()], kind, workspace),
  );
}
