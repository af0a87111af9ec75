import type { Observation } from '../model/observation.js';
import { baseName } from '../model/paths.js';
import { UNEXPANDED } from '../rpm/spec/file-list.js';
import type { Scriptlet } from '../rpm/spec/reader.js';
import { idOf } from '../runner/job.js';
import { runOnWorkspace } from '../runner/run-methods.js';
import { Workspace } from '../runner/workspace.js';
import type { Analysis } from './analysis.js';
import type { Subpackage } from './subpackages.js';

const METHOD = 'shell.req';
/** A macro that was not defined would be a syntax error or a false command. */
const UNEXPANDED_LINE = new RegExp(`^\\s*(?:${UNEXPANDED.source})`);

/** Runs shell.req on the scriptlets as if they were programs, and gives the results their place in the spec. */
export async function observeScriptlets(
  analysis: Analysis,
  subpackages: readonly Subpackage[],
  specPath: string,
): Promise<Observation[]> {
  // In a workspace of their own, what a sourced file needs counts as a need of the scriptlet.
  const workspace = new Workspace(analysis.options);
  const origins = new Map<string | null, [Subpackage, Scriptlet]>();
  for (const subpackage of subpackages.filter(({ methods }) => methods.has(METHOD))) {
    for (const scriptlet of subpackage.spec.scriptlets) {
      const interpreter = baseName(scriptlet.interpreter.split(' ')[0]!);
      const lines = scriptlet.lines.map(({ text, line }) => {
        const macro = UNEXPANDED_LINE.exec(text)?.[0];
        if (macro && /sh$/.test(interpreter)) {
          analysis.warn(
            `the macro ${macro.trim()} is not defined, so what it runs is not known`,
            specPath,
            line,
          );
        }
        return macro ? ':' : text;
      });
      const content = lines.join('\n');
      const path = `/sbin/.scriptlet-${origins.size}`;
      origins.set(path, [subpackage, scriptlet]);
      workspace.listed.add(path);
      const size = Buffer.byteLength(content);
      workspace.add(
        { path, diskPath: path, kind: 'script', size, executable: true, interpreter, linkTarget: undefined },
        content,
      );
    }
  }
  const observations = await runOnWorkspace(
    workspace,
    analysis.methods.filter((method) => idOf(method) === METHOD),
    {},
  );
  return observations.flatMap((observation) => {
    const [subpackage, scriptlet] = origins.get(observation.file) ?? [];
    if (!subpackage || !scriptlet) return observation.file === null ? [observation] : [];
    const line = scriptlet.lines[Math.min(observation.line ?? 1, scriptlet.lines.length) - 1]?.line;
    const section = scriptlet.section === 'verifyscript' ? 'verify' : scriptlet.section;
    return [{ ...observation, file: specPath, line, scriptlet: section, package: subpackage.name }];
  });
}
