/** What the sections of a spec need in order to run. */
import { alternativesOf, oneOf } from '../../model/dependency.js';
import { type Observation, type UseObservation, type Used, isUse } from '../../model/observation.js';
import { isInside, tidyPath } from '../../model/paths.js';
import type { SkipReason } from '../../model/report.js';
import type { Use } from '../../model/use.js';
import { isHard } from '../../need/rules.js';
import { Workspace } from '../../core/workspace.js';
import { type Outcome, decide } from '../../pipeline/pipeline.js';
import { openIndexes, setUp } from '../../pipeline/setup.js';
import { wholePackage } from '../../pipeline/whole-package.js';
import { type Resolved, resolve } from '../../resolve/resolve.js';
import type { ScanOptions } from '../../pipeline/options.js';
import { loadSpec } from '../subpackages/load-spec.js';
import { WITHHELD } from '../macros/macro-host.js';
import { BuildBase } from './base.js';
import { setDeclaredAside } from './declared.js';
import { observeBuild } from './sections.js';
import { setAside, setMinorAside } from './set-aside.js';
import { SourceTree } from './source-tree.js';

export interface BuildRequiresOptions extends Omit<ScanOptions, 'spec'> {
  /** The packages, commands and paths that every build root has. */
  base?: readonly string[];
  /** Leaves out what the spec's BuildRequires bring. */
  missing?: boolean;
  /** The folder that `%setup` makes. */
  sources?: string;
}

/** The build's folders are put here, so that a path into them is known for one. */
const TOP = '/run/rpmbuild';
const FOLDERS = {
  _builddir: `${TOP}/BUILD`,
  builddir: `${TOP}/BUILD`,
  buildroot: `${TOP}/BUILDROOT`,
};
const IN_BASE = 'every build root has it';

/** Why a build does without it, where that is plain before any index is asked. */
function excuseOf(
  use: UseObservation & Used,
  base: BuildBase,
  ownFolders: readonly string[],
): [SkipReason, string] | undefined {
  const commands =
    use.kind === 'one-of' ? use.names : use.kind === 'command' || use.kind === 'path' ? [use.name] : [];
  if (
    commands.some((name) => name[0] === '/' && ownFolders.some((folder) => isInside(tidyPath(name), folder)))
  ) {
    return ['self', 'it belongs to the sources or the build'];
  }
  if (commands.some((name) => base.hasCommand(name))) return ['excluded', IN_BASE];
  if (!isHard(use)) return ['excluded', use.explanation ?? 'it is optional'];
  return undefined;
}

function nameOf(use: UseObservation & Used): string {
  if (use.kind === 'one-of') return oneOf(use.names);
  return use.kind === 'module' ? oneOf(use.modules.map(({ name }) => name)) : use.name;
}

function unlessExcused(
  use: Observation,
  tree: SourceTree,
  base: BuildBase,
  ownFolders: readonly string[],
): Observation {
  if (!isUse(use)) return use;
  const [reason, explanation] = excuseOf(use, base, ownFolders) ?? [];
  if (!reason) return use;
  const { method, file, line, chain } = use;
  const command = tree.shownName(nameOf(use));
  return { kind: 'skip', reason, explanation, method, file, line, chain, command };
}

/** `%{__make}` is a path, but a packager names the package. */
function withPackageName(use: Use): Use {
  const { dependency, owners } = use;
  const isPlain = dependency.startsWith('/') && owners?.length === 1;
  return isPlain ? { ...use, dependency: owners[0]!, owners: undefined } : use;
}

function isAmong(names: ReadonlySet<string>): (use: Use) => boolean {
  return ({ dependency, path = '', owners = [] }) =>
    [...alternativesOf(dependency), path, ...owners].some((name) => names.has(name));
}

export async function buildRequires(specPath: string, options: BuildRequiresOptions): Promise<Outcome> {
  const setup = await setUp({ ...options, findOwners: true, policy: 'strict' });
  const indexes = await openIndexes(setup);
  const setFolders: Parameters<typeof loadSpec>[3] = (engine) =>
    Object.entries(FOLDERS).forEach(([name, path]) => engine.set(name, path));
  const spec = await loadSpec(setup, specPath, options, setFolders, true);
  // Most commands in macros only make an option. One that decides a condition or a command gets a warning there.
  for (const { level, line, message } of spec.problems.filter((one) => !one.message.endsWith(WITHHELD))) {
    setup.messages.all.push({ level, method: null, file: specPath, line, message });
  }
  const { sections, folders } = spec;
  const folder = tidyPath(`${FOLDERS._builddir}/${folders.unpacked}`);
  const tree = new SourceTree(setup.options, options.sources, folder);
  const base = new BuildBase(options.base);
  const ownFolders = [TOP, folders.sources].filter((path) => path.length > 1);

  const observed = await observeBuild(setup, tree, { specPath, sections, folder, top: FOLDERS._builddir });
  // A build installs none of its own files, so none of them can meet a requirement.
  const noFiles = new Workspace(setup.options);
  const lookUp = (observations: Observation[]): Promise<Resolved> =>
    resolve(observations, noFiles, indexes, setup.options);
  const found = await lookUp(observed.map((use) => unlessExcused(use, tree, base, ownFolders)));
  let results = setMinorAside({ ...found, uses: found.uses.map(withPackageName) });
  results = setAside(results, 'excluded', IN_BASE, isAmong(base.names));
  if (sections.changePath()) {
    const own = new Set(spec.packages.map(({ name }) => name));
    results = setAside(results, 'self', 'the spec builds it, and changes PATH', isAmong(own));
  }
  if (options.missing) results = await setDeclaredAside(results, spec, base, indexes, lookUp);
  const scope = { ...wholePackage(noFiles, setup), name: spec.packages[0]!.name, isWhole: false };
  return decide(results, noFiles, [scope], setup, { indexes });
}
