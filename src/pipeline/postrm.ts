import { DEBIAN_BASE } from '../model/debian.js';
import { alternativesOf } from '../model/dependency.js';
import type { Finding, Results } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';

/** Debian policy 6.5: when a package is purged, its dependencies may be gone. So a postrm gives none. */
export function setPostrmAside(results: Results, essential: ReadonlySet<string>): void {
  const isAlwaysThere = ({ dependency, owners = [] }: Finding): boolean =>
    [...alternativesOf(dependency), ...owners].some((name) => essential.has(name) || DEBIAN_BASE.has(name));
  results.findings = results.findings.filter((finding) => {
    if (finding.scriptlet !== 'postrm') return true;
    const { type, method, file, line, command, dependency, via, owners } = finding;
    const explanation = 'a postrm cannot rely on dependencies';
    results.skipped.push(asSkipped({ ...finding, explanation }, 'excluded'));
    // A plain name that no index knows is more likely a function from a file that was sourced.
    const isKnown = via !== undefined || command === undefined || command.includes('/');
    if (
      isKnown &&
      type === 'requires' &&
      via !== 'buildroot' &&
      owners?.length !== 0 &&
      !isAlwaysThere(finding)
    ) {
      const advice = command ? `test for it first, with 'command -v ${command}'` : 'test for it first';
      const message = `${command ?? dependency} may be gone by now, as ${explanation}; ${advice}`;
      results.diagnostics.push({ level: 'warning', method, file, line, message });
    }
    return false;
  });
}
