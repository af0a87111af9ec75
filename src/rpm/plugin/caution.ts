/** What rpmbuild gets of the findings that are `cautious`. A build that worked must not gain a false Requires. */
import { COMMAND_FOLDERS, folderOf } from '../../model/paths.js';
import type { Finding } from '../../model/report.js';
import type { WeighedFinding } from '../../report/assemble.js';
import { filesOfAttribute } from '../attributes/attribute-match.js';
import type { MacroEngine } from '../macros/engine.js';
import type { Workspace } from '../../core/workspace.js';

const TYPES = { error: 'requires', warning: 'recommends', note: 'suggests' } as const;

/** The files that the host's generators for a language read: those of `rubygems` for the method `ruby`. */
async function filesOfHost(method: string, engine: MacroEngine, workspace: Workspace): Promise<Set<string>> {
  const files = new Set<string>();
  for (const [macro] of [...engine.table.entries()]) {
    const name = /^__(\w+)_requires$/.exec(macro)?.[1];
    if (!name?.startsWith(method)) continue;
    for (const { path } of await filesOfAttribute(engine, name, {
      workspace,
      files: [...workspace.files.values()],
    })) {
      files.add(path);
    }
  }
  return files;
}

export async function withCaution(
  weighed: readonly WeighedFinding[],
  engine: MacroEngine,
  workspace: Workspace,
): Promise<Finding[]> {
  const taken = new Map<string, Set<string>>();
  const findings: Finding[] = [];
  for (const { finding, facts, weight } of weighed) {
    const { method, file, via, path = '' } = finding;
    if (!facts?.isCautious || !weight) findings.push(finding);
    else if (via !== undefined && via !== 'host') {
      if (!taken.has(method)) {
        taken.set(method, await filesOfHost(method.split('.', 1)[0]!, engine, workspace));
      }
      // No generator gives the commands that a file runs.
      if (!taken.get(method)!.has(file!) || COMMAND_FOLDERS.includes(folderOf(path))) {
        findings.push({ ...finding, type: TYPES[weight.rule.level] });
      }
    }
  }
  return findings;
}
