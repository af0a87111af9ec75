/** The unpacked sources, seen where a build has them. */
import { join } from 'node:path';
import type { FileView } from '../../method.js';
import { groupBy } from '../../model/collections.js';
import { baseName, isInside, tidyPath } from '../../model/paths.js';
import { Workspace, type WorkspaceOptions, viewOf } from '../../core/workspace.js';
import { userFolder } from '../../system/files.js';
import { Tree } from '../../system/tree.js';

/** These try every tool of every Unix that they know, so what they run says nothing of what a build needs. */
const AUTOCONF =
  /^# (?:Generated (?:automatically )?(?:by GNU|using) [Aa]utoconf|Attempt to guess a canonical system name)/m;
const HEAD_BYTES = 1024;

export class SourceTree extends Workspace {
  /** The scripts of Autoconf that were asked for, and withheld. */
  readonly autoconfScripts = new Set<string>();
  private readonly tree: Tree | undefined;
  private byName: Map<string, string[]> | undefined;

  /** Without `sources` it is empty. `mount` is their folder in the build. */
  constructor(
    options: WorkspaceOptions,
    private readonly sources: string | undefined,
    private readonly mount: string,
  ) {
    super({ ...options, runsOwnScripts: sources !== undefined });
    this.tree = sources === undefined ? undefined : new Tree(userFolder(sources, 'the source folder'));
  }

  override buildrootView(): FileView {
    const { tree, mount } = this;
    const view = tree && viewOf(tree, () => undefined);
    const inner = (path: string): string | undefined =>
      isInside(tidyPath(path), mount) ? tidyPath(path).slice(mount.length) || '/' : undefined;
    return {
      open: (path) => {
        const file = inner(path) && view?.open(inner(path)!);
        if (!file) return undefined;
        if (file.kind === 'script' && AUTOCONF.test(Buffer.from(file.readSync(0, HEAD_BYTES)).toString())) {
          this.autoconfScripts.add(mount + file.path);
          return undefined;
        }
        this.listed.add(mount + file.path);
        // A spec often gives a script its mode just before running it.
        return (
          this.files.get(mount + file.path) ??
          this.add({ ...file, path: mount + file.path, executable: file.kind === 'script' })
        );
      },
      glob: (pattern) =>
        view && inner(pattern) ? view.glob(inner(pattern)!).map((path) => mount + path) : [],
      resolve: tidyPath,
    };
  }

  /** The name of a file of the tree, as the user would type it. */
  shownName(path: string): string {
    return this.sources === undefined
      ? path
      : path.replace(this.mount, () => join(this.sources!, '.').replace(/\/$/, ''));
  }

  /** Whether any folder of it holds this relative path: a build sets its own module paths in too many ways to follow. */
  hasModule(file: string): boolean {
    this.byName ??= groupBy(
      Array.from(this.tree?.walk(() => {}) ?? [], ([path]) => path),
      baseName,
    );
    return this.byName.get(baseName(file))?.some((path) => path.endsWith(`/${file}`)) ?? false;
  }
}
