import { failure } from '../model/diagnostics.js';
import { causeOf } from '../model/errors.js';
import type { Observation } from '../model/observation.js';
import type { PackageScriptlet } from '../model/package.js';
import { isSystemShell } from '../model/paths.js';
import type { Evidence } from '../model/report.js';
import { stat } from '../system/files.js';
import { type Batch, relocated, takesText, textFile } from './batch.js';
import { classify } from './file.js';
import { Workspace, type WorkspaceOptions } from './workspace.js';

export interface Scriptlet extends PackageScriptlet {
  /** Where a line of it stands in a report. Default: at that line of `label`. */
  placeOf?(line: number | undefined): Pick<Evidence, 'file' | 'line' | 'scriptlet' | 'package'>;
}

/** Scriptlets are read as programs. In a workspace of their own, what a sourced file needs counts as theirs. */
export function scriptletBatch(
  scriptlets: readonly Scriptlet[],
  options: WorkspaceOptions,
  folder?: string,
): Batch {
  const origins = new Map(scriptlets.map((scriptlet, i) => [`/sbin/.scriptlet-${i}`, scriptlet]));
  const workspace = new Workspace(options);
  /** Those that say by themselves how they are run, as with a #! line. */
  const programs = new Set<string>();
  for (const [path, { name: scriptlet, source }] of origins) {
    workspace.listed.add(path);
    try {
      if ('text' in source) {
        workspace.add(
          textFile({ path, scriptlet, interpreter: source.interpreter }, source.text, folder),
          source.text,
        );
        continue;
      }
      const found = {
        ...classify(path, source.diskPath, stat(source.diskPath)!)!,
        executable: true,
        scriptlet,
      };
      // dpkg gives a file without a #! line to the shell.
      workspace.add(found.kind === 'text' ? { ...found, kind: 'script', interpreter: 'sh' } : found);
      if (found.kind !== 'text') programs.add(path);
    } catch (error) {
      workspace.unreadable.push(failure(`cannot read: ${causeOf(error)}`, path));
    }
  }
  // rpm runs the program that its header names. <lua> is built in.
  const interpreters = [...origins].flatMap(([file, { source }]): Observation | [] =>
    'program' in source && source.program?.startsWith('/') && !isSystemShell(source.program)
      ? {
          kind: 'path',
          name: source.program,
          interpreter: true,
          method: 'shebang.req',
          file,
          explanation: 'it runs the scriptlet',
        }
      : [],
  );
  const placeOf: Parameters<typeof relocated>[1] = ({ file, line }) => {
    const origin = origins.get(file);
    return origin ? (origin.placeOf?.(line) ?? { file: origin.label, line, scriptlet: origin.name }) : {};
  };
  return {
    workspace,
    groupOf: (path) => path,
    offers: (method, path) => programs.has(path) || takesText(method),
    place: (observations) =>
      interpreters.concat(observations).flatMap((seen): Observation | [] => {
        if (seen.file === null) return seen;
        return origins.has(seen.file) && seen.kind !== 'role' ? relocated(seen, placeOf) : [];
      }),
  };
}
