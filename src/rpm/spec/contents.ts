/** Which files of a buildroot a `%files` section takes. */
import { braceExpand } from 'minimatch';
import { groupBy } from '../../model/collections.js';
import { folderOf, tidyPath } from '../../model/paths.js';
import type { Tree } from '../../system/tree.js';
import type { FileEntry } from './file-list.js';

export interface Contents {
  /** Each path with the last entry that takes it. */
  files: Map<string, FileEntry>;
  excluded: Set<string>;
  /** The entries that match nothing, although they must. */
  missing: FileEntry[];
}

export class BuildrootListing {
  private readonly children: Map<string, string[]>;

  constructor(
    private readonly tree: Tree,
    private readonly paths: ReadonlySet<string>,
  ) {
    this.children = groupBy(paths, folderOf);
  }

  contentsOf(entries: readonly FileEntry[]): Contents {
    const contents: Contents = { files: new Map(), excluded: new Set(), missing: [] };
    for (const entry of entries) {
      const matches = this.matches(entry.pattern);
      if (matches.length === 0 && !entry.optional) contents.missing.push(entry);
      if (matches.length === 0 && entry.inert) contents.files.set(entry.pattern, entry);
      for (let path = matches.pop(); path !== undefined; path = matches.pop()) {
        if (entry.excluded) contents.excluded.add(path);
        else contents.files.set(path, entry);
        if (!entry.shallow) for (const child of this.children.get(path) ?? []) matches.push(child);
      }
    }
    for (const path of contents.excluded) contents.files.delete(path);
    return contents;
  }

  private matches(pattern: string): string[] {
    const path = tidyPath(pattern);
    if (path === '/' || this.paths.has(path)) return [path];
    const globs = braceExpand(path, { braceExpandMax: 1000 });
    return globs
      .flatMap((glob) => this.tree.glob(glob))
      .flatMap((found) => this.tree.resolve(found, false) ?? []);
  }
}
