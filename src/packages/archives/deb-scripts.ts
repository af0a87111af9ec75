import { parseControl } from '../../formats/deb-control.js';
import { readRegularText } from '../../system/files.js';
import { Tree } from '../../system/tree.js';
import type { PackageScriptlet } from '../../model/package.js';

/** Where a tree that dpkg-deb builds from has its control files. */
export const CONTROL_FOLDER = '/DEBIAN';

/** debconf runs `config`, at the latest from the postinst. */
const SCRIPTS = ['preinst', 'config', 'postinst', 'prerm', 'postrm'];

export function maintainerScripts(folder: string): PackageScriptlet[] {
  const tree = new Tree(folder);
  return SCRIPTS.flatMap((name) => {
    const found = tree.find(`/${name}`);
    if (!found?.stats.isFile()) return [];
    return { name, label: `${CONTROL_FOLDER}/${name}`, source: { diskPath: tree.diskPath(found.path) } };
  });
}

/** The package that the folder's control file names. */
export function controlledName(folder: string): string | undefined {
  const tree = new Tree(folder);
  const found = tree.find('/control');
  return found?.stats.isFile() ? parseControl(readRegularText(tree.diskPath(found.path)))?.name : undefined;
}

export function runsLdconfig(folder: string): boolean {
  const tree = new Tree(folder);
  return ['/triggers', '/postinst'].some((name) => {
    const found = tree.find(name);
    return (
      !!found?.stats.isFile() && /^[^#\n]*\bldconfig\b/m.test(readRegularText(tree.diskPath(found.path)))
    );
  });
}
