/** Warnings about what is written, and may keep the package from being installed. */
import { uniqueBy } from '../model/collections.js';
import { warning, warningAt } from '../model/diagnostics.js';
import { isSystemShell } from '../model/paths.js';
import type { Diagnostic } from '../model/report.js';
import type { Decision } from '../model/use.js';
import type { PolicySettings } from './settings.js';

const RPM_INDEXES = "name the target's with --index: dnf, a repository's URL, or a saved index";

function foreignWarning(example: string, { policy, outputFormat }: PolicySettings): Diagnostic {
  if (outputFormat === 'deb') {
    return warning(`only an index of rpms has ${example}; name Debian's with --index apt`);
  }
  return warning(
    policy === 'safe'
      ? `only Debian's index has ${example}, so such dependencies are weak paths; ${RPM_INDEXES}`
      : `the index is Debian's, so the rpm gets Debian's package names, such as ${example}; use --policy safe, or ${RPM_INDEXES}`,
  );
}

/** `said` are the diagnostics so far, which are not repeated. */
export function uninstallableWarnings(
  packages: readonly { decisions: readonly Decision[] }[],
  said: readonly Diagnostic[],
  settings: PolicySettings,
): Diagnostic[] {
  const open = packages.flatMap(({ decisions }) =>
    decisions.filter(
      ({ use: { facts }, satisfiedBy }) => !satisfiedBy && (facts?.isUnknown || facts?.isForeign),
    ),
  );
  const unknown = open
    .filter(({ type, use }) => type === 'requires' && use.facts!.isUnknown && !isSystemShell(use.dependency))
    .map(({ use }) => use)
    // A database or a saved index does not have all that the host does.
    .filter(({ via }) => !via || settings.indexes.haveRepository);
  const warnings = uniqueBy(unknown, ({ facts, dependency }) => facts!.load?.name ?? dependency)
    .filter((use) => !said.some(({ file, message }) => file === use.file && message.includes(use.dependency)))
    .map((use) => warningAt(use, `no index has ${use.dependency}, so this Requires may block the install`));
  const foreign = open.find(
    ({ use: { facts, dependency } }) =>
      facts!.isForeign &&
      (settings.policy === 'safe' ? !facts!.isStock : !/^\/|\w\(|\.so\b/.test(dependency)),
  );
  return foreign ? [...warnings, foreignWarning(foreign.use.dependency, settings)] : warnings;
}
