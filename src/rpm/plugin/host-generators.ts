/** What the generators of the host's rpm give: those that go on beside reqprov, and those that it replaces. */
import { runMethods } from '../../core/run-methods.js';
import type { Setup } from '../../pipeline/setup.js';
import { loadFileattrs } from '../attributes/fileattrs.js';
import { posixRegex } from '../macros/posix-regex.js';
import type { Build } from './running-spec.js';
import type { Workspace } from '../../core/workspace.js';
import { LEFT_TO_HOST, REPLACED_GENERATORS } from '../../languages/conventions.js';
import { getOrCreate } from '../../model/collections.js';
import { causeOf } from '../../model/errors.js';
import { COMMAND_FOLDERS, folderOf } from '../../model/paths.js';
import type { Use } from '../../model/use.js';
import { isRequirement } from '../../need/weighing.js';
import { filesOfAttribute } from '../attributes/attribute-match.js';
import type { MacroEngine } from '../macros/engine.js';

const nameOf = (method: string): string => method.split('.', 1)[0]!;

/** The files that the host's generators read whose names begin with that of a method. */
async function filesOfHost(method: string, engine: MacroEngine, workspace: Workspace): Promise<Set<string>> {
  const paths = new Set<string>();
  const files = [...workspace.files.values()];
  for (const [macro] of [...engine.table.entries()]) {
    const name = /^__(\w+)_requires$/.exec(macro)?.[1];
    if (!name?.startsWith(nameOf(method))) continue;
    for (const { path } of await filesOfAttribute(engine, name, { workspace, files })) paths.add(path);
  }
  return paths;
}

/** Returns a test of whether one of the uses is left to the host. */
export async function hostCoverage(
  uses: readonly Use[],
  engine: MacroEngine,
  workspace: Workspace,
  { messages }: Setup,
): Promise<(use: Use) => boolean> {
  const read = new Map<string, Set<string>>();
  for (const { method, facts, via } of uses) {
    if (facts?.isCautious && via && !read.has(method)) {
      // rpm needs no file(1), so the lack of it must not stop a build.
      const paths = await filesOfHost(method, engine, workspace).catch((error: unknown) => {
        messages.warn(`${causeOf(error)}, so the cautious findings of ${method} are left to rpm`);
        return new Set(workspace.files.keys());
      });
      read.set(method, paths);
    }
  }
  return (use) => {
    const { method, file, dependency, path = '', facts } = use;
    if (LEFT_TO_HOST.get(nameOf(method))?.test(dependency)) return true;
    // No generator gives the commands that a file runs.
    return (
      !!facts?.isCautious &&
      isRequirement(use) &&
      !!read.get(method)?.has(file!) &&
      !COMMAND_FOLDERS.includes(folderOf(path))
    );
  };
}

/** Returns a test of whether the host's generator for a method takes a path. One that also looks into files takes any. */
export function pathsOfHost(engine: MacroEngine): (method: string, path: string) => boolean {
  const patterns = new Map<string, RegExp>();
  const patternOf = (name: string): RegExp =>
    engine.table.get(`__${name}_magic`) ? /^/ : posixRegex(engine.value(`__${name}_path`) || '^');
  return (method, path) => getOrCreate(patterns, nameOf(method), patternOf).test(path);
}

/** A method cannot know which folders the host's generator looks in, as those depend on %_libdir. */
export function asOnHost(use: Use, takes: ReturnType<typeof pathsOfHost>): Use {
  return use.facts?.isStock && !takes(use.method, use.file ?? '')
    ? { ...use, facts: { ...use.facts, isStock: false } }
    : use;
}

/** Runs the generators that reqprov replaces. */
export async function stockResults(
  setup: Setup,
  files: Workspace,
  { macros, leftToRpm }: Build,
): Promise<Use[]> {
  const methods = loadFileattrs([macros.get('_fileattrsdir') ?? '/usr/lib/rpm/fileattrs'], setup).filter(
    ({ name }) => REPLACED_GENERATORS.has(name) && !leftToRpm.includes(REPLACED_GENERATORS.get(name)!),
  );
  const observations = await runMethods(['req', 'prov'], methods, { files });
  for (const seen of observations) {
    if (seen.kind === 'diagnostic') setup.messages.warn(`rpm's own generator: ${seen.message}`, seen.file);
  }
  return observations.flatMap((seen) =>
    seen.kind === 'capability' ? { ...seen, dependency: seen.name } : [],
  );
}
