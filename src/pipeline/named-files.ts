/** The files that someone names for one method, to see by hand what it makes of them. */
import type { InputFile } from '../method.js';
import { warning } from '../model/diagnostics.js';
import type { Diagnostic } from '../model/report.js';
import { isInside } from '../model/paths.js';
import { classifyFiles } from '../core/classify.js';
import type { Method } from '../core/job.js';
import { runMethods } from '../core/run-methods.js';
import type { Workspace } from '../core/workspace.js';
import { lstat } from '../system/files.js';
import { Tree } from '../system/tree.js';
import type { Setup } from './setup.js';

/** Puts its target in the place of each link that the method does not take. */
export async function followLinks(
  { options, target: distribution }: Setup,
  method: Method,
  paths: string[],
): Promise<string[]> {
  const links = paths.filter((path) => lstat(path)?.isSymbolicLink());
  if (links.length === 0) return paths;
  // Only running a plug-in tells which files it takes.
  const trial = classifyFiles(links, { ...options, force: false, log: undefined });
  const taken = new Set<string>();
  await runMethods([method.set], [method], {
    files: trial,
    target: distribution,
    picked: (path) => taken.add(path),
  });
  const tree = trial.buildroot ?? new Tree('/');
  const targets = new Map<string, string>();
  for (const [path, given] of trial.givenAs) {
    const target = taken.has(path) ? undefined : tree.find(path);
    if (!target) continue;
    targets.set(given, tree.diskPath(target.path));
    options.log?.(1, `${path}: a link, followed to ${target.path}`);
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
export function untakenFiles(
  { allows }: Setup,
  method: Method,
  { givenAs, files }: Workspace,
  taken: ReadonlySet<string>,
): Diagnostic[] {
  return [...givenAs].flatMap(([path, given]) => {
    const file = files.get(path);
    const isSkipped = !allows(method.set, path);
    if (taken.has(path) || (!file && !isSkipped)) return [];
    const wanted = method.describeFiles?.();
    const cause = !isSkipped
      ? `it is ${describe(file!)}${wanted ? `, and the method reads: ${wanted.replace(/\.$/, '')}` : ''}`
      : isInside(path, '/usr/share/doc')
        ? 'it is documentation'
        : '--skip or a skip list leaves it out';
    const advice = file?.kind === 'symlink' ? '' : '; --force gives it to the method anyway';
    return warning(`is not taken by ${method.name}.${method.set}: ${cause}${advice}`, given);
  });
}
