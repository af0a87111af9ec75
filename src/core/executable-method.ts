import type { Context, Output } from '../method.js';
import { groupBy } from '../model/collections.js';
import { quoted } from '../model/errors.js';
import { stat } from '../system/files.js';
import { type ProcessResult, describeFailure, runProcess } from '../system/process.js';
import type { ClassifiedFile } from './file.js';
import { filesFitForLines, readGeneratorOutput } from './generator-output.js';
import { type Job, idOf } from './job.js';
import { callFromJson } from './json-calls.js';
import { magicOf } from './magic.js';
import { type MethodFile, contextOf, ownFiles, readCode } from './module-method.js';
import { Recorder } from './output.js';

/** Runs a generator with lines on its standard input. What it says on standard error is shown at `-v`. */
export async function feed(job: Job, out: Output, argv: string[], lines: string[]): Promise<ProcessResult> {
  const { limit, env, seconds } = job.workspace.processes;
  const input = lines.map((line) => `${line}\n`).join('');
  const result = await limit(() => runProcess(argv, { input, env, seconds }));
  if (!result.failure) for (const line of result.stderr.split('\n')) if (line) out.note(line);
  return result;
}

async function filtered(
  filter: string,
  files: ClassifiedFile[],
  job: Job,
  out: Output,
): Promise<ClassifiedFile[]> {
  const magic = await magicOf(job, 'description');
  const lines = files.map((file) => `${file.diskPath}\t${magic.get(file)}`);
  const result = await feed(job, out, [filter], lines);
  // A filter is often one grep, which exits with 1 when it selects nothing.
  const selectedNothing = result.status === 1 && !result.stdout && !result.stderr;
  if (result.failure && !selectedNothing) throw new Error(`${filter} ${describeFailure(result)}`);
  const wanted = new Set(result.stdout.split('\n').filter(Boolean));
  const picked = files.filter((file) => wanted.delete(file.diskPath));
  const [stranger] = wanted;
  if (stranger) {
    throw new Error(`${filter} printed ${quoted(stranger)}, which is not one of the paths offered`);
  }
  return picked;
}

/** Runs a program that reads paths and prints dependencies: once, or once for each subpackage. */
export async function runExecutable(method: MethodFile & { path: string }, job: Job): Promise<void> {
  const recorder = new Recorder(idOf(method), job.emit);
  const general = recorder.about(null);
  let files = filesFitForLines(ownFiles(method, job), general);
  const filter = `${method.path}.files`;
  if (files.length > 0 && !job.workspace.options.force && stat(filter)) {
    files = await filtered(filter, files, job, general);
  }
  job.begin(files);
  let context: Context | undefined;
  for (const [subpackage, group] of groupBy(files, (file) => job.groupOf?.(file.path))) {
    // A result must belong to some file for it to reach a subpackage.
    const { path } = group.find(({ executable }) => executable) ?? group[0]!;
    const out = group.length === 1 || subpackage !== undefined ? recorder.about(path) : general;
    const result = await feed(
      job,
      out,
      [method.path],
      group.map((file) => file.diskPath),
    );
    if (result.failure) out.error(describeFailure(result), { failed: true });
    readGeneratorOutput(out, { text: result.stdout, files: group, call: callFromJson });
    if (recorder.code.length > 0) await readCode(recorder, (context ??= contextOf(job, files, recorder)));
    await job.advance(group.length);
  }
}
