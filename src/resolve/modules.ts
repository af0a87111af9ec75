/** From a file that is searched for in folders, such as a Python or PAM module, to the package that ships it. */
import type { Module } from '../model/observation.js';
import type { Resolution } from './find-package.js';
import type { Locator } from './locator.js';
import { soleOwner } from './package-index.js';

export function askModule({ name, files, folders, capability = name }: Module, locator: Locator): void {
  for (const file of files) locator.askProvider(capability, { file, folders });
}

export function resolveModule(
  { name, files, folders, capability = name }: Module,
  locator: Locator,
): Resolution {
  const found = files
    .flatMap((file) => locator.provider(capability, { file, folders }) ?? [])
    .filter(({ via }) => via !== 'host');
  const best = found.find(({ path }) => path) ?? found[0];
  if (!best) return { skip: 'not-found' };
  // Unlike a command's, its path is in no repository's short list of files, so several owners are each named.
  const packages = best.ownership?.packages ?? [];
  const dependency =
    (best.ownership && soleOwner(best.ownership)) ??
    (packages.length > 1 ? `(${packages.join(' or ')})` : best.path!);
  return { ...best, dependency };
}
