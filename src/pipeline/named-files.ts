/** The files that someone names for one method, to see by hand what it makes of them. */
import type { InputFile } from '../method.js';
import { isInside } from '../model/paths.js';
import { addFiles } from '../core/inputs.js';
import type { Method } from '../core/job.js';
import { runOnWorkspace } from '../core/run-methods.js';
import { Workspace } from '../core/workspace.js';
import { lstat } from '../system/files.js';
import { Tree } from '../system/tree.js';
import type { Analysis } from './analysis.js';

/** Puts its target in the place of each link that the method does not take. */
export async function followLinks(analysis: Analysis, method: Method, paths: string[]): Promise<string[]> {
  const links = paths.filter((path) => lstat(path)?.isSymbolicLink());
  if (links.length === 0) return paths;
  // Only running a plug-in tells which files it takes.
  const trial = new Workspace({ ...analysis.workspace.options, force: false });
  addFiles(trial, { wants: () => true, diagnostics: [] }, links);
  await runOnWorkspace(trial, [method], {});
  const tree = trial.buildroot ?? new Tree('/');
  const targets = new Map<string, string>();
  for (const [path, given] of trial.givenAs) {
    const target = trial.taken.has(path) ? undefined : tree.find(path);
    if (!target) continue;
    targets.set(given, tree.diskPath(target.path));
    analysis.options.log?.(1, `${path}: a link, followed to ${target.path}`);
  }
  return paths.map((path) => targets.get(path) ?? path);
}

function describe({ kind, interpreter, linkTarget }: InputFile): string {
  return {
    script: `a script for ${interpreter}`,
    text: 'text without a #! line',
    elf: 'an ELF file',
    data: 'binary data',
    symlink: `a link to ${linkTarget}, which does not exist`,
  }[kind];
}

/** Says of each file that the method did not get, why not. */
export function warnOfUntaken(analysis: Analysis, method: Method): void {
  const { givenAs, files, taken } = analysis.workspace;
  for (const [path, given] of givenAs) {
    const file = files.get(path);
    const isSkipped = !analysis.allows(method.set, path);
    if (taken.has(path) || (!file && !isSkipped)) continue;
    const wanted = method.describeFiles?.();
    const cause = !isSkipped
      ? `it is ${describe(file!)}${wanted ? `, and the method reads: ${wanted.replace(/\.$/, '')}` : ''}`
      : isInside(path, '/usr/share/doc')
        ? 'it is documentation'
        : '--skip or a skip list leaves it out';
    const advice = file?.kind === 'symlink' ? '' : '; --force gives it to the method anyway';
    analysis.warn(`is not taken by ${method.name}.${method.set}: ${cause}${advice}`, given);
  }
}
