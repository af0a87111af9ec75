import { mkdirSync } from 'node:fs';
import type { BuiltPackage, PackageScriptlet } from '../packages/archives/built-package.js';
import { CONTROL_FOLDER, controlledName, maintainerScripts } from '../packages/archives/deb-scripts.js';
import { packageFormatOf } from '../packages/archives/identify.js';
import { InputError, UsageError, causeOf } from '../model/errors.js';
import type { Observed } from '../model/observation.js';
import { type PackageFormat, isNeutral } from '../model/package.js';
import type { Report } from '../model/report.js';
import type { Resolved } from '../resolve/resolve-observations.js';
import { addFiles, addTree } from '../core/inputs.js';
import type { Method } from '../core/job.js';
import { withScratchFolder } from '../system/cleanup.js';
import { lstat, realPath, stat } from '../system/files.js';
import type { Analysis, Reported } from '../pipeline/analysis.js';
import { prepare } from '../pipeline/file-list.js';
import type { ScanOptions } from '../pipeline/options.js';
import { withoutPostrm } from '../resolve/postrm.js';
import { type Scriptlet, observeScriptlets } from '../core/scriptlets.js';

/** @internal */
export interface Scanned extends Reported {
  analysis: Analysis;
  scriptlets: readonly PackageScriptlet[];
  /** Undefined for a tree, a single file, and a package that is damaged. */
  built?: BuiltPackage;
}

/** @internal What the methods see in the workspace's files and in the scriptlets. */
export async function observeWhole(
  analysis: Analysis,
  methods: readonly Method[],
  scriptlets: readonly PackageScriptlet[],
): Promise<Observed[]> {
  const observations = await analysis.run(methods);
  if (scriptlets.length === 0) return observations;
  const placed = scriptlets.map(({ name, label, source }): Scriptlet => ({
    name,
    source,
    placeOf: (line) => ({ file: label, line, scriptlet: name }),
  }));
  const requiring = methods.filter(({ set }) => set === 'req');
  return observations.concat(await observeScriptlets(analysis, placed, requiring));
}

/** @internal All of it as one package. */
export function reportWhole(
  analysis: Analysis,
  resolved: Resolved,
  scriptlets: readonly PackageScriptlet[],
  name?: string,
): Scanned {
  const hasPostrm = scriptlets.some(({ name }) => name === 'postrm');
  const results = hasPostrm ? withoutPostrm(resolved, analysis.indexes.essential()) : resolved;
  return { analysis, ...analysis.report(results, [analysis.wholeScope(name)], true), scriptlets };
}

async function analyseWhole(
  analysis: Analysis,
  fill: () => void,
  scriptlets: readonly PackageScriptlet[],
  name?: string,
): Promise<Scanned> {
  const methods = analysis.select();
  if (methods.length > 0) fill();
  return reportWhole(
    analysis,
    await analysis.resolve(await observeWhole(analysis, methods, scriptlets)),
    scriptlets,
    name,
  );
}

async function scanTree(buildroot: string, options: ScanOptions): Promise<Scanned> {
  const analysis = await prepare({ ...options, buildroot });
  if (options.spec !== undefined) {
    return {
      analysis,
      ...(await (await import('../rpm/subpackages/spec-scan.js')).scanWithSpec(analysis, options)),
      scriptlets: [],
    };
  }
  const control = analysis.workspace.buildroot!.diskPath(CONTROL_FOLDER);
  const hasControl = lstat(control)?.isDirectory();
  const fill = (): void =>
    addTree(analysis.workspace, analysis.inputSettings, hasControl ? CONTROL_FOLDER : undefined);
  return analyseWhole(
    analysis,
    fill,
    hasControl ? maintainerScripts(control) : [],
    hasControl ? controlledName(control) : undefined,
  );
}

async function scanFile(path: string, options: ScanOptions): Promise<Scanned> {
  const analysis = await prepare({ ...options, buildroot: undefined, skipDocs: false });
  const given = lstat(path)?.isSymbolicLink() ? realPath(path) : path;
  const scanned = await analyseWhole(
    analysis,
    () => addFiles(analysis.workspace, analysis.inputSettings, [given]),
    [],
  );
  if (analysis.workspace.taken.size === 0 && scanned.report.diagnostics.length === 0) {
    const message = 'is neither a folder, a .deb, an .rpm nor a file that an active method reads';
    scanned.report.diagnostics.push({ level: 'warning', method: null, file: path, message });
  }
  return scanned;
}

/** @internal Unpacks a package below the folder. `fill` lists its files. Damage gives an InputError in place of `built`. */
export async function openPackage(
  path: string,
  format: PackageFormat,
  folder: string,
  options: ScanOptions,
): Promise<{ analysis: Analysis; built: BuiltPackage | InputError; fill(): void }> {
  const [root, control] = [`${folder}/root`, `${folder}/control`];
  mkdirSync(root);
  const analysis = await prepare({ ...options, buildroot: root, packageFormat: format });
  const { unpack } = await import('../packages/archives/unpack.js');
  let built: BuiltPackage;
  try {
    // A plug-in may read any file.
    const skipsData = !options.methodsDirs?.length && !options.fileattrs?.length;
    built = await unpack(path, format, { root, control, skipsData });
  } catch (error) {
    if (error instanceof InputError) return { analysis, built: error, fill: () => {} };
    throw error;
  }
  const { architecture } = built.record;
  analysis.workspace.options.architecture = architecture;
  analysis.indexes.architecture = isNeutral(architecture) ? undefined : architecture;
  const { inputSettings } = analysis;
  const wants = (file: string): boolean =>
    inputSettings.wants(file) && !(options.skipDocs !== false && built.documents.has(file));
  return { analysis, built, fill: () => addTree(analysis.workspace, { ...inputSettings, wants }) };
}

async function scanPackage(
  path: string,
  format: PackageFormat,
  folder: string,
  options: ScanOptions,
): Promise<Scanned> {
  const { analysis, built, fill } = await openPackage(path, format, folder, options);
  if (built instanceof InputError) {
    analysis.fail(`cannot read the package: ${built.message}`, path);
    return analyseWhole(analysis, fill, []);
  }
  const scanned = await analyseWhole(analysis, fill, built.scriptlets, built.record.name);
  scanned.report.packages[0]!.name = built.record.name;
  if (built.policies?.length) scanned.report.packages[0]!.policies = built.policies;
  return { ...scanned, built };
}

/** @internal Scans a tree, a built package or one file. A package's files are there only until `use` is done. */
export async function scanning<T>(
  target: string | undefined,
  options: ScanOptions,
  use: (scanned: Scanned) => T | Promise<T>,
): Promise<T> {
  if (!target) throw new UsageError('a buildroot is needed, or a package or a file');
  const finish = (scanned: Scanned): T | Promise<T> => {
    if (options.spec === undefined && (options.with?.length || options.without?.length)) {
      const message = '--with and --without set the build conditions of a spec; name it with --spec';
      scanned.report.diagnostics.unshift({ level: 'warning', method: null, file: null, message });
    }
    return use(scanned);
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
  return scanning(target, options, ({ report }) => report);
}
