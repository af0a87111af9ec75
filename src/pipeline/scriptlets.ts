import type { PackageScriptlet } from '../archives/built-package.js';
import { causeOf } from '../model/errors.js';
import type { Observation } from '../model/observation.js';
import type { Evidence } from '../model/report.js';
import { classify } from '../runner/file.js';
import { type Method, idOf } from '../runner/job.js';
import { runOnWorkspace } from '../runner/run-methods.js';
import { Workspace } from '../runner/workspace.js';
import { stat } from '../system/files.js';
import type { Analysis } from './analysis.js';

export interface Scriptlet {
  source: PackageScriptlet['source'];
  /** Where a line of it stands in a report. */
  placeOf(line: number | undefined): Pick<Evidence, 'file' | 'line' | 'scriptlet' | 'package'>;
}

/** Returns whether it is a file that says by itself how it is run. */
function addScriptlet(workspace: Workspace, path: string, { source }: Scriptlet): boolean {
  const facts = { path, kind: 'script', executable: true, linkTarget: undefined } as const;
  workspace.listed.add(path);
  if ('text' in source) {
    const { text, interpreter } = source;
    workspace.add({ ...facts, diskPath: path, size: Buffer.byteLength(text), interpreter }, text);
    return false;
  }
  const found = classify(path, source.diskPath, stat(source.diskPath)!)!;
  // dpkg gives a file without a #! line to the shell.
  workspace.add(
    found.kind === 'text' ? { ...found, ...facts, interpreter: 'sh' } : { ...found, executable: true },
  );
  return found.kind !== 'text';
}

/** Runs methods on scriptlets as if they were programs, and gives the results their place. */
export async function observeScriptlets(
  analysis: Analysis,
  scriptlets: readonly Scriptlet[],
  methods: readonly Method[],
): Promise<Observation[]> {
  // In a workspace of their own, what a sourced file needs counts as a need of the scriptlet.
  const workspace = new Workspace(analysis.workspace.options);
  const origins = new Map(scriptlets.map((scriptlet, i) => [`/sbin/.scriptlet-${i}`, scriptlet]));
  const programs = new Set<string>();
  for (const [path, scriptlet] of origins) {
    try {
      if (addScriptlet(workspace, path, scriptlet)) programs.add(path);
    } catch (error) {
      analysis.fail(`cannot read: ${causeOf(error)}`, scriptlet.placeOf(undefined).file);
    }
  }
  const observations = await runOnWorkspace(workspace, methods, {
    offers: (method, path) => programs.has(path) || ['shell.req', 'perl.req'].includes(idOf(method)),
  });
  return observations.flatMap((observation) => {
    if (observation.file === null) return [observation];
    const scriptlet = origins.get(observation.file);
    return scriptlet ? [{ ...observation, ...scriptlet.placeOf(observation.line) }] : [];
  });
}
