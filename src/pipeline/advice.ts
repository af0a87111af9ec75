/** Warnings about arguments and options that did not do what their user must have meant. */
import { dirname } from 'node:path';
import type { FileListOptions } from '../core/argv-file-action.js';
import type { Workspace } from '../core/workspace.js';
import type { Indexes } from '../indexes/indexes.js';
import type { Messages } from '../model/diagnostics.js';
import { MainGlobs } from '../need/main-commands.js';
import { packageFormatOf } from '../packages/archives/identify.js';
import type { Resolved } from '../resolve/resolve.js';
import { lstat } from '../system/files.js';
import type { Setup } from './setup.js';
import { mismatchOf } from './target.js';

/** Whoever names a package, or a folder without its files, expects them to be looked into. A list from `find` may hold both. */
export function warnOfContainers(
  { givenAs, files, buildroot }: Workspace,
  { args }: FileListOptions,
  { warn }: Messages,
): void {
  if (!args?.length && (givenAs.size !== 1 || buildroot)) return;
  const parents = new Set([...givenAs.keys()].map(dirname));
  for (const [path, given] of givenAs) {
    const file = files.get(path);
    const isPackage = (file?.kind === 'data' || file?.kind === 'text') && packageFormatOf(file.diskPath);
    if (isPackage || (!file && !parents.has(path) && lstat(given)?.isDirectory())) {
      warn(
        `is a ${isPackage ? 'package' : 'folder'}, which is not looked into; use 'reqprov scan' on it`,
        given,
      );
    }
  }
}

/** A comment or a `--main` that matches nothing, and a `--distro` that does not fit the index. */
export function warnOfIdleOptions(
  { idleDirectives }: Resolved,
  { files }: Workspace,
  indexes: Indexes,
  { options, messages }: Setup,
): void {
  for (const { file, line, verb, name } of idleDirectives) {
    options.log?.(1, `reqprov: ${file}:${line}: 'reqprov: ${verb} ${name}' matches nothing`);
  }
  const mismatch = mismatchOf(options.distro, indexes.formats);
  if (mismatch) messages.warn(mismatch);
  const main = new MainGlobs(options.main);
  main.see(files.keys());
  for (const message of main.warnings()) messages.warn(message);
}
