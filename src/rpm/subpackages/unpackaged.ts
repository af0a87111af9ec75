/** A path of the buildroot that no `%files` section takes can satisfy no requirement. */
import { warningAt } from '../../model/diagnostics.js';
import { PRIMARY_PATH } from '../../model/package.js';
import type { Diagnostic } from '../../model/report.js';
import type { Use, Uses } from '../../model/use.js';
import type { Workspace } from '../../core/workspace.js';
import type { Subpackage } from './subpackages.js';

/** A folder gives the subpackage whose files it holds. What `%exclude` drops, and an empty folder, give a warning. */
export function withoutUnpackaged<T extends Uses>(
  results: T,
  subpackages: readonly Subpackage[],
  { files }: Workspace,
): T {
  const warnings: Diagnostic[] = [];
  const uses = results.uses.flatMap((use): Use | [] => {
    const { via, dependency } = use;
    if (via !== 'buildroot' || !dependency.startsWith('/')) return use;
    const lists = (paths: 'files' | 'excluded'): boolean =>
      subpackages.some(({ contents }) => contents[paths].has(dependency));
    const users = subpackages.filter((one) => one.claims(use));
    const owners = subpackages.filter(({ contents }) => contents.files.has(dependency));
    // dnf loads no file lists, and knows only the paths of primary.xml.
    const isUnlisted = owners.length === 1 && !PRIMARY_PATH.test(dependency) && !use.facts?.isStock;
    if (isUnlisted && !users.includes(owners[0]!)) return { ...use, dependency: owners[0]!.name };
    // A file that no section is known to take has a warning of its own, or rpm knows better.
    if (lists('files') || (files.has(dependency) && !lists('excluded'))) return use;
    if (users.every((one) => one.holds(dependency))) return use;
    const holder = subpackages.find((one) => one.holds(dependency));
    if (holder) return { ...use, dependency: holder.name };
    warnings.push(warningAt(use, `no package of the spec has ${dependency}, so it is not required`));
    return [];
  });
  return { ...results, uses, diagnostics: [...results.diagnostics, ...warnings] };
}
