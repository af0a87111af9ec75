import { classifyFiles, classifyTree } from '../core/classify.js';
import { Workspace } from '../core/workspace.js';
import { warning } from '../model/diagnostics.js';
import { InputError, UsageError, causeOf } from '../model/errors.js';
import type { PackageFormat, PackageScriptlet } from '../model/package.js';
import type { Report } from '../model/report.js';
import { CONTROL_FOLDER, controlledName, maintainerScripts } from '../packages/archives/deb-scripts.js';
import { packageFormatOf } from '../packages/archives/identify.js';
import type { ScanOptions } from '../pipeline/options.js';
import { type Outcome, analyse } from '../pipeline/pipeline.js';
import { openIndexes, setUp } from '../pipeline/setup.js';
import { wholePackage } from '../pipeline/whole-package.js';
import { reportOf } from '../report/assemble.js';
import { interruptibly, withScratchFolder } from '../system/cleanup.js';
import { lstat, realPath, stat } from '../system/files.js';
import { openPackage } from './open-package.js';

/** @internal */
export interface Scanned extends Outcome {
  scriptlets?: readonly PackageScriptlet[];
}

async function scanTree(buildroot: string, options: ScanOptions): Promise<Scanned> {
  const setup = await setUp({ ...options, buildroot });
  const indexes = await openIndexes(setup);
  if (options.spec !== undefined) {
    return (await import('../rpm/subpackages/spec-scan.js')).scanWithSpec(setup, indexes, options);
  }
  const control = setup.buildroot!.diskPath(CONTROL_FOLDER);
  const hasControl = lstat(control)?.isDirectory();
  const files =
    setup.methods.length > 0
      ? classifyTree({ ...setup.options, skips: setup.skips }, hasControl ? CONTROL_FOLDER : undefined)
      : new Workspace(setup.options);
  const [scope, scriptlets] = [wholePackage(files, setup), hasControl ? maintainerScripts(control) : []];
  const title = (hasControl ? controlledName(control) : undefined) ?? scope.title;
  return { ...(await analyse(setup, indexes, { files, scriptlets }, { ...scope, title })), scriptlets };
}

async function scanFile(path: string, options: ScanOptions): Promise<Scanned> {
  const setup = await setUp({ ...options, buildroot: undefined, skipDocs: false });
  const indexes = await openIndexes(setup);
  const given = lstat(path)?.isSymbolicLink() ? realPath(path) : path;
  const files = classifyFiles([given], { ...setup.options, skips: setup.skips });
  let isTaken = false;
  const outcome = await analyse(
    setup,
    indexes,
    { files, picked: () => (isTaken = true) },
    wholePackage(files, setup),
  );
  if (isTaken || outcome.diagnostics.length > 0) return outcome;
  const message = 'is neither a folder, a .deb, an .rpm nor a file that an active method reads';
  return { ...outcome, diagnostics: [warning(message, path)] };
}

async function scanPackage(
  path: string,
  format: PackageFormat,
  folder: string,
  options: ScanOptions,
): Promise<Scanned> {
  const opened = await openPackage(path, format, folder, options);
  if (opened instanceof InputError) {
    const [setup, files] = [await setUp(options), new Workspace(options)];
    setup.messages.fail(`cannot read the package: ${opened.message}`, path);
    return analyse(setup, await openIndexes(setup), { files }, wholePackage(files, setup));
  }
  const { setup, files, scope } = opened;
  const { scriptlets } = opened.built;
  return { ...(await analyse(setup, await openIndexes(setup), { files, scriptlets }, scope)), scriptlets };
}

/** @internal Scans a tree, a built package or one file. A package's files are there only until `use` is done. */
export async function scanning<T>(
  target: string | undefined,
  options: ScanOptions,
  use: (scanned: Scanned) => T | Promise<T>,
): Promise<T> {
  if (!target) throw new UsageError('a buildroot is needed, or a package or a file');
  const finish = (scanned: Scanned): T | Promise<T> => {
    if (options.spec !== undefined || !(options.with?.length || options.without?.length)) return use(scanned);
    const message = '--with and --without set the build conditions of a spec; name it with --spec';
    return use({ ...scanned, diagnostics: [warning(message), ...scanned.diagnostics] });
  };
  if (!stat(target)?.isFile()) return finish(await scanTree(target, options));
  if (options.spec !== undefined) {
    throw new UsageError(`--spec needs a buildroot, and ${target} is not a folder`);
  }
  let format: PackageFormat | undefined;
  try {
    format = packageFormatOf(target);
  } catch (error) {
    throw new UsageError(`cannot read ${target}: ${causeOf(error)}`);
  }
  if (!format) return finish(await scanFile(target, options));
  return withScratchFolder(async (folder) => finish(await scanPackage(target, format, folder, options)));
}

/**
 * What a buildroot, a .deb, an .rpm or one file requires and provides. Requirements that the package itself satisfies
 * are left out.
 */
export async function scan(target: string, options: ScanOptions = {}): Promise<Report> {
  return scanning(target, options, (scanned) => interruptibly(() => reportOf(scanned)));
}
