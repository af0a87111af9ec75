import { Tree } from '../system/tree.js';
import type { PackageScriptlet } from './built-package.js';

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
