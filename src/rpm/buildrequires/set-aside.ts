import { groupBy } from '../../model/collections.js';
import type { SkipReason } from '../../model/report.js';
import { asSkipped } from '../../model/skipped.js';
import type { Use, Uses } from '../../model/use.js';
import { Weighing } from '../../need/weighing.js';

/** Moves uses to `skipped`. Those of one dependency may be its alternatives, and so stay or go together. */
export function setAside<T extends Uses>(
  results: T,
  reason: SkipReason,
  explanation: string,
  test: (use: Use) => boolean,
): T {
  const groups = [...groupBy(results.uses, ({ dependency }) => dependency).values()];
  const gone = new Set(groups.filter((group) => group.some(test)).flat());
  return {
    ...results,
    uses: results.uses.filter((use) => !gone.has(use)),
    skipped: results.skipped.concat(Array.from(gone, (use) => asSkipped({ ...use, explanation }, reason))),
  };
}

/** Weighs the build as a package whose every file is a main command, and sets aside all but its core needs. */
export function setMinorAside<T extends Uses>(results: T): T {
  const skipped = [...results.skipped];
  const { uses, links } = results;
  const paths = new Set([...uses, ...links].flatMap(({ file }) => file ?? []));
  const files = Array.from(paths, (path) => ({
    path,
    kind: 'script' as const,
    executable: true,
    interpreter: undefined,
    linkTarget: undefined,
  }));
  const weighing = new Weighing({ name: null, files, roles: new Map(), uses, links }, ['*']);
  const core = uses.flatMap((use) => {
    const { rule, reason } = weighing.weightOf(use);
    if (rule.need === 'core') return { ...use, facts: { ...use.facts, stated: { need: rule.need } } };
    skipped.push(asSkipped({ ...use, explanation: reason }, 'excluded'));
    return [];
  });
  return { ...results, uses: core, skipped };
}
