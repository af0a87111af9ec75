import type { Workspace } from '../core/workspace.js';
import type { PackageScriptlet } from '../model/package.js';
import { baseName } from '../model/paths.js';
import type { Use } from '../model/use.js';
import { readRegularText } from '../system/files.js';

/** For a line that runs a compiled program of the package which lacks the executable bit: the use, as a load that fails. */
export function unrunnable(
  { files }: Workspace,
  scriptlets: readonly PackageScriptlet[],
): (use: Use) => Use | undefined {
  const setsModes = (): boolean =>
    scriptlets.some(({ source }) =>
      /\bchmod\b|\bdpkg-statoverride\b/.test(
        'text' in source ? source.text : readRegularText(source.diskPath),
      ),
    );
  return (use) => {
    const file =
      use.via === 'buildroot' && (use.command || use.method === 'shebang.req')
        ? files.get(use.path!)
        : undefined;
    if (file?.kind !== 'elf' || file.executable || use.facts?.sought || setsModes()) return undefined;
    const load = {
      name: file.path,
      folders: [],
      cause: `${file.path} is not executable: give it the mode 755`,
    };
    return {
      ...use,
      dependency: baseName(file.path).replace(/[^\w.+-]/g, '_'),
      command: undefined,
      via: undefined,
      path: undefined,
      facts: { load },
    };
  };
}
