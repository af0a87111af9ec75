import { mkdirSync } from 'node:fs';
import { classifyTree } from '../core/classify.js';
import type { Workspace } from '../core/workspace.js';
import { InputError } from '../model/errors.js';
import type { PackageFormat } from '../model/package.js';
import type { PackageScope } from '../need/weigh.js';
import type { BuiltPackage } from '../packages/archives/built-package.js';
import type { AnalyzeOptions } from '../pipeline/options.js';
import { type Setup, setUp } from '../pipeline/setup.js';
import { wholePackage } from '../pipeline/whole-package.js';

export interface OpenedPackage {
  built: BuiltPackage;
  setup: Setup;
  files: Workspace;
  scope: PackageScope;
}

/** Unpacks a package below the folder, and classifies its files. Damage is returned, not thrown. */
export async function openPackage(
  path: string,
  format: PackageFormat,
  folder: string,
  given: AnalyzeOptions,
): Promise<OpenedPackage | InputError> {
  const [root, control] = [`${folder}/root`, `${folder}/control`];
  mkdirSync(root);
  const { unpack } = await import('../packages/archives/unpack.js');
  let built: BuiltPackage;
  try {
    // A plug-in may read any file.
    const skipsData = !given.methodsDirs?.length && !given.fileattrs?.length;
    built = await unpack(path, format, { root, control, skipsData });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  const { documents, policies, runsLdconfig } = built;
  const { name, architecture } = built.record;
  const options = { ...given, buildroot: root, packageFormat: format, architecture, runsLdconfig };
  const setup = await setUp(options);
  const skips = (file: string): boolean =>
    setup.skips(file) || (options.skipDocs !== false && documents.has(file));
  const files = classifyTree({ ...options, skips });
  const scope = { ...wholePackage(files, setup), name, policies: policies?.length ? policies : undefined };
  return { built, setup, files, scope };
}
