import type { Distribution } from '../model/distribution.js';
import type { Observation, PublicObservation } from '../model/observation.js';
import { withScratchFolder } from '../system/cleanup.js';
import { type Batch, takesText } from './batch.js';
import { type Code, codeBatch } from './embedded-code.js';
import { type Reusable, type RunHooks, feedMethods } from './feed-methods.js';
import { classifyFiles } from './classify.js';
import type { Method } from './job.js';
import { publicForm } from './public-form.js';
import { type Scriptlet, scriptletBatch } from './scriptlets.js';
import { Workspace, type WorkspaceOptions } from './workspace.js';

export interface RunOptions extends WorkspaceOptions, RunHooks {
  /** Paths on disk. */
  files: Iterable<string>;
}

/** @internal Files that are classified already, and the texts that go with them. */
export interface RunInput extends RunHooks, Pick<Batch, 'offers' | 'groupOf'> {
  files: Workspace;
  scriptlets?: readonly Scriptlet[];
  /** The methods for code that a file hands to an interpreter. Without any, it is not read. */
  codeReaders?: readonly Method[];
  target?: Distribution;
  /** Shared between runs on the same input for several distributions. */
  reusable?: { files: Reusable; scriptlets: Reusable };
}

interface Texts {
  readers: readonly Method[];
  batchIn(folder?: string): Batch;
  reusable?: Reusable;
}

async function readTexts(
  { readers, batchIn, reusable }: Texts,
  target?: Distribution,
): Promise<Observation[]> {
  const methods = readers.filter(({ set }) => set === 'req');
  const read = async (folder?: string): Promise<Observation[]> => {
    const batch = batchIn(folder);
    return batch.place!(await feedMethods(methods, batch, { target, reusable }));
  };
  // Plug-ins need real files.
  return methods.some(({ origin }) => origin !== 'built-in') ? withScratchFolder(read) : read();
}

/** Runs the methods of a set, each on its share of the files, and returns what they saw, unresolved. */
export function runMethods(
  set: string,
  methods: readonly Method[],
  options: RunOptions,
): Promise<PublicObservation[]>;
/** @internal For the later stages, which also get the facts that only they read. */
export function runMethods(
  sets: readonly string[],
  methods: readonly Method[],
  input: RunInput,
): Promise<Observation[]>;
export async function runMethods(
  sets: string | readonly string[],
  methods: readonly Method[],
  input: RunOptions | RunInput,
): Promise<Observation[]> {
  if (!(input.files instanceof Workspace)) {
    const { wrap, log, progress } = input;
    const files = classifyFiles(input.files, { ...input, progress: undefined });
    const observations = await runMethods([sets].flat(), methods, { files, wrap, log, progress });
    return observations.flatMap(publicForm);
  }
  const workspace = input.files;
  const { scriptlets = [], codeReaders = [], offers, groupOf, target, reusable } = input as RunInput;
  const active = methods.filter(({ set }) => sets.includes(set));
  const queue: Texts[] = [];
  if (scriptlets.length > 0) {
    const batchIn = (folder?: string): Batch => scriptletBatch(scriptlets, workspace.options, folder);
    queue.push({ readers: active, batchIn, reusable: reusable?.scriptlets });
  }
  const all: Observation[] = [];
  const code: Code[] = [];
  let seen = await feedMethods(
    active,
    { workspace, offers, groupOf },
    { target, reusable: reusable?.files },
    input,
  );
  for (;;) {
    for (const one of seen) (one.kind === 'code' ? code : all).push(one as Code);
    if (queue.length === 0 && code.length > 0) {
      const pieces = code.splice(0);
      queue.push({
        readers: codeReaders.filter(takesText),
        batchIn: (folder) => codeBatch(pieces, workspace, folder),
      });
    }
    if (queue.length === 0) return all;
    seen = await readTexts(queue.shift()!, target);
  }
}
