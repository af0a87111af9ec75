/** The package under test, and which of the files on this machine are its own. */
import { classifyTree } from '../core/classify.js';
import type { Workspace } from '../core/workspace.js';
import { InputError, UsageError } from '../model/errors.js';
import { COMMAND_FOLDERS, folderOf, isInside, withUsrTwin } from '../model/paths.js';
import { packageFormatOf } from '../packages/archives/identify.js';
import { openPackage } from '../scan/open-package.js';
import { stat } from '../system/files.js';

export interface OwnFiles {
  /** The installed path of a file of the package, from a path without links. */
  installedPath(real: string): string | undefined;
  /** Each of its commands, with the file that it leads to. */
  commands: Map<string, string>;
}

async function filesOf(root: string, folder: string): Promise<Workspace> {
  if (!stat(root)?.isFile()) return classifyTree({ buildroot: root }, '/DEBIAN');
  const format = packageFormatOf(root);
  if (!format) throw new UsageError(`${root} is neither a buildroot, a .deb nor an .rpm`);
  const opened = await openPackage(root, format, folder, { skipDocs: false });
  if (opened instanceof InputError) throw new UsageError(`cannot read ${root}: ${opened.message}`);
  return opened.files;
}

/** `root` is a buildroot, or a built package that is installed. That is unpacked below `folder`. */
export async function ownFilesOf(root: string, folder: string): Promise<OwnFiles> {
  const { files, buildroot } = await filesOf(root, folder);
  const isCommand = (path: string): boolean =>
    COMMAND_FOLDERS.includes(folderOf(path)) || /^\/(?:opt\/[^/]+|usr\/local)\/s?bin$/.test(folderOf(path));
  const commands = [...files.values()].flatMap(({ path, executable, kind }): [string, string][] => {
    const target = isCommand(path) && (executable || kind === 'symlink') && buildroot!.find(path);
    return target && target.stats.isFile() ? [[path, target.path]] : [];
  });
  return {
    commands: new Map(commands),
    installedPath: (real) =>
      isInside(real, buildroot!.root)
        ? real.slice(buildroot!.root.length)
        : withUsrTwin(real).find((path) => files.has(path)),
  };
}
