import { setOf } from '../core/job.js';
import type { Workspace } from '../core/workspace.js';
import { baseName } from '../model/paths.js';
import type { PackageScope } from '../need/weigh.js';
import type { Setup } from './setup.js';

/** All the files as one package, which is taken to be named like the buildroot's folder. */
export function wholePackage(files: Workspace, { allows, excludes }: Setup): PackageScope {
  let last = { method: '', file: null as string | null, isClaimed: true };
  return {
    name: null,
    title: files.buildroot && baseName(files.buildroot.root),
    isWhole: true,
    owns: (path) => files.holds(path),
    // A method may report on a file that it was not given, such as a sourced one.
    claims: ({ method, file }) => {
      // The results of one file come in a row.
      if (file !== last.file || method !== last.method) {
        last = { method, file, isClaimed: file === null || allows(setOf(method), file) };
      }
      return last.isClaimed;
    },
    excludes,
  };
}
