/** What the generators of the host's rpm give already, so that reqprov does not give it again in another spelling. */
import type { Workspace } from '../../core/workspace.js';
import { LEFT_TO_HOST } from '../../languages/conventions.js';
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
): Promise<(use: Use) => boolean> {
  const read = new Map<string, Set<string>>();
  for (const { method, facts, via } of uses) {
    if (facts?.isCautious && via && !read.has(method)) {
      read.set(method, await filesOfHost(method, engine, workspace));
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
