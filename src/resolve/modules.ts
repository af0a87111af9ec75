/** From a file that is searched for in folders, such as a PAM module, to the package that ships it. */
import type { Module } from '../model/observation.js';
import type { Resolution } from './find-package.js';
import type { Locator } from './locator.js';
import { soleOwner } from '../indexes/package-index.js';

export function askModule({ name, files, folders, capability = name }: Module, locator: Locator): void {
  for (const file of files) locator.askProvider(capability, { file, folders });
}

export function resolveModule(
  { name, files, folders, capability = name, rename }: Module,
  locator: Locator,
): Resolution {
  const found = files
    .flatMap((file) => locator.provider(capability, { file, folders }) ?? [])
    .filter(({ via }) => via !== 'host');
  const first = found.find(({ path }) => path) ?? found[0];
  if (!first) return { skip: 'not-found' };
  // Another distribution keeps its modules in other folders, so only a capability can stand for one.
  if (first.isForeign && !first.ownership) {
    return capability.includes('(') ? { ...first, dependency: capability } : { skip: 'not-found' };
  }
  const renamed =
    rename && first.ownership?.packages.map((owner) => owner.replace(new RegExp(rename[0]), rename[1]));
  const best = renamed ? { ...first, ownership: { packages: [...new Set(renamed)] } } : first;
  // Unlike a command's, its path is in no repository's short list of files, so several owners are each named.
  const packages = best.ownership?.packages ?? [];
  const dependency =
    (best.ownership && soleOwner(best.ownership)) ??
    (packages.length > 1 ? `(${packages.join(' or ')})` : best.path!);
  return { ...best, dependency };
}
