import { pathToFileURL } from 'node:url';
import type { Context, MethodDefinition } from '../method.js';
import { getOrCreate } from '../model/collections.js';
import { causeOf, messageOf, reportError } from '../model/errors.js';
import { escapeRegExp } from '../model/text.js';
import { interruptibly } from '../system/cleanup.js';
import { runProcess } from '../system/process.js';
import { type FileTest, compileAttribute, loadAttribute } from './attributes.js';
import type { ClassifiedFile } from './file.js';
import { type Job, idOf } from './job.js';
import { Recorder } from './output.js';

/** From this size on, one file may keep a method busy for a noticeable time. */
const SLOW_FILE = 64 << 10;

/** A method's file, and where its attributes are looked for: its own folder first. */
export interface MethodFile {
  name: string;
  set: string;
  /** Undefined for a built-in one. */
  path: string | undefined;
  attributeFolders: string[];
}

/** The attribute that comes with the method. With one, the method is not loaded unless a file matches. */
export function ownAttribute(method: MethodFile): FileTest | undefined {
  return loadAttribute([idOf(method), method.name], method.attributeFolders.slice(0, 1));
}

/** The files on offer that this attribute lets through. */
export function ownFiles(
  method: MethodFile,
  { files, only = files, workspace }: Job,
): readonly ClassifiedFile[] {
  const test = workspace.options.force ? undefined : ownAttribute(method);
  return test ? only.filter(test) : only;
}

/** The bundler takes in every file that the pattern matches. */
async function loadBuiltIn(id: string): Promise<MethodDefinition> {
  return ((await import(`../../methods/${id}.ts`)) as { default: MethodDefinition }).default;
}

/** Node.js tells the line of a syntax error in an ES module only when it checks that file by itself. */
async function describeLoadError(path: string, error: unknown): Promise<string> {
  const lineIn = (text = ''): string | undefined =>
    [path, pathToFileURL(path).href]
      .map((name) => new RegExp(`${escapeRegExp(name)}:(\\d+)`).exec(text)?.[1])
      .find(Boolean);
  const line =
    lineIn((error as Error | undefined)?.stack) ??
    (error instanceof SyntaxError
      ? lineIn((await runProcess([process.execPath, '--check', path])).stderr)
      : undefined);
  const kind = error instanceof SyntaxError ? 'syntax error' : 'cannot be loaded';
  return `${path}${line ? `:${line}` : ''}: ${kind}: ${messageOf(error)}`;
}

async function load(path: string): Promise<MethodDefinition> {
  type Exports = { default?: MethodDefinition & Exports };
  const { default: exported } = (await import(pathToFileURL(path).href).catch(async (error: unknown) => {
    throw new Error(await describeLoadError(path, error));
  })) as Exports;
  // CommonJS that was compiled from `export default` has it one level down.
  const definition = typeof exported?.run === 'function' ? exported : exported?.default;
  if (typeof definition?.run !== 'function') {
    throw new Error(`${path} must default-export an object with a run(file, out) function`);
  }
  return definition;
}

function attributeOf(method: MethodFile, { files }: MethodDefinition): FileTest {
  if (files !== undefined && typeof files !== 'string') {
    return compileAttribute(files, `${method.path ?? idOf(method)}: files`);
  }
  const names = files === undefined ? [idOf(method), method.name] : [files];
  const attribute = loadAttribute(names, method.attributeFolders);
  if (attribute) return attribute;
  throw new Error(`there is no attribute '${names.at(-1)}': add ${names.at(-1)}.json or an inline 'files'`);
}

export function contextOf(job: Job, files: readonly ClassifiedFile[], recorder: Recorder): Context {
  const { workspace } = job;
  const shared = new Map<unknown, unknown>();
  const context: Context = {
    files,
    buildroot: workspace.buildrootView(),
    host: workspace.hostView(),
    get target() {
      job.usedTarget();
      return job.target;
    },
    requiresPrivate: workspace.options.requiresPrivate ?? true,
    architecture: workspace.options.architecture,
    packageFormat: workspace.options.packageFormat,
    runsLdconfig: workspace.options.runsLdconfig ?? true,
    followsLoads: workspace.options.followsLoads ?? false,
    runsOwnScripts: workspace.options.runsOwnScripts ?? false,
    about: (path) => recorder.about(workspace.files.get(path)?.path ?? recorder.intern(path)),
    isListed: (path) => workspace.listed.has(path),
    shared: <T>(create: (context: Context) => T) => getOrCreate(shared, create, () => create(context)) as T,
  };
  return context;
}

export async function readCode({ code }: Recorder, context: Context): Promise<void> {
  const { readCommand } = await import('../languages/shell/index.js');
  for (const { command, file, details } of code.splice(0)) readCommand(command, file, details, context);
}

/** Loads a module method into this process and feeds it its files. */
export async function runModule(method: MethodFile, job: Job): Promise<void> {
  const own = ownAttribute(method);
  const { force, followsLoads } = job.workspace.options;
  let files = ownFiles(method, job);
  if (files.length === 0) return;
  // Retained before the first await, so before any method can parse and release them.
  if (own) files.forEach((file) => file.retain());
  const definition = method.path === undefined ? await loadBuiltIn(idOf(method)) : await load(method.path);
  if (!force && (!own || definition.files !== undefined)) {
    files = files.filter(attributeOf(method, definition));
  }
  if (files.length === 0) return;

  const recorder = new Recorder(idOf(method), job.emit, { cautious: definition.cautious, followsLoads });
  const context = contextOf(
    job,
    job.only ? job.files.filter(attributeOf(method, definition)) : files,
    recorder,
  );
  job.begin(files);
  for (const file of files) {
    const out = recorder.about(file.path);
    try {
      const pending =
        file.size > SLOW_FILE
          ? interruptibly(() => definition.run(file, out, context))
          : definition.run(file, out, context);
      if (pending) await pending;
    } catch (error) {
      reportError(out, error, method.path === undefined ? causeOf : messageOf);
    }
    if (recorder.code.length > 0) await readCode(recorder, context);
    file.release();
    const pause = job.advance(1);
    if (pause) await pause;
  }
  if (definition.finish) await interruptibly(() => definition.finish!(recorder.about(null), context));
  if (recorder.code.length > 0) await readCode(recorder, context);
}
