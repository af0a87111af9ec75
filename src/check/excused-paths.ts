/** Why a path that a package runs, and does not ship, may still be no fault. */
import type { Workspace } from '../core/workspace.js';
import { mayMake } from '../languages/shell/makers.js';
import { groupBy } from '../model/collections.js';
import { InputError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';
import { baseName, folderOf } from '../model/paths.js';
import type { Evidence, Skipped } from '../model/report.js';
import type { PackageScriptlet } from '../model/package.js';
import type { Use } from '../model/use.js';
import { readRegularText } from '../system/files.js';

/** Every system has these, whether or not the package lists them. */
const SYSTEM_FOLDER = /^(?:\/usr(?:\/local)?)?(?:\/(?:s?bin|lib\w*|share|games))?$|^\/(?:opt|tmp|home)?$/;

/** Returns a test of whether a script may make the path, or its uses may well mean another. */
export function excusedPaths(
  workspace: Workspace,
  scriptlets: readonly PackageScriptlet[],
  seen: readonly (Use | Skipped)[],
): (path: string, uses: readonly Use[]) => boolean {
  const view = workspace.buildrootView();
  const textOf = (path: string | null): string[] => {
    const file = path?.startsWith('/') ? view.open(path) : undefined;
    return file && (file.kind === 'script' || file.kind === 'text') && file.size <= LIMITS.scriptSize
      ? [file.textSync()]
      : [];
  };
  let installing: string[] | undefined;
  const scripts = (): string[] => {
    const own = scriptlets
      .filter(({ name }) => !/rm$|un$/.test(name))
      .map(({ source }) => ('text' in source ? source.text : readRegularText(source.diskPath)));
    const named = new Set(own.flatMap((text) => text.match(/\/[\w./+-]+/g) ?? []));
    return [...own, ...[...named].filter((path) => view.open(path)?.kind === 'script').flatMap(textOf)];
  };
  const keyOf = ({ file, line }: Evidence, path: string): string => `${file} ${line} ${baseName(path)}`;
  const nameOf = ({ command, dependency = '' }: Use | Skipped): string => command ?? dependency;
  let byLine: Map<string, (Use | Skipped)[]> | undefined;
  return (path, uses) => {
    // A variable has several values, and the script takes one that is there.
    byLine ??= groupBy(seen, (one) => keyOf(one, nameOf(one)));
    if (
      uses.every(
        (use) => use.line && byLine!.get(keyOf(use, path))?.some((one) => nameOf(one) !== nameOf(use)),
      )
    ) {
      return true;
    }
    const users = [...new Set(uses.flatMap(({ file, line }) => (line ? file : [])))].flatMap(textOf);
    // It was put together from pieces, in a way that may have been misread.
    const isWritten = (text: string): boolean => text.includes(`/${baseName(path)}`);
    if (users.length > 0 && uses.every(({ chain }) => chain) && !users.some(isWritten)) return true;
    // Behind a link of the package, it lies in another package's folder.
    if (view.resolve(path) !== path && !workspace.buildroot!.find(folderOf(path))) return true;
    let missing = path;
    while (!SYSTEM_FOLDER.test(folderOf(missing)) && !workspace.buildroot!.find(folderOf(missing))) {
      missing = folderOf(missing);
    }
    try {
      return (
        (installing ??= scripts()).some((text) => mayMake(text, path, missing, false)) ||
        users.some((text) => mayMake(text, path, missing, true))
      );
    } catch (error) {
      // Beyond the parser's limits, a script may make anything.
      if (error instanceof InputError) return true;
      throw error;
    }
  };
}
