import { writeFileSync } from 'node:fs';
import type { PackageScriptlet } from '../packages/archives/built-package.js';
import { causeOf } from '../model/errors.js';
import type { Observed } from '../model/observation.js';
import { baseName } from '../model/paths.js';
import type { Evidence } from '../model/report.js';
import { classify } from './file.js';
import type { Method } from './job.js';
import { runOnWorkspace } from './run-methods.js';
import { Workspace } from './workspace.js';
import { stat } from '../system/files.js';
import type { Analysis } from '../pipeline/analysis.js';
import { relocated, takesText, withFolderFor } from './texts.js';

export interface Scriptlet {
  name: string;
  source: PackageScriptlet['source'];
  /** Where a line of it stands in a report. */
  placeOf(line: number | undefined): Pick<Evidence, 'file' | 'line' | 'scriptlet' | 'package'>;
}

/** Returns whether it is a file that says by itself how it is run. `folder` takes a text, for plug-ins that need a real file. */
function addScriptlet(
  workspace: Workspace,
  path: string,
  { name, source }: Scriptlet,
  folder?: string,
): boolean {
  const facts = { path, kind: 'script', executable: true, linkTarget: undefined, scriptlet: name } as const;
  workspace.listed.add(path);
  if ('text' in source) {
    const { text, interpreter } = source;
    const diskPath = folder ? `${folder}/${baseName(path)}` : path;
    if (folder) writeFileSync(diskPath, text);
    workspace.add({ ...facts, diskPath, size: Buffer.byteLength(text), interpreter }, text);
    return false;
  }
  const found = classify(path, source.diskPath, stat(source.diskPath)!)!;
  // dpkg gives a file without a #! line to the shell.
  workspace.add(
    found.kind === 'text'
      ? { ...found, ...facts, interpreter: 'sh' }
      : { ...found, executable: true, scriptlet: name },
  );
  return found.kind !== 'text';
}

/** Runs methods on scriptlets as if they were programs, and gives the results their place. */
export async function observeScriptlets(
  analysis: Analysis,
  scriptlets: readonly Scriptlet[],
  methods: readonly Method[],
): Promise<Observed[]> {
  const origins = new Map(scriptlets.map((scriptlet, i) => [`/sbin/.scriptlet-${i}`, scriptlet]));
  const observe = (folder?: string): Promise<Observed[]> => {
    // In a workspace of their own, what a sourced file needs counts as a need of the scriptlet.
    const workspace = new Workspace(analysis.workspace.options, analysis.workspace.askedForTarget);
    workspace.groupOf = (path) => path;
    const programs = new Set<string>();
    for (const [path, scriptlet] of origins) {
      try {
        if (addScriptlet(workspace, path, scriptlet, folder)) programs.add(path);
      } catch (error) {
        analysis.fail(`cannot read: ${causeOf(error)}`, scriptlet.placeOf(undefined).file);
      }
    }
    return runOnWorkspace(workspace, methods, {
      offers: (method, path) => programs.has(path) || takesText(method),
    });
  };
  const observations = await withFolderFor(methods, observe);
  return observations.flatMap((observation) => {
    if (observation.file === null) return [observation];
    if (!origins.has(observation.file) || observation.kind === 'role') return [];
    return [relocated(observation, ({ file, line }) => origins.get(file)?.placeOf(line) ?? {})];
  });
}
