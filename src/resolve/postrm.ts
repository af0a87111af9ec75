import type { Indexes } from '../indexes/indexes.js';
import { DEBIAN_BASE } from '../model/debian.js';
import { alternativesOf } from '../model/dependency.js';
import { warningAt } from '../model/diagnostics.js';
import type { Diagnostic } from '../model/report.js';
import { asSkipped } from '../model/skipped.js';
import type { Use, Uses } from '../model/use.js';
import { isHard } from '../need/rules.js';

const EXPLANATION = 'a postrm cannot rely on dependencies';

function warningOf(use: Use, essential: ReadonlySet<string>): Diagnostic | [] {
  const { command, dependency, via, owners } = use;
  // A plain name that no index knows is more likely a function from a file that was sourced.
  const isKnown = via !== undefined || command === undefined || command.includes('/');
  const isAlwaysThere = [...alternativesOf(dependency), ...(owners ?? [])].some(
    (name) => essential.has(name) || DEBIAN_BASE.has(name),
  );
  if (!isKnown || !isHard(use) || via === 'buildroot' || owners?.length === 0 || isAlwaysThere) {
    return [];
  }
  const advice = command ? `test for it first, with 'command -v ${command}'` : 'test for it first';
  return warningAt(use, `${command ?? dependency} may be gone by now, as ${EXPLANATION}; ${advice}`);
}

/** Debian policy 6.5: when a package is purged, its dependencies may be gone. So a postrm gives none. */
export function withoutPostrm(results: Uses, indexes: Indexes): Uses {
  const aside = results.uses.filter(({ scriptlet }) => scriptlet === 'postrm');
  if (aside.length === 0) return results;
  const essential = indexes.essential();
  return {
    ...results,
    uses: results.uses.filter(({ scriptlet }) => scriptlet !== 'postrm'),
    skipped: results.skipped.concat(
      aside.map((use) => asSkipped({ ...use, explanation: EXPLANATION }, 'excluded')),
    ),
    diagnostics: results.diagnostics.concat(aside.flatMap((use) => warningOf(use, essential))),
  };
}
