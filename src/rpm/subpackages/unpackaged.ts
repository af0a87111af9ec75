/** A path of the buildroot that no `%files` section takes can satisfy no requirement. */
import type { Diagnostic, Finding, Results } from '../../model/report.js';
import type { Workspace } from '../../core/workspace.js';
import type { Subpackage } from './subpackages.js';

/** A folder gives the subpackage whose files it holds. What `%exclude` drops, and an empty folder, give a warning. */
export function withoutUnpackaged<T extends Results>(
  results: T,
  subpackages: readonly Subpackage[],
  { files }: Workspace,
): T {
  const warnings: Diagnostic[] = [];
  const findings = results.findings.flatMap((finding): Finding | [] => {
    const { via, dependency, method, file, line } = finding;
    if (via !== 'buildroot' || !dependency.startsWith('/')) return finding;
    const lists = (paths: 'files' | 'excluded'): boolean =>
      subpackages.some(({ contents }) => contents[paths].has(dependency));
    // A file that no section is known to take has a warning of its own, or rpm knows better.
    if (lists('files') || (files.has(dependency) && !lists('excluded'))) return finding;
    const users = subpackages.filter((one) => one.claims(finding));
    if (users.every((one) => one.holds(dependency))) return finding;
    const holder = subpackages.find((one) => one.holds(dependency));
    if (holder) return { ...finding, dependency: holder.name };
    const message = `no package of the spec has ${dependency}, so it is not required`;
    warnings.push({ level: 'warning', method, file, ...(line ? { line } : {}), message });
    return [];
  });
  return { ...results, findings, diagnostics: [...results.diagnostics, ...warnings] };
}
