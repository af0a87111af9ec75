import { uniqueBy } from '../../model/collections.js';
import { isSystemShell } from '../../model/paths.js';
import type { Comparison, CoveredRequirement } from '../comparison.js';
import type { Found, Kind } from './kind.js';

const SHOWN_NAMES = 8;

/** Whether nothing can be said of a requirement, for lack of an index that could know it. */
export function isUnjudged(
  { isKnown, cover, load, dependency }: CoveredRequirement,
  { inspection }: Comparison,
): boolean {
  const isSettled =
    isKnown ||
    cover.is !== 'absent' ||
    isSystemShell(dependency) ||
    !!load?.copies?.length ||
    load?.folders?.length === 0;
  return !isSettled && (!inspection.hasFileLists || inspection.unknown !== undefined);
}

/** What no index can tell. It is said once for the package. */
function indexGap(comparison: Comparison): Found | undefined {
  const { unknown, format, record } = comparison.inspection;
  const { indexAdvice } = comparison.packages.universe.dialect;
  if (unknown) {
    const [dependency, what] =
      unknown === 'format'
        ? [format, `${format} packages`]
        : [record.architecture, `packages for ${record.architecture}`];
    const reason = `no index knows ${what}, so what it needs was not checked. Name a repository that has them: ${indexAdvice}`;
    return { level: 'error', dependency, reason };
  }
  const open = comparison.requirements.filter((one) => one.level !== 'note' && isUnjudged(one, comparison));
  if (open.length === 0) return undefined;
  const names = uniqueBy(open, ({ dependency }) => dependency).map(({ dependency }) => dependency);
  const list =
    names.slice(0, SHOWN_NAMES).join(', ') +
    (names.length > SHOWN_NAMES ? ` and ${names.length - SHOWN_NAMES} more` : '');
  return {
    level: open.some(({ need }) => need === 'core') ? 'error' : 'warning',
    dependency: 'index',
    reason: `no index has the release's file lists, so it is not known what has ${list}. Name a repository that has such lists: ${indexAdvice}`,
  };
}

export const unchecked: Kind = {
  name: 'unchecked',
  find(comparison): Found[] {
    const reason =
      'the search for a way to install it was given up at its limit, so its relations may contradict each other';
    return [
      ...[indexGap(comparison) ?? []].flat(),
      ...(comparison.installation === 'unknown'
        ? [{ level: 'warning', dependency: 'relations', reason } as const]
        : []),
      ...comparison.inspection.gaps.flatMap(({ cause, file, problem }) =>
        problem
          ? { ...problem, dependency: file ?? 'files', reason: `what it needs is not known: ${cause}` }
          : [],
      ),
    ];
  },
};
